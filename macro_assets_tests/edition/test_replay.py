"""February to June 2026, release by release, with the real files cut to what each day had."""

from functools import partial

import pandas as pd
import pytest

from macro_assets.editions.assets import EDITION_STEPS
from macro_assets.editions.new_data import gather_request
from macro_assets.orchestration.updating import run_update
from macro_assets.registry import Settings
from macro_assets.sources import catalog
from macro_assets.sources.folder import gather_path
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.warehouse.layout import Folder
from macro_assets_tests.pipeline import build, write_tidy
from macro_assets_tests.publishers.workbooks import daily_rates
from macro_assets_tests.support import query


def days(text):
    return [pd.Timestamp(f"2026-{each}") for each in text.split()]


def issues(first, step, text):
    return {pd.Period(first, "M") + step * n: day for n, day in enumerate(days(text))}


# The ABS's own days, by the last month that each issue covered.
CALENDAR = {
    catalog.LABOUR_FORCE: issues("2025-12", 1, "01-22 02-19 03-19 04-16 05-21 06-25 07-23"),
    catalog.CPI: issues("2025-12", 1, "01-28 02-25 03-25 04-29 05-27 06-24 07-29"),
    catalog.WAGE_PRICES: issues("2025-12", 3, "02-18 05-13 08-19"),
    catalog.NATIONAL_ACCOUNTS: issues("2025-12", 3, "03-04 06-03 09-02"),
}
PREVIEWS = {
    "labour_force": (catalog.LABOUR_FORCE, 1),
    "monthly_cpi": (catalog.CPI, 1),
    "quarterly_cpi": (catalog.CPI, 3),
    "wage_prices": (catalog.WAGE_PRICES, 3),
    "national_accounts": (catalog.NATIONAL_ACCOUNTS, 3),
}
MEETINGS = dict(
    zip(days("02-03 03-17 05-05 06-16 08-11"), (3.85, 4.1, 4.35, 4.35, None), strict=True)
)
ONE_DAY = pd.Timedelta(days=1)


def is_out(release, period, day):
    month = period.asfreq("M", "end")
    if release not in CALENDAR:
        return month.end_time + pd.Timedelta(days=2 if period.freqstr == "M" else 90) < day
    listed = CALENDAR[release]
    return month < min(listed) or (month in listed and listed[month] <= day)


def files_of(day, contents, shared_data, root):
    """The daily target is a day behind, and the futures are last night's."""
    (folder := root / f"{day:%m-%d}").mkdir()
    series = {}
    for spec in catalog.CATALOG:
        values = merged(spec, contents).values
        series[spec.name] = values[[is_out(spec.table.release, x, day) for x in values.index]]
    write_tidy(folder / "series.csv", {name: each for name, each in series.items() if len(each)})
    (folder / "f1.csv").write_bytes(daily_rates(day))
    futures = pd.read_csv(shared_data / "markets/asx_cash_rate_futures.csv", index_col=0)
    futures.loc["2026-01-01" : f"{day - ONE_DAY:%Y-%m-%d}"].dropna(axis=1, how="all").to_csv(
        folder / "futures.csv"
    )
    return str(folder)


@pytest.mark.slow
def test_every_step_is_right_on_its_day(shared_data, tmp_path):
    folders = (shared_data / name for name in ("2025Q4", "2026Q1"))
    contents = read_sources([Source(str(x), tuple(gather_path(x)[0])) for x in folders])
    on = partial(files_of, contents=contents, shared_data=shared_data, root=tmp_path)
    warehouse = tmp_path / "warehouse"
    build(warehouse, [on(*days("01-28"))], ["pooled"], "2025Q3")
    steps = {day for listed in CALENDAR.values() for day in listed.values()}
    steps = sorted(x for x in steps | {each + ONE_DAY for each in MEETINGS} if 2 <= x.month <= 6)
    has_odds = []
    for day in steps:
        request = gather_request(Folder(warehouse), [on(day)], Settings())
        done = run_update(Folder(warehouse), "2025Q3", request, Settings(), EDITION_STEPS)
        assert done.edition, day
        [edition] = query(warehouse, "FROM editions ORDER BY edition DESC LIMIT 1").itertuples()
        last, coming = max(x for x in MEETINGS if x < day), min(x for x in MEETINGS if x >= day)
        assert (edition.cash_rate, edition.next_meeting) == (MEETINGS[last], coming), day
        assert pd.isna(edition.assumed_holds) and "mixed dates" not in str(edition.warnings)

        releases = query(warehouse, "SELECT DISTINCT release, due FROM today.releases")
        assert releases.set_index("release")["due"].to_dict() == {
            name: min(
                x for month, x in CALENDAR[release].items() if x > day and month.month % step == 0
            )
            for name, (release, step) in PREVIEWS.items()
        }, day

        odds = query(warehouse, "FROM edition_meetings WHERE edition = ?", edition.edition)
        has_odds.append(edition.curve_date >= last)
        assert (len(odds) > 0) == has_odds[-1] == pd.isna(edition.why_no_odds), day
        market = "FROM today.forecasts WHERE path = 'market' AND variable = 'cash_rate'"
        ahead = query(warehouse, f"{market} AND date >= ? ORDER BY period", coming)["median"]
        assert ahead[0] > edition.cash_rate - 0.01, day
        revisions = query(warehouse, "FROM today.changes WHERE cause = 'revisions'")["change"]
        assert (revisions.abs() < 0.001).all(), day
    assert len(steps) == 18 and set(has_odds) == {True, False}

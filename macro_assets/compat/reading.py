"""A vintage that has no edition may have an update, for a what-if to start from or to print."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.compat.old_update import OldUpdate
from macro_assets.editions.starting_point import StoredUpdate
from macro_assets.editions.wording import describe_curve
from macro_assets.forecasting.update.indicators import INDICATORS
from macro_assets.forecasting.variables import ESTIMATES, HEADLINES, VARIABLES
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import paths_in
from macro_assets.report.wording import number, signed, with_interval
from macro_assets.sources.calendar.entries import local_time
from macro_assets.warehouse.manifest import Manifest, read_manifest
from macro_assets.warehouse.snapshot import Snapshot

_NOW = {"gdp_growth_qq": "GDP growth in the quarter", **ESTIMATES}
_PATHS = {"hold": "rate held", "market": "market path"}


def current_quarter(updates: pd.DataFrame) -> pd.Period:
    """Return the quarter of the newest figure, or else the first after the vintage."""
    return max(updates["as_of"].iloc[0].to_period("Q"), pd.Period(updates["vintage"].iloc[0]) + 1)


def news_table(news: pd.DataFrame, now: pd.Period) -> Table:
    """Tabulate one update's rows of `update_news`."""
    later = str(now + 4)
    shown = {name: x.short_label for name, x in HEADLINES.items() if name in set(news["variable"])}
    targets = [("nairu", str(now)), *((name, later) for name in shown)]
    effects = news.pivot(index="position", columns=["variable", "period"], values="effect")[targets]
    rows = [
        [
            INDICATORS[row.series].label if row.series in INDICATORS else row.series,
            row.reference_period + (" revised" if row.reference_period == row.vintage else ""),
            *(number(row.expected), number(row.actual), row.measure),
            *map(signed, effects.loc[row.position]),
        ]
        for row in news.drop_duplicates("position").sort_values("position").itertuples()
    ]
    return Table(
        "The news, and what it moved",
        ["Figure", "For", "Expected", "Came", "", "NAIRU", *shown.values()],
        [*rows, ["All", "", "", "", "", *map(signed, effects.sum())]],
        f"Points: the NAIRU in {now}, and the forecasts for {later}. Each figure is judged against "
        "the vintage and the figures above it.",
    )


def now_table(updates: pd.DataFrame) -> Table:
    now, paths = current_quarter(updates), paths_in(updates[updates["path"] == "model"])
    quarters = list(paths["gdp_growth_qq"].loc[:now].index)
    rows = [
        [
            label,
            *(with_interval(paths[name].loc[each]) for each in quarters),
            signed(paths[name]["median"][now] - paths[name]["vintage_median"][now]),
        ]
        for name, label in _NOW.items()
    ]
    note = f"Medians and 90% intervals. The change is from what the vintage expected of {now}."
    return Table("Where the economy is", ["Per cent", *map(str, quarters), "Change"], rows, note)


def forecast_table(updates: pd.DataFrame) -> Table:
    by_path = {str(path): paths_in(rows) for path, rows in updates.groupby("path")}
    model, now = by_path["model"], current_quarter(updates)
    quarters = [each for each in model["inflation"].index if each <= now or each.quarter % 2 == 0]

    def line(label: str, variable: str, values: pd.Series) -> list[str]:
        return [label, *(number(values[x], VARIABLES[variable].decimals) for x in quarters)]

    rows = []
    for name, variable in ((k, x) for k, x in HEADLINES.items() if k in model):
        rows.append(line(variable.label, name, model[name]["median"]))
        rows.append(line("  in the vintage", name, model[name]["vintage_median"]))
        rows += [
            line(f"  {words}", name, by_path[path][name]["median"])
            for path, words in _PATHS.items()
            if path in by_path and name in ("inflation", "cash_rate")
        ]
    return Table(
        "Where it is heading (pooled forecast)",
        ["Per cent", *map(str, quarters)],
        rows,
        "Medians, with the cash rate following the model unless it says otherwise. Inflation and "
        "growth are year-ended.",
    )


def describe_start(summary: pd.Series) -> str:
    """Say where an update starts, from its row of `update_summaries`."""
    rate, day = summary["cash_rate"], summary["cash_rate_date"]
    text = f"The cash rate is {number(rate)}%, at {day:%Y-%m-%d}."
    return text if pd.isna(summary["curve"]) else f"{text} {describe_curve(summary)}"


def summary(published: Snapshot) -> Iterator[str | Table]:
    """Describe the update that was last made, for a vintage that makes no edition."""
    manifest = read_manifest(published.folder, published.vintage)
    as_of = manifest.records["update"].details["as_of"] if manifest else ""
    updates, news, summaries = (
        published.rows(name, as_of=as_of) for name in ("updates", "update_news", "update_summaries")
    )
    yield f"\nUpdate of vintage {published.vintage}, as of {as_of}. {summaries['seen'].item()}."
    yield describe_start(summaries.iloc[0])
    if len(news):
        yield news_table(news, current_quarter(updates))
    yield from (now_table(updates), forecast_table(updates))


def newest_update(published: Snapshot) -> StoredUpdate | None:
    if published.rows("results", asset="update").empty:
        return None
    summaries = published.rows("update_summaries")
    if summaries.empty:
        return None
    summary = summaries.iloc[-1]
    rows = published.rows("updates", as_of=f"{summary['as_of']:%Y-%m-%d}")
    return OldUpdate(summary, rows[rows["horizon"] > 0].sort_values("horizon"))


def describe_freshness(manifest: Manifest) -> str:
    update = manifest.results.get("update")
    if update is None or not update.record.details:
        return f"The outlook has seen nothing after {manifest.vintage}. `macro update` adds that."
    ends = update.record.details["ends"].items()
    seen = "; ".join(
        f"{INDICATORS[name].label} to {end}" for name, end in ends if name in INDICATORS
    )
    stale = f" It is stale: {update.stale_reason}." if update.stale_reason else ""
    return (
        f"The outlook of {manifest.vintage} is as of {update.record.details['as_of']}, updated on "
        f"{local_time(update.since)}: {seen or 'nothing new'}.{stale}"
    )

"""An edition in words and tables, for a terminal and the brief alike."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.forecasting.update.readings import CASH_RATE, INDICATORS
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import paths_in
from macro_assets.report.wording import MISSING, number, short_quarter, signed
from macro_assets.topics.edition.changes import REESTIMATION, REVISIONS
from macro_assets.topics.pooled.wording import chances_of_target
from macro_assets.topics.update.wording import describe_curve
from macro_assets.warehouse.snapshot import Snapshot

CAUSES = {name: each.label for name, each in INDICATORS.items()}
CAUSES |= {REVISIONS: "Revisions", REESTIMATION: "Re-estimation"}
_NEWEST = {
    "monthly_unemployment_rate": "jobs",
    "trimmed_mean_qq": "CPI",
    "monthly_trimmed_mean": "monthly CPI",
    "gdp_volume": "GDP",
}
_PATHS = {"hold": "rate held", "market": "market path"}


def edition_rows(published: Snapshot, table: str, **equal_to: str) -> pd.DataFrame:
    """Return the rows of the edition that the snapshot shows."""
    return published.rows(table, edition=str(published.edition), **equal_to)


def about(published: Snapshot) -> pd.Series:
    return edition_rows(published, "editions").iloc[0]


def period_name(period: str) -> str:
    return pd.Period(period).strftime("%b qtr" if "Q" in period else "%b")


def data_seen(published: Snapshot) -> str:
    ends = edition_rows(published, "edition_inputs").set_index("series")["last_period"]
    seen = (
        f"{label} to {pd.Period(ends[name]).strftime('%B %Y')}"
        for name, label in _NEWEST.items()
        if name in ends
    )
    text = ", ".join(seen)
    return text[0].upper() + text[1:]


def describe(published: Snapshot) -> str:
    edition = about(published)
    text = (
        f"{published.edition_title}. {data_seen(published)}. The models are fitted to "
        f"{edition['fitted_to']}.\nThe cash rate is {number(edition['cash_rate'])}%"
    )
    if pd.notna(meeting := edition["next_meeting"]):
        text += f", until the meeting of {meeting.day} {meeting:%B %Y}"
    return f"{text}." if pd.isna(edition["curve"]) else f"{text}. {describe_curve(edition)}"


def next_year_end(rows: pd.DataFrame) -> str:
    """Return the first December quarter whose inflation is still a forecast."""
    ahead = rows[(rows["variable"] == "inflation") & (rows["status"] == "forecast")]["period"]
    return str(ahead[ahead.str.endswith("Q4")].min())


def change_table(published: Snapshot) -> Table | None:
    """Tabulate what moved the forecasts, the largest first, or return None for a first edition."""
    changes = edition_rows(published, "edition_changes")
    quarter = next_year_end(edition_rows(published, "edition_forecasts", path="model"))
    changes = changes[changes["period"] == quarter]
    if changes.empty:
        return None
    columns = {name: each.short_label for name, each in VARIABLES.items()} | {"nairu": "NAIRU"}
    effects = changes.pivot(index="cause", columns="variable", values="change")
    effects, figures = effects.reindex(columns=list(columns)), changes.groupby("cause").first()
    rows = []
    for cause in effects.abs().max(axis=1).sort_values(ascending=False, kind="stable").index:
        row, label = figures.loc[cause], CAUSES.get(cause, cause)
        cells = ["", "", ""]
        if pd.notna(row["reference_period"]):
            digits = 0 if cause == "oil_price" else 2 if cause in (CASH_RATE, "bond_yield") else 1
            expected, actual = (number(row[x], digits) for x in ("expected", "actual"))
            cells = [period_name(row["reference_period"]), expected.replace(MISSING, ""), actual]
            label = f"{label}, {row['measure']}"
        elif not effects.loc[cause].round(2).any():
            continue
        rows.append([label, *cells, *map(signed, effects.loc[cause])])
    return Table(
        f"What changed since edition {about(published)['compared_with']}",
        ["", "For", "Expected", "Came", *columns.values()],
        [*rows, ["All", "", "", "", *map(signed, effects.sum())]],
        "A release counts by how far its new figures were from what the models expected, and a "
        "cash rate decision as an act of policy. Re-estimation is the effect of refitting.",
        groups=[
            ("", 1),
            ("Newest figure", 3),
            (f"Effect on {short_quarter(quarter)}, points", len(columns)),
        ],
    )


def _forecast_table(published: Snapshot) -> Table:
    rows, last = edition_rows(published, "edition_forecasts"), about(published)["fitted_to"]
    rows = rows[rows["period"] >= last]
    by_path = {str(path): paths_in(own) for path, own in rows.groupby("path")}
    periods = by_path["model"]["inflation"].index
    quarters = [*periods[:2], *(each for each in periods[2:] if each.quarter % 2 == 0)]

    def line(label: str, name: str, path: str) -> list[str]:
        medians = by_path[path][name]["median"]
        return [label, *(number(medians.get(x), VARIABLES[name].decimals) for x in quarters)]

    lines, has_view = [], published.has("edition_combined")
    combined = paths_in(edition_rows(published, "edition_combined")) if has_view else {}
    for name in (each for each in VARIABLES if each in by_path["model"]):
        lines.append(line(VARIABLES[name].label, name, "model"))
        if name in combined:
            averages = combined[name]["combined"]
            lines.append(["  combined with RBA", *(number(averages.get(x), 1) for x in quarters)])
        if name in ("inflation", "cash_rate"):
            lines += [line(f"  {_PATHS[x]}", name, x) for x in _PATHS if x in by_path]
    return Table(
        f"Where it is heading (edition {published.edition})",
        ["Per cent", *map(str, quarters)],
        lines,
        "Figures as published, and then pooled medians, with the cash rate following the model "
        "unless it says otherwise. Inflation and growth are year-ended. "
        + chances_of_target(edition_rows(published, "edition_probabilities", path="model")),
    )


def summary(published: Snapshot, with_changes: bool = True) -> Iterator[str | Table]:
    if published.edition:
        yield f"\n{describe(published)}"
        if with_changes and (changes := change_table(published)):
            yield changes
        yield _forecast_table(published)

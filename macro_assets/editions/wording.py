"""An edition in words and tables, for a terminal and the brief alike."""

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.editions.changes import ANNOUNCED, MARKET, MODEL_CHANGE, REESTIMATION, REVISIONS
from macro_assets.editions.rows import focus_quarter
from macro_assets.editions.settings import NAMED_CASES, Case, stored_cases
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.forecasting.update.indicators import CASH_RATE, DETAILS, INDICATORS
from macro_assets.forecasting.variables import HEADLINES
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import (
    MISSING,
    day_name,
    listed,
    number,
    probability,
    short_quarter,
    signed,
)
from macro_assets.topics.pooled.wording import a_chance

CAUSES = {name: each.label for name, each in (INDICATORS | DETAILS).items()}
CAUSES |= {
    REVISIONS: "Revisions",
    ANNOUNCED: "Announced prices",
    MARKET: "Market pricing",
    REESTIMATION: "Re-estimation",
    MODEL_CHANGE: "Change of model or settings",
}
_NEWEST = {
    "monthly_unemployment_rate": "jobs",
    "trimmed_mean_qq": "CPI",
    "monthly_trimmed_mean": "monthly CPI",
    "gdp_volume": "GDP",
}


def edition_rows(published: EditionSnapshot, table: str, **equal_to: str) -> pd.DataFrame:
    """Return the rows of the edition that the snapshot shows."""
    return published.rows(table, edition=str(published.edition), **equal_to)


def about(published: EditionSnapshot) -> pd.Series:
    return edition_rows(published, "editions").iloc[0]


def period_name(period: str) -> str:
    return pd.Period(period).strftime("%b qtr" if "Q" in period else "%b")


def data_seen(published: EditionSnapshot) -> str:
    ends = edition_rows(published, "edition_inputs").set_index("series")["last_period"]
    seen = (
        f"{label} to {pd.Period(ends[name]).strftime('%B %Y')}"
        for name, label in _NEWEST.items()
        if name in ends
    )
    text = ", ".join(seen)
    return text[0].upper() + text[1:]


def describe(published: EditionSnapshot) -> str:
    edition = about(published)
    text = (
        f"{published.title}. {data_seen(published)}. The models are fitted to "
        f"{edition['fitted_to']}.\nThe cash rate is {number(edition['cash_rate'])}%"
    )
    if pd.notna(edition.get("assumed_holds")):
        text += " (a hold is assumed)"
    if pd.notna(meeting := edition["next_meeting"]):
        text += f", until the meeting of {meeting.day} {meeting:%B %Y}"
    return f"{text}." if pd.isna(edition["curve"]) else f"{text}. {describe_curve(edition)}"


def house_view(published: EditionSnapshot, edition: int | None) -> str | None:
    """Return the name of an edition's house view, if it has one that could be built."""
    if not (edition and published.has("edition_cases")):
        return None
    query = """SELECT DISTINCT case_name FROM edition_cases JOIN edition_case_forecasts
               USING (edition, case_name) WHERE is_house_view AND edition = ?"""
    return next(iter(published.sql(query, [edition])["case_name"]), None)


def case_named(published: EditionSnapshot, name: str) -> Case:
    """Return one of the edition's cases, or else one of those that any edition answers."""
    own = stored_cases(edition_rows(published, "edition_cases")) if published.edition else {}
    if name not in (cases := NAMED_CASES | own):
        raise InputError(
            f"This edition has no case {name!r}. {suggest(name, cases)} Or: Add [cases.{name}] to "
            "the settings, and run `macro update --config FILE`."
        )
    return cases[name]


def _main_figure(cause: str, row: pd.Series) -> tuple[str, ...]:
    """Return a label, the period, what was expected and what came, from `edition_changes`."""
    digits = 0 if cause == "oil_price" else 2 if cause in (CASH_RATE, "bond_yield") else 1
    expected, actual = (number(row[x], digits).replace(MISSING, "") for x in ("expected", "actual"))
    label = f"{CAUSES.get(cause, cause)}, {row['measure']}"
    return label, period_name(row["reference_period"]), expected, actual


def change_table(published: EditionSnapshot) -> Table | None:
    """Tabulate what moved the forecasts, the largest first, or return None if nothing did."""
    changes = edition_rows(published, "edition_changes")
    quarter = str(focus_quarter(edition_rows(published, "edition_forecasts", path="model")))
    changes = changes[changes["period"] == quarter]
    if changes.empty:
        return None
    columns = {name: each.short_label for name, each in HEADLINES.items()}
    effects = changes.pivot(index="cause", columns="variable", values="change")
    effects, figures = effects.reindex(columns=list(columns)), changes.groupby("cause").first()
    rows = []
    for cause in effects.abs().max(axis=1).sort_values(ascending=False, kind="stable").index:
        row, label = figures.loc[cause], CAUSES.get(cause, cause)
        cells = ["", "", ""]
        if pd.notna(row["reference_period"]):
            label, *cells = _main_figure(cause, row)
        elif not effects.loc[cause].round(2).any():
            continue
        rows.append([label, *cells, *map(signed, effects.loc[cause])])
    if not rows:
        return None
    return Table(
        f"What changed since edition {about(published)['compared_with']}, in the model",
        ["", "For", "Expected", "Came", *columns.values()],
        [*rows, ["All", "", "", "", *map(signed, effects.sum())]],
        "A release counts by how far its new figures were from what the models expected, and a "
        "cash rate decision as an act of policy. Re-estimation is the effect of refitting.",
        groups=[
            ("", 1),
            ("Main new figure", 3),
            (f"Effect on {short_quarter(quarter)}, points", len(columns)),
        ],
    )


def describe_curve(summary: pd.Series) -> str:
    date = summary["curve_date"]
    return (
        f"The market path is the {summary['curve']} curve "
        f"{'(undated)' if pd.isna(date) else f'of {date:%Y-%m-%d}'} in {summary['curve_file']}, "
        f"which gives way to the model after {summary['curve_last_period']}."
    )


def describe_odds(rows: pd.DataFrame) -> Answer:
    """Put rows of `edition_meetings` into words."""
    moves = ["a cut" if row.p_cut > row.p_rise else "a rise" for row in rows.itertuples()]
    first, *rest = (
        (max(row.p_rise, row.p_cut), f"of {move} on {day_name(row.meeting)}")
        for row, move in zip(rows.itertuples(), moves, strict=True)
    )
    later = listed(f"{probability(chance)} {what}" for chance, what in rest)
    return Answer(
        f"Futures price {a_chance(first[0])} {first[1]}.", later and f"Later meetings: {later}."
    )

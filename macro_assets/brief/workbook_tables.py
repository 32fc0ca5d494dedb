"""The plain tables in the brief's workbook, each read from one of the edition's."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial

import pandas as pd

from macro_assets.brief.drivers import look_of
from macro_assets.brief.facts import Facts
from macro_assets.brief.outside_views import RBA, source_label
from macro_assets.brief.story import Story
from macro_assets.brief.watch import coming_releases
from macro_assets.editions.next_releases import MOVED, RELEASE_NAMES
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import CAUSES, edition_rows
from macro_assets.forecasting.rate_odds import OUTCOMES
from macro_assets.forecasting.risks import YEAR
from macro_assets.forecasting.variables import DETAIL_VARIABLES, ESTIMATES, HEADLINES, VARIABLES
from macro_assets.report.wording import short_quarter
from macro_assets.warehouse.workbook import OutputSheet, Row

LABELS = {name: each.label for name, each in VARIABLES.items()} | ESTIMATES
UNITS = {name: each.measure for name, each in VARIABLES.items()}
ENDS = {
    "hdi70_low": "70% low",
    "hdi70_high": "70% high",
    "hdi_low": "90% low",
    "hdi_high": "90% high",
}
HEADING_ROWS = 3
_SHOWN = (*HEADLINES, *ESTIMATES, *DETAIL_VARIABLES)
_QUARTERS_AVERAGED = 20
Columns = Mapping[tuple[str, str], Iterable[object]]
"""Each is keyed by its heading and its unit."""


def table_sheet(
    name: str, title: str, columns: Columns, shaded: Sequence[bool] = ()
) -> OutputSheet:
    headings, units = zip(*columns, strict=True)
    body = list(zip(*columns.values(), strict=True))
    looks = ["forecast" if each else "body" for each in shaded] or ["body"] * len(body)
    rows = [Row([f"{name}. {title}"], "title"), Row(headings, "heading"), Row(units, "quiet")]
    width = max([14, *(len(cells[0]) + 2 for cells in body if isinstance(cells[0], str))])
    return OutputSheet(name, [*rows, *map(Row, body, looks)], 2, min(width, 50), HEADING_ROWS)


def last_days(periods: Iterable[object]) -> list[date | None]:
    return [pd.Period(each).end_time.date() if pd.notna(each) else None for each in periods]


def detail_sheets(published: EditionSnapshot, story: Story, title: str) -> Iterator[OutputSheet]:
    """Yield a sheet for each table that has rows."""
    facts = story.facts
    drivers = pd.concat(story.drivers, axis=1) if story.drivers else pd.DataFrame()
    changes = edition_rows(published, "edition_changes", period=str(facts.focus))
    sheets: dict[str, tuple[pd.DataFrame, Callable[[pd.DataFrame], Columns]]] = {
        "Year averages": (pd.DataFrame({x: facts.central(x) for x in facts.variables}), _years),
        "Drivers": (drivers, partial(_drivers, facts)),
        "Other forecasts": (edition_rows(published, "edition_outside_forecasts"), _others),
        "What changed": (changes, _changes),
        "Next releases": (coming_releases(published, facts), _releases),
        "RBA meetings": (edition_rows(published, "edition_meetings"), _meetings),
        "Rate odds": (edition_rows(published, "edition_rate_odds").sort_values("period"), _odds),
        "CPI classes": (edition_rows(published, "edition_cpi_classes"), _classes),
    }
    for name, (rows, columns) in sheets.items():
        if len(rows):
            yield table_sheet(name, title, columns(rows))


def _by_variable(wide: pd.DataFrame, unit: str = "") -> Columns:
    names = (name for name in _SHOWN if name in wide)
    return {(LABELS[x], unit or UNITS.get(x, "Per cent")): wide[x] for x in names}


def _wide(rows: pd.DataFrame, keys: list[str], values: str) -> pd.DataFrame:
    return rows.pivot(index=keys, columns="variable", values=values).reset_index()


def _years(quarters: pd.DataFrame) -> Columns:
    """Average four quarters, as `edition_years` does for the model's own forecast."""
    means = quarters.sort_index().rolling(YEAR).mean().dropna().tail(_QUARTERS_AVERAGED)
    wide = pd.concat([means[means.index.quarter == last] for last in (4, 2)])
    return {
        ("Year", ""): ["Calendar" if each.quarter == 4 else "Financial" for each in wide.index],
        ("Ending", ""): last_days(wide.index),
        **_by_variable(wide, "Average, per cent"),
    }


def _drivers(facts: Facts, parts: pd.DataFrame) -> Columns:
    columns = {(LABELS[x], f"{look_of(k, facts)[0]}, points"): parts[x, k] for x, k in parts}
    return {("Quarter", ""): last_days(parts.index), **columns}


def _others(rows: pd.DataFrame) -> Columns:
    rows = rows[rows["variable"].isin(_SHOWN)]
    made = rows.groupby("source")["forecast_date"].transform("max")
    is_average = (rows["source"] == RBA) & (rows["variable"] == "cash_rate")
    rows = rows.assign(made=made, variable=rows["variable"].mask(is_average, "average"))
    wide = _wide(rows, ["source", "made", "period"], "value")
    assumed = ("Cash rate assumed", "Quarter's average, per cent")
    return {
        ("Forecaster", ""): wide["source"].map(source_label),
        ("Made", ""): wide["made"].dt.date,
        ("Quarter", ""): last_days(wide["period"]),
        **_by_variable(wide),
        **({assumed: wide["average"]} if "average" in wide else {}),
    }


def _changes(rows: pd.DataFrame) -> Columns:
    largest = rows["change"].abs().groupby(rows["cause"]).max().sort_values(ascending=False)
    figures = rows.groupby("cause").first().loc[largest.index]
    wide = rows.pivot(index="cause", columns="variable", values="change").loc[largest.index]
    unit = f"Points in the model, {short_quarter(rows['period'].max())}" if len(rows) else ""
    return {
        ("Cause", ""): [CAUSES.get(each, each) for each in largest.index],
        ("For", ""): last_days(figures["reference_period"]),
        ("Measure", ""): figures["measure"],
        ("Expected", "By the model"): figures["expected"],
        ("Came", ""): figures["actual"],
        **_by_variable(wide, unit),
    }


def _releases(rows: pd.DataFrame) -> Columns:
    effect = (
        f"A usual surprise in the model, points on {short_quarter(rows['effect_period'].iloc[0])}"
    )
    whose = rows["is_models"].map({True: "The model's", False: "The leading case's"})
    return {
        ("Release", ""): rows["release"].map(RELEASE_NAMES),
        ("Figure", ""): rows["variable"].map(LABELS),
        ("For", ""): last_days(rows["reference_period"]),
        ("Due", ""): rows["due"],
        ("Date is", ""): rows["due_is_estimated"].map({True: "usual day", False: "listed"}),
        ("Ours", "Per cent"): rows["median"],
        **({("Whose", ""): whose} if rows["is_models"].any() else {}),
        **{(ENDS[end], "Per cent"): rows[end] for end in ("hdi70_low", "hdi70_high")},
        **{(LABELS[name], effect): rows[f"{name}_effect"] for name in MOVED},
    }


def _meetings(rows: pd.DataFrame) -> Columns:
    return {
        ("Meeting", ""): rows["meeting"],
        ("Priced after it", "Per cent"): rows["rate_after"],
        ("Chance of a rise", "Per cent"): 100 * rows["p_rise"],
        ("Chance of a cut", "Per cent"): 100 * rows["p_cut"],
    }


def _odds(rows: pd.DataFrame) -> Columns:
    whose = {"": "The model's chance, per cent", "market_": "The market's, per cent"}
    chances = {(x.capitalize(), whose[k]): 100 * rows[k + x] for k in whose for x in OUTCOMES}
    return {("By the end of", ""): last_days(rows["period"]), **chances}


def _classes(rows: pd.DataFrame) -> Columns:
    rows = rows.sort_values("contribution", ascending=False)
    return {
        ("Class", ""): rows["name"],
        ("Quarter", ""): last_days(rows["period"]),
        ("Weight", "Per cent of the basket"): rows["weight"],
        ("Change", "Per cent in the quarter"): rows["change"],
        ("Part of the trimmed mean", "Points"): rows["contribution"],
        ("Trimmed away", ""): rows["trimmed"],
    }

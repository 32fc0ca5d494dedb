"""Held moves in the cash rate: their fans, and where each ends."""

import json
from collections.abc import Iterator

import numpy as np
import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.models.scenarios.results import METHODS, MOVES_BP, move_name
from macro_assets.report.blocks import Block, Notice, Section, Table
from macro_assets.report.charts import INFLATION_TARGET, Band, Chart, Layer, Line
from macro_assets.report.lookup import as_read, marked, path
from macro_assets.report.style import BLUE, GREY, INK, ORANGE, SKY, VERMILION
from macro_assets.report.wording import number, probability, with_interval
from macro_assets.topics.nairu.labels import (
    asset_of,
    by_model,
    fold_unless_full,
    key_for,
    model_label,
)
from macro_assets.transforms.basics import annualised
from macro_assets.warehouse.snapshot import Snapshot

VARIABLES = {
    "inflation": ("Trimmed mean inflation", "Quarterly, annualised, per cent"),
    "unemployment": ("Unemployment", "Per cent of the labour force"),
    "output_gap": ("Output gap", "Per cent of potential output"),
}
_YEAR_ENDED = "inflation_year_ended"
_FANS = {_YEAR_ENDED: ("Year-ended inflation", "Trimmed mean, per cent"), **VARIABLES}
_DRAWN = {
    "+200bp": (BLUE, "dash"),
    "+100bp": (SKY, "solid"),
    "hold": (INK, "solid"),
    "-100bp": (ORANGE, "solid"),
    "-200bp": (VERMILION, "dash"),
}
_METHODS = {"deterministic": "with no shocks", "monte_carlo": "with shocks"}
_HISTORY_QUARTERS = 8


def _build(published: Snapshot) -> Iterator[Block]:
    yield Notice(
        "Scenarios are not forecasts. Each shows what the model implies if the cash rate moves "
        "once and is then held, and nobody responds to what follows. A held move keeps acting "
        "every quarter. The effect through the exchange rate is an assumption, not an estimate, "
        "and supposes that the RBA moves alone."
    )
    for model, rows in by_model(published.rows("scenarios")):
        yield from fold_unless_full(model, rows, _one_model(published, model, rows))


def _one_model(published: Snapshot, model: str, rows: pd.DataFrame) -> Iterator[Block]:
    methods = {
        each: rows[rows["method"] == each] for each in METHODS if each in set(rows["method"])
    }
    outcomes = published.rows("scenario_outcomes", model=model).set_index(["method", "scenario"])
    fullest = list(methods)[-1]
    asset = asset_of(model, f"scenarios_{fullest}")
    yield _summary_text(methods[fullest], outcomes.loc[fullest], fullest)
    checks = published.rows("checks", asset=asset)
    for detail in checks.loc[~checks["passed"] & ~checks["blocking"], "detail"]:
        yield Notice(detail, "warning")
    history = {
        "inflation": annualised(as_read(published, model, "trimmed_mean_qq")),
        "unemployment": as_read(published, model, "unemployment_rate"),
        "output_gap": path(published, model, "output_gap")["median"],
    }
    past = history["inflation"]
    methods = {name: pd.concat([x, _year_ended(x, past)]) for name, x in methods.items()}
    history[_YEAR_ENDED] = as_read(published, model, "trimmed_mean_yy")
    for variable in _FANS:
        for method, each in methods.items():
            yield fan(model, method, variable, each, history[variable])
    for method, each in reversed(methods.items()):
        yield _table(method, each, outcomes.loc[method])
    settings = json.loads(published.rows("results", asset=asset)["settings"].iloc[0])["scenarios"]
    yield (
        "Four numbers are calibrated, not estimated. The Okun coefficient is multiplied by "
        f"{settings['demand_multiplier']:g}; and each quarter, 100bp adds "
        f"{settings['dsr_pass_through']:g} to the debt servicing ratio, takes "
        f"{settings['housing_pass_through']:g} from housing wealth growth, and takes "
        f"{settings['fx_pass_through']:g} from inflation through the dollar, all in points."
    )


def _year_ended(rows: pd.DataFrame, past: pd.Series) -> pd.DataFrame:
    """Compound each scenario's quarterly medians, which give no interval for the year."""
    made = []
    for _, own in rows[rows["variable"] == "inflation"].groupby("scenario"):
        ahead = by_period(own)["median"]
        growth = np.log1p(pd.concat([past.loc[: ahead.index[0] - 1], ahead]) / 100)
        yearly = 100 * np.expm1(growth.rolling(4).mean().loc[ahead.index])
        made.append(own.assign(median=yearly.to_numpy(), hdi_low=np.nan, hdi_high=np.nan))
    return pd.concat(made).assign(variable=_YEAR_ENDED)


def _at_horizon(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["period"] == rows["period"].max()].set_index(["scenario", "variable"])


def _summary_text(rows: pd.DataFrame, outcomes: pd.DataFrame, method: str) -> str:
    end = _at_horizon(rows)

    def median(scenario: str, variable: str) -> str:
        return f"{number(end.loc[(scenario, variable), 'median'])}%"

    return (
        f"With the cash rate held at {median('hold', 'cash_rate')}, median annualised inflation in "
        f"{rows['period'].max()} is {median('hold', 'inflation')} and unemployment "
        f"{median('hold', 'unemployment')}, {_METHODS[method]}. After a rise of 100bp they are "
        f"{median('+100bp', 'inflation')} and {median('+100bp', 'unemployment')}. The probability "
        "that inflation ends within 2 to 3 per cent is "
        f"{probability(outcomes.loc['hold', 'p_inflation_in_band'])} on hold and "
        f"{probability(outcomes.loc['+100bp', 'p_inflation_in_band'])} after the rise."
    )


def fan(model: str, method: str, variable: str, rows: pd.DataFrame, history: pd.Series) -> Chart:
    """Chart the `rows` of one model and one method after the `history`, which may be empty."""
    rows = rows[rows["variable"] == variable]
    paths = {name: by_period(rows[rows["scenario"] == name]) for name in _DRAWN}
    if len(history):
        history = history[history.index < paths["hold"].index[0]].tail(_HISTORY_QUARTERS)

    def joined(values: pd.Series) -> pd.Series:
        return pd.concat([history.tail(1), values]) if len(history) else values

    layers: list[Layer] = [
        Line(name.replace("-", "−").capitalize(), joined(paths[name]["median"]), colour, dash)
        for name, (colour, dash) in _DRAWN.items()
    ]
    low, high = paths["hold"]["hdi_low"], paths["hold"]["hdi_high"]
    if variable != "output_gap":  # whose last value is an estimate, so its band starts wide
        low, high = joined(low), joined(high)
    if variable != _YEAR_ENDED:
        layers.append(Band("90% interval on hold", low, high, BLUE))
    if len(history):
        layers.append(Line("History", history, GREY))
    if variable.startswith("inflation"):
        layers.append(INFLATION_TARGET)
    title, unit = _FANS[variable]
    return Chart(
        key_for(f"scenarios_{variable}{'_no_shocks' if method == 'deterministic' else ''}", model),
        f"{title}, {_METHODS[method]}",
        unit if model == "nairu" else f"{model_label(model)}; {unit.lower()}",
        layers,
        "Medians. Scenarios are not forecasts.",
        width="half",
        assets=[asset_of(model, f"scenarios_{method}")],
    )


def _table(method: str, rows: pd.DataFrame, outcomes: pd.DataFrame) -> Table:
    end = _at_horizon(rows)
    doubt = {
        "deterministic": "allow only for doubt about the coefficients and the starting point",
        "monte_carlo": "add random shocks, the same in every scenario",
    }[method]
    return Table(
        marked(f"Each scenario in {rows['period'].max()}, {_METHODS[method]}", rows),
        [
            *("Move", "Cash rate, %", "Inflation, %", "Within 2–3%", "Above 3%"),
            *("Unemployment, %", "Output gap, %", "Year-ended inflation, %"),
        ],
        [
            [
                name.replace("-", "−").capitalize(),
                number(end.loc[(name, "cash_rate"), "median"]),
                with_interval(end.loc[(name, "inflation")], 1),
                probability(outcomes.loc[name, "p_inflation_in_band"]),
                probability(outcomes.loc[name, "p_inflation_above_band"]),
                with_interval(end.loc[(name, "unemployment")], 1),
                with_interval(end.loc[(name, "output_gap")], 1),
                number(end.loc[(name, _YEAR_ENDED), "median"], 1),
            ]
            for name in map(move_name, MOVES_BP)
        ],
        f"Medians, with 90% intervals that {doubt}. Inflation is one quarter's, annualised, which "
        "varies more than the year-ended rate; that compounds the four quarters' medians. "
        "Unemployment reaches its floor of 1% in at most "
        f"{outcomes['floor_share'].max():.1%} of a scenario's draws.",
    )


SECTION = Section(
    "scenarios",
    "The NAIRU model: cash rate scenarios",
    _build,
    assets=(*(f"scenarios_{method}" for method in METHODS), "variant.*.scenarios_*"),
    appendix="Compare held moves in the NAIRU model over a year. They are not forecasts, and their "
    "exchange rate effect is an assumption.",
)

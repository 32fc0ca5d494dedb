"""The section in which the reader tries a cash rate path, and the responses that it adds up."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from macro_assets.inference.linear import Array
from macro_assets.models.forecasts.forecast import Forecast
from macro_assets.models.forecasts.rows import BAND
from macro_assets.models.outlook.projection import LOWEST_CASH_RATE
from macro_assets.report.blocks import Block, Section
from macro_assets.report.charts import Chart, Line
from macro_assets.report.rate_tool import MOVED, Paths, Preset, RateTool, Responses, Shock
from macro_assets.report.style import GREY
from macro_assets.report.wording import short_quarter
from macro_assets.topics.brief.facts import VARIABLES, Facts
from macro_assets.topics.brief.fans import UNITS, fan_layers
from macro_assets.topics.brief.updated import read_facts
from macro_assets.topics.pooled.forecaster import Forecaster
from macro_assets.topics.pooled.what_if import _forecaster
from macro_assets.warehouse.snapshot import Snapshot

SHOCKS = {"oil": Shock("Oil price", -50, 100), "twi": Shock("Dollar (TWI)", -20, 20)}
WIDEST_MOVE = 3.0
"""Points either side of today's rate. A median is only nearly linear in the path."""
_PROBE = 2.0
_QUARTERS_OF_HISTORY = 8


def _medians(forecast: Forecast) -> dict[str, Array]:
    return {name: forecast.median(name) for name in VARIABLES}


def _listed(paths: Mapping[str, Array]) -> Paths:
    return {name: np.round(path, 4).tolist() for name, path in paths.items()}


def _slope(high: Forecast, low: Forecast, distance: float) -> Paths:
    """Across a wide range, since the median of a few thousand draws is rough over a narrow one."""
    return _listed({x: (high.median(x) - low.median(x)) / distance for x in VARIABLES})


def _preset(ahead: Forecaster, label: str, option: str, rates: Array | None) -> Preset:
    shocks = {
        name: _slope(
            ahead(rates, {name: shock.highest}),
            ahead(rates, {name: shock.lowest}),
            np.log((100 + shock.highest) / (100 + shock.lowest)),
        )
        for name, shock in SHOCKS.items()
    }
    return Preset(label, option, _listed(_medians(ahead(rates))), shocks)


def responses(published: Snapshot, facts: Facts) -> Responses:
    _, ahead = _forecaster(published, facts.model)
    periods, now = ahead().periods, facts.position.cash_rate
    held = np.full(len(periods), now)
    moves = _PROBE * np.triu(np.ones((len(periods), len(periods))))
    model = "" if facts.model == "pooled" else f" --model {facts.model}"
    return Responses(
        periods=[str(each.asfreq("M")) for each in periods],
        labels=[short_quarter(each) for each in periods],
        variables=list(VARIABLES.items()),
        presets={
            "model": _preset(ahead, "The model's", "", None),
            "hold": _preset(ahead, "Hold", "--path hold", held),
        },
        steps=[_slope(ahead(held + move), ahead(held - move), 2 * _PROBE) for move in moves],
        shocks=SHOCKS,
        lowest_rate=round(min(now, max(now - WIDEST_MOVE, LOWEST_CASH_RATE)), 2),
        highest_rate=round(now + WIDEST_MOVE, 2),
        band=BAND,
        command=f"macro forecast --vintage {facts.vintage}{model}",
    )


def _chart(facts: Facts, variable: str) -> Chart:
    history = facts.history[variable].tail(_QUARTERS_OF_HISTORY)
    layers = fan_layers(variable, history, facts.forecasts[variable], MOVED)
    ours = facts.central(variable).loc[history.index[-1] :]
    layers.insert(1, Line("Our forecast", ours, GREY, "dash", 1.5))
    return Chart(
        f"rate_path.{variable}",
        VARIABLES[variable],
        f"{UNITS[variable]}, with intervals",
        layers,
        width="half",
        height=250,
        assets=facts.assets,
    )


def _build(published: Snapshot) -> Iterator[Block]:
    if facts := read_facts(published):
        yield RateTool(
            [_chart(facts, "inflation"), _chart(facts, "unemployment")],
            partial(responses, published, facts),
            "Medians. The effects are the outlook model's, and the fans keep their width. Each "
            "quarter's rate comes as a surprise: nobody acts on the path ahead of time.",
        )


SECTION = Section(
    "rate_path",
    "Try a rate path",
    _build,
    applies=lambda published: read_facts(published) is not None,
)

"""The section in which the reader tries a cash rate path, and the responses that it adds up."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from macro_assets.brief.edition import read_facts
from macro_assets.brief.facts import Facts
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.starting_point import market_path, shown_edition
from macro_assets.editions.what_if import start_for
from macro_assets.forecasting.forecast import HORIZON, LOWEST_CASH_RATE, Forecast
from macro_assets.forecasting.rows import bands
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.inference.linear import Array
from macro_assets.report.blocks import Block, Section
from macro_assets.report.charts import Chart, Line
from macro_assets.report.rate_tool import MOVED, Paths, Preset, RateTool, Responses, ShockControl
from macro_assets.report.style import GREY
from macro_assets.report.wording import short_quarter
from macro_assets.topics.pooled.fans import fan_layers
from macro_assets.warehouse.snapshot import Snapshot

SHOCKS = {"oil": ShockControl("Oil price", -50, 100), "twi": ShockControl("Dollar (TWI)", -20, 20)}
WIDEST_MOVE = 3.0
"""Points either side of today's rate. A median is only nearly linear in the path."""
_PROBE = 2.0
_QUARTERS_OF_HISTORY = 8
_FANS = ("inflation", "unemployment")
_ENDS = {
    "70%, low": "hdi70_low",
    "70%, high": "hdi70_high",
    "90%, low": "hdi_low",
    "90%, high": "hdi_high",
}


def _reach(forecast: Forecast, variable: str) -> pd.DataFrame:
    """Return each end of each band less the median, under the name that a chart gives it."""
    found = bands(forecast.draws[variable])
    return pd.DataFrame({name: found[end] - found["median"] for name, end in _ENDS.items()})


def responses(published: EditionSnapshot, facts: Facts) -> Responses:
    """Probe the forecaster of `macro forecast`, in the quarters whose rate is still open."""
    update = shown_edition(published)
    start = start_for(published, facts.model, update)
    ahead, settled, now, shown = start.ahead, start.settled, start.now, facts.variables

    def medians(forecast: Forecast) -> Array:
        return np.array([forecast.median(name) for name in shown])

    def paths(values: Array) -> Paths:
        return dict(zip(shown, np.round(values[:, settled:], 4).tolist(), strict=True))

    def slope(high: Forecast, low: Forecast, distance: float) -> Paths:
        """Measure it over a wide range, as the median of the draws is rough over a narrow one."""
        return paths((medians(high) - medians(low)) / distance)

    def preset(label: str, option: str, rates: Array | None) -> Preset:
        shocks = {}
        for name, shock in SHOCKS.items():
            high, low = (ahead(rates, {name: size}) for size in (shock.highest, shock.lowest))
            shocks[name] = slope(high, low, np.log((100 + shock.highest) / (100 + shock.lowest)))
        forecast = ahead(rates)
        widening = {
            name: (_reach(forecast, name) - _reach(ahead(), name))[settled:]
            .round(4)
            .to_dict("list")
            for name in _FANS
        }
        return Preset(label, option, paths(medians(forecast)), shocks, widening)

    held = np.full(HORIZON, now)
    presets = {
        "model": preset("The model's", "", None),
        "hold": preset("Hold", "--path hold", held),
    }
    if facts.market:
        priced = market_path(published, None, update, now, ahead)
        presets["market"] = preset("Market", "--market", priced.rates)
    periods = pd.period_range(facts.origin + 1, periods=HORIZON)[settled:]
    model = "" if facts.model == "pooled" else f" --model {facts.model}"
    model += "" if update else " --no-update"
    return Responses(
        periods=[str(each.asfreq("M")) for each in periods],
        labels=[short_quarter(each) for each in periods],
        variables=[(name, each.label, each.decimals) for name, each in shown.items()],
        presets=presets,
        step=slope(ahead(held + _PROBE), ahead(held - _PROBE), 2 * _PROBE),
        shocks=SHOCKS,
        lowest_rate=round(min(now, max(now - WIDEST_MOVE, LOWEST_CASH_RATE)), 2),
        highest_rate=round(now + WIDEST_MOVE, 2),
        rate_in_force=now,
        command=f"macro forecast --vintage {published.vintage}{model}",
    )


def _chart(facts: Facts, variable: str) -> Chart:
    history = facts.history[variable].tail(_QUARTERS_OF_HISTORY)
    layers = fan_layers(variable, history, facts.forecasts[variable], MOVED)
    ours = facts.central(variable).loc[history.index[-1] :]
    layers.insert(1, Line("Model's forecast", ours, GREY, "dash", 1.5))
    return Chart(
        f"rate_path.{variable}",
        VARIABLES[variable].label,
        f"{VARIABLES[variable].measure}, with intervals",
        layers,
        width="half",
        height=250,
        assets=facts.assets,
    )


def _build(vintage: Snapshot) -> Iterator[Block]:
    published = EditionSnapshot.of(vintage)
    if facts := read_facts(published):
        yield RateTool(
            [_chart(facts, name) for name in _FANS],
            partial(responses, published, facts),
            "Medians. The effects are the outlook model's. Your own path has the bands of a held "
            "rate. Each quarter's rate comes as a surprise: nobody acts on the path ahead of time.",
        )


SECTION = Section(
    "rate_path",
    "Try a rate path",
    _build,
    applies=lambda published: read_facts(EditionSnapshot.of(published)) is not None,
)

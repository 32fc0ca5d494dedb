"""The outlook's equations, assembled."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from macro_assets.inference.closed import given
from macro_assets.inference.equations import Equation, Model
from macro_assets.inference.linear import Array, Linear
from macro_assets.inference.overrides import overridden
from macro_assets.models.outlook import activity, prices, rates, trends, world
from macro_assets.models.outlook.economy import STATES, Economy
from macro_assets.models.outlook.settings import OutlookSettings


def declare(economy: Economy, drop: Collection[str] = ()) -> list[Equation]:
    """Within a quarter, each equation uses only what those above it have determined."""
    equations = [
        *trends.starts(economy),
        trends.nairu(economy),
        trends.trend_growth(economy),
        trends.neutral_rate(economy),
        activity.demand(economy),
        activity.output(economy),
        activity.okun(economy),
        prices.consumer_prices(economy),
        prices.unit_labour_costs(economy),
        prices.wages(economy),
        rates.policy_rule(economy),
        rates.bond_yield(economy),
        world.oil(economy),
        world.exchange_rate(economy),
        world.import_prices(economy),
    ]
    return [each for each in equations if each.name not in drop]


def outputs(economy: Economy) -> dict[str, Linear]:
    return {
        "nairu": economy["nairu"],
        "unemployment_gap": economy.unemployment_gap,
        "output_gap": economy["output_gap"],
        "potential_output": economy.potential,
        "potential_growth": 4 * economy["trend_growth"],
        "neutral_rate": economy["neutral_rate"],
        "policy_stance": economy.stance,
    }


def observed(data: pd.DataFrame) -> dict[str, Array]:
    return {str(name): column.to_numpy(dtype=float) for name, column in data.items()}


def build(data: pd.DataFrame, settings: OutlookSettings, name: str = "outlook") -> Model:
    economy, known = Economy(data), observed(data)
    rough = {"nairu": data["unemployment"].mean(), "trend_growth": 0.75, "neutral_rate": 2.0}
    model = Model(
        name=name,
        periods=data.index,
        states={each: np.full(len(data), rough.get(each, 0.0)) for each in STATES},
        equations=given(declare(economy, settings.drop), known),
        outputs={key: path.given(known) for key, path in outputs(economy).items()},
    )
    return overridden(model, settings)

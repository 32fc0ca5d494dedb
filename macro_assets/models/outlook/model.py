"""The outlook's equations, assembled."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from macro_assets.forecasting.inputs import SHOCKED, current_inputs, is_level, lacking_spending
from macro_assets.inference.closed import Values, available, given
from macro_assets.inference.equations import Equation, Model, Term
from macro_assets.inference.linear import Array, Linear
from macro_assets.inference.overrides import overridden
from macro_assets.models.outlook import activity, households, prices, rates, spending, trends, world
from macro_assets.models.outlook.economy import STATES, Economy
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.transforms.anchor import TARGET

_ABROAD = {name: path for name, path in SHOCKED.items() if not is_level(path)}
_SPENDING = (
    households.house_prices,
    households.employment,
    households.income,
    spending.consumption,
    households.saving,
    spending.dwellings,
    spending.public_demand,
    spending.business_investment,
    spending.exports,
    spending.inventories,
    spending.imports,
    spending.gdp,
)


def declare(economy: Economy, drop: Collection[str] = ()) -> list[Equation]:
    """Within a quarter, each equation uses only what those above it have determined."""
    return [*_core(economy, drop), *_spending(economy)]


def _spending(economy: Economy) -> list[Equation]:
    return [] if lacking_spending(economy.data) else [each(economy) for each in _SPENDING]


def _core(economy: Economy, drop: Collection[str]) -> list[Equation]:
    equations = [
        *trends.starts(economy),
        trends.nairu(economy),
        trends.trend_growth(economy),
        trends.neutral_rate(economy),
        activity.demand(economy),
        activity.output(economy),
        activity.okun(economy),
        world.oil(economy),
        prices.consumer_prices(economy),
        prices.unit_labour_costs(economy),
        prices.wages(economy),
        rates.policy_rule(economy),
        rates.bond_yield(economy),
        world.terms_of_trade(economy),
        world.exchange_rate(economy),
        world.import_prices(economy),
        prices.headline_prices(economy),
    ]
    determined = {each.determines for each in equations}
    walks = [world.random_walk(economy, k, x) for k, x in _ABROAD.items() if x not in determined]
    return [each for each in (*walks, *equations) if each.name not in drop]


def as_fitted(economy: Economy, values: Values) -> list[Equation]:
    """Return the equations that can be run forward from a fit.

    Settings may drop one, its series may be absent or long overdue, and an earlier release's fit
    lacks some. The terms that use its variable go with it.
    """
    settled = current_inputs(economy.data)
    declared = declare(economy)
    if unknown := values.keys() - {x.name for each in declared for x in each.parameters}:
        raise LookupError(f"the outlook has no parameter {min(unknown)}")
    equations = [
        each
        for each in declared
        if each.determines in (*STATES, *settled) and each.noise.scale.name in values
    ]
    if any(each.name == "gdp" for each in equations):  # the sum of its parts takes over
        equations = [each for each in equations if each.name != "potential"]
    determined = {each.determines for each in equations}

    def is_fitted(each: Term) -> bool:
        has_value = not each.coefficient or each.coefficient.name in values
        return has_value and all(key.state in determined for key in each.regressor.weights)

    return [replace(each, terms=tuple(filter(is_fitted, each.terms))) for each in equations]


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
    core = _core(economy, settings.drop)
    # Where these are late or absent, they are taken to have put no pressure on anything.
    stand_ins: dict[str, Array | float] = dict.fromkeys(_ABROAD.values(), 0.0)
    stand_ins["import_inflation"] = economy.anchor - TARGET
    stand_ins = {name: values for name, values in stand_ins.items() if name in known}
    # Spending is fitted apart, on the quarters that have its series, and around ten-year growth.
    usual = {"trend_growth": data["usual_growth"].ffill().to_numpy()}
    model = Model(
        name=name,
        periods=data.index,
        states={each: np.full(len(data), rough.get(each, 0.0)) for each in STATES},
        equations=(
            *given(core, known, stand_ins),
            *given(_spending(economy), known | usual, stand_ins),
        ),
        outputs={key: path.given(known) for key, path in outputs(economy).items()},
        available=available((each for each in core if not each.moves_state), known),
        has_regressions=True,
    )
    return overridden(model, settings)

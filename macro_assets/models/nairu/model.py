"""The full and the five-equation model, assembled from the same equations."""

from collections.abc import Collection, Iterable

import pandas as pd

from macro_assets.inference.equations import Equation, Model, Noise, term
from macro_assets.inference.priors import Parameter, normal
from macro_assets.models.nairu import activity, open_economy, phillips, states
from macro_assets.models.nairu.economy import Economy
from macro_assets.models.nairu.phillips import PRICE_SLOPES, WAGE_SLOPES


def build_full(data: pd.DataFrame, name: str = "nairu", drop: Collection[str] = ()) -> Model:
    economy = Economy(data)
    drift = [term(None, states.cobb_douglas_drift(data))]
    equations = [
        *states.nairu_walk(economy, states.FAT_TAILED_NAIRU_STEPS),
        *states.potential_walk(economy, drift, states.SKEWED_POTENTIAL_STEPS),
        phillips.prices(
            economy, "inflation_anchor", *phillips.slopes_by_regime(economy, "pi", PRICE_SLOPES)
        ),
        phillips.unit_labour_costs(
            economy,
            *phillips.slopes_by_regime(economy, "wg", WAGE_SLOPES),
            *phillips.indexation(economy, "wg", normal(0.1, 0.1)),
        ),
        phillips.hourly_compensation(economy),
        activity.okun(economy),
        activity.is_curve(economy),
        activity.participation(economy),
        activity.employment(economy),
        open_economy.exchange_rate(economy),
        open_economy.import_prices(economy),
        open_economy.net_exports(economy),
    ]
    return _model(name, economy, (each for each in equations if each.name not in drop))


def build_core(data: pd.DataFrame) -> Model:
    economy = Economy(data)
    share = Parameter("alpha_capital", normal(0.30, 0.05), "Capital share", "capital_share")
    oil = Parameter("theta_oil", normal(0, 0.05), "Pass-through of oil prices", "positive")
    drift = [
        term(share, economy["capital_growth"] - economy["labour_force_growth"]),
        term(None, economy["labour_force_growth"] + economy["hybrid_mfp"]),
    ]
    nairu_steps = Noise(Parameter("nairu_innovation", 0.25, "Sd of the NAIRU's steps"))
    potential_steps = Noise(Parameter("potential_innovation", 0.3, "Sd of potential's steps"))
    equations = [
        *states.nairu_walk(economy, nairu_steps),
        *states.potential_walk(economy, drift, potential_steps),
        phillips.prices(
            economy,
            "adaptive_anchor",
            phillips.single_slope(economy, "pi", PRICE_SLOPES),
            term(oil, economy["oil_growth"], "supply"),
        ),
        phillips.unit_labour_costs(economy, phillips.single_slope(economy, "wg", WAGE_SLOPES)),
        activity.okun(economy),
    ]
    return _model("nairu_core", economy, equations)


def _model(name: str, economy: Economy, equations: Iterable[Equation]) -> Model:
    return Model(
        name=name,
        periods=economy.data.index,
        states={"nairu": economy["unemployment_rate"], "output_gap": 0 * economy.ones},
        equations=tuple(equations),
        outputs={
            "nairu": economy.nairu,
            "unemployment_gap": economy.unemployment_gap,
            "potential_output": economy.potential,
            "potential_growth": economy.potential_growth,
            "output_gap": economy.output_gap,
        },
    )

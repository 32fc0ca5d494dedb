"""Demand, output and jobs."""

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.linear import Array
from macro_assets.inference.priors import Parameter, Prior, half_normal, normal, positive_normal
from macro_assets.models.outlook.economy import Economy


def _wider(economy: Economy) -> Array:
    return economy.wider(before_targeting=1.7, lockdowns=6)


def demand(economy: Economy) -> Equation:
    """gap = persistence × gap(t−1) + momentum × Δgap(t−1) − rate × stance over t−1 and t−2
    − dollar × TWI growth − oil × oil growth + trade × terms of trade growth, over the past year
    + spending × GDP growth above trend over t−1 and t−2"""
    gap = economy["output_gap"]
    persistence = Parameter(
        "gap_persistence", Prior(0.9, 0.1, 0, 1), "Persistence of the output gap", "persistence"
    )
    momentum = Parameter("gap_momentum", normal(0.3, 0.2), "Momentum of the output gap")
    rate = Parameter("gap_rate", positive_normal(0.08, 0.05), "Drag of tight policy", "positive")
    dollar = Parameter(
        "gap_dollar", positive_normal(0.05, 0.05), "Drag of a rising dollar", "positive"
    )
    oil = Parameter("gap_oil", positive_normal(0.01, 0.02), "Drag of dearer oil", "positive")
    trade = Parameter(
        "gap_trade", positive_normal(0.03, 0.05), "Lift from the terms of trade", "positive"
    )
    spending = Parameter(
        "gap_spending", positive_normal(0.2, 0.15), "Lift from growth above trend", "positive"
    )
    return equation(
        "demand",
        gap,
        term(persistence, gap.lag()),
        term(momentum, gap.change().lag()),
        term(rate, -economy.stance.mean_of_lags(1, 2)),
        term(dollar, -economy["twi_growth"].mean_of_lags(1, 4).or_zero()),
        term(oil, -economy["usd_oil_growth"].mean_of_lags(1, 4).or_zero()),
        term(trade, economy["terms_of_trade_growth"].mean_of_lags(1, 4).or_zero()),
        term(spending, economy.above_trend("log_gdp", 1, 2)),
        noise=Noise(Parameter("gap_noise", half_normal(0.5), "Demand shocks"), "student_t", 5),
        determines="output_gap",
        widening=_wider(economy),
        unit="% of potential",
    )


def output(economy: Economy) -> Equation:
    """Δ(GDP − gap) = trend growth

    It locates the gap and the trend. In a forecast, the sum of the parts of GDP takes its place.
    """
    return equation(
        "potential",
        economy.potential.change(),
        term(None, economy["trend_growth"]),
        noise=Noise(
            Parameter("potential_noise", half_normal(0.5), "Shifts in potential's level"),
            may_vanish=True,
        ),
        determines="log_gdp",
        widening=_wider(economy),
        unit="% a quarter",
    )


def okun(economy: Economy) -> Equation:
    """U − NAIRU = persistence × (U − NAIRU)(t−1) − okun × gap"""
    persistence = Parameter(
        "unemployment_persistence",
        Prior(0.5, 0.25, 0, 1),
        "Persistence of the unemployment gap",
        "persistence",
    )
    slope = Parameter("okun", positive_normal(0.25, 0.1), "Jobs from output", "positive")
    return equation(
        "okun",
        economy.unemployment_gap,
        term(persistence, economy.unemployment_gap.lag()),
        term(slope, -economy["output_gap"]),
        noise=Noise(
            Parameter("unemployment_noise", half_normal(0.2), "Noise in Okun's law"),
            may_vanish=True,
        ),
        determines="unemployment",
        widening=_wider(economy),
        unit="points",
    )

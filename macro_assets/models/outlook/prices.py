"""Phillips curves for consumer prices, unit labour costs and wages, and the headline CPI."""

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.priors import (
    Parameter,
    Prior,
    half_normal,
    normal,
    positive_effect,
    positive_normal,
)
from macro_assets.models.outlook.economy import Economy
from macro_assets.transforms.anchor import TARGET


def consumer_prices(economy: Economy) -> Equation:
    """π = anchor + inertia × (π(t−1) − anchor) + earlier × (π over t−2 and t−3 − anchor)
    − slope × slack + imports × import inflation + oil × oil growth, both over a year. Oil's ends in
    this quarter, since fuel and freight reprice within weeks."""
    inflation, anchor = economy["inflation"], economy.anchor
    inertia = Parameter("price_inertia", normal(0.3, 0.2), "Pull of last quarter's inflation")
    earlier = Parameter("price_memory", normal(0.2, 0.15), "Pull of the two quarters before it")
    slope = Parameter("price_slope", positive_normal(2.5, 1.5), "Phillips slope", "positive")
    imports = Parameter("price_imports", normal(0.02, 0.03), "Import pass-through", "positive")
    oil = Parameter("price_oil", normal(0.005, 0.01), "Oil pass-through", "positive")
    # With inflation at the target, the prices of imported goods are about flat.
    import_pressure = economy["import_inflation"] - (anchor - TARGET)
    return equation(
        "prices",
        inflation,
        term(None, anchor, "anchor"),
        term(inertia, inflation.lag() - anchor, "anchor"),
        term(earlier, inflation.mean_of_lags(2, 3) - anchor, "anchor"),
        term(slope, -economy.slack, "demand"),
        term(imports, import_pressure.mean_of_lags(1, 4).or_zero(), "supply"),
        term(oil, economy["usd_oil_growth"].mean_of_lags(0, 3).or_zero(), "supply"),
        noise=Noise(Parameter("price_noise", half_normal(1), "Price shocks"), "student_t", 6),
        determines="inflation",
        widening=economy.wider(before_targeting=2),
        unit="% a year (annualised)",
    )


def headline_prices(economy: Economy) -> Equation:
    """headline = π + the season's usual wedge + fuel × oil growth in our dollars, now and at t−1"""
    oil = economy["usd_oil_growth"] - economy["twi_growth"]
    now = Parameter("headline_fuel", normal(0.05, 0.05), "Fuel from oil, annualised", "positive")
    later = Parameter("headline_fuel_lag", normal(0, 0.05), "And a quarter later")
    noise = Parameter("headline_noise", half_normal(2), "Volatile prices")
    return equation(
        "headline",
        economy["headline"],
        term(None, economy["inflation"]),
        term(None, economy.usual_wedge),
        term(now, oil),
        term(later, oil.lag().or_zero()),
        noise=Noise(noise, "student_t", 4),
        determines="headline",
        widening=economy.wider(lockdowns=2),
        unit="% a year (annualised)",
    )


def unit_labour_costs(economy: Economy) -> Equation:
    """ULC inflation = anchor + constant − slope × slack + indexation × (π(t−1) − anchor)"""
    slope = Parameter("ulc_slope", positive_normal(5, 3), "Labour costs from slack", "positive")
    indexation = Parameter("ulc_indexation", normal(0.3, 0.3), "Labour costs from prices")
    return equation(
        "ulc",
        economy["ulc_inflation"],
        term(None, economy.anchor, "anchor"),
        term(Parameter("ulc_constant", normal(0, 1), "Drift in the labour share"), economy.ones),
        term(slope, -economy.slack, "demand"),
        term(indexation, economy["inflation"].lag() - economy.anchor),
        noise=Noise(Parameter("ulc_noise", half_normal(5), "Noise in unit labour costs")),
        determines="ulc_inflation",
        widening=economy.wider(before_targeting=2, lockdowns=6),
        unit="% a year (annualised)",
    )


def wages(economy: Economy) -> Equation:
    """WPI growth = anchor + constant + inertia × (its mean over t−1 and t−2 − anchor)
    + norm × (its mean over t−3 to t−8 − anchor) − slope × slack − speed × the year's rise in U
    + trade × the past year's terms of trade growth + indexation × (year-ended π(t−1) − anchor)

    Agreements run for two years or more, so wages follow a norm. Indexation made forecasts worse,
    and is zero unless the settings give it a prior.
    """
    growth, anchor = economy["wage_growth"], economy.anchor
    inertia = Parameter(
        "wage_inertia", Prior(0.125, 0.15, 0, 1), "Persistence of wage growth", "persistence"
    )
    norm = Parameter("wage_norm", Prior(0.375, 0.2, 0, 1), "Pull of earlier rises", "persistence")
    slope = Parameter("wage_slope", positive_normal(2.5, 1.5), "Wages from slack", "positive")
    speed = positive_effect("wage_speed", 0.3, 0.3, "Wages from falling unemployment")
    trade = Parameter("wage_trade", normal(0.05, 0.05), "Wages from the terms of trade")
    indexation = Parameter("wage_indexation", 0.0, "Wages from prices")
    return equation(
        "wages",
        growth,
        term(None, anchor, "anchor"),
        term(Parameter("wage_constant", normal(0.5, 0.5), "Drift in real wages"), economy.ones),
        term(inertia, growth.mean_of_lags(1, 2) - anchor, "anchor"),
        term(norm, growth.mean_of_lags(3, 8) - anchor, "anchor"),
        term(slope, -economy.slack, "demand"),
        term(speed, -economy["unemployment"].change(4), "demand"),
        term(trade, economy["terms_of_trade_growth"].mean_of_lags(1, 4).or_zero(), "demand"),
        term(indexation, economy.year_ended_inflation.lag() - anchor),
        noise=Noise(Parameter("wage_noise", half_normal(0.5), "Noise in wages"), "student_t", 6),
        determines="wage_growth",
        widening=economy.wider(lockdowns=2),
        unit="% a year (annualised)",
    )

"""The parts of GDP, and their sum. Growth is per cent a quarter.

Each part grows with potential output, moves with the cycle, and has causes of its own. The cycle is
the fall in unemployment, which follows the output gap. Its priors are set so that the parts, net of
imports, move GDP about one for one with it, as the gap does. "MARTIN" marks a prior that is near
that model's response in RBA RDP 2019-07. The rest are wide, and give little but the sign.
"""

import pandas as pd

from macro_assets.forecasting.accounts import PARTS
from macro_assets.inference.equations import Equation, Noise, Term, correlation, equation, term
from macro_assets.inference.linear import Array, Linear
from macro_assets.inference.priors import Parameter, half_normal, normal, positive_effect
from macro_assets.models.outlook.economy import Economy

_GST = (pd.Period("2000Q1"), pd.Period("2000Q4"))
_PRIVATE = ("log_consumption", "log_dwellings", "log_business")


def _part(economy: Economy, name: str, level: str, *terms: Term, widening: Array) -> Equation:
    """Its noise is in points of GDP, since the parts have steadied as their shares have grown."""
    size = Parameter(f"{name}_noise", half_normal(1), f"Noise in {name.replace('_', ' ')}")
    return equation(
        name,
        economy[level].change(),
        term(None, economy["trend_growth"]),
        *terms,
        noise=Noise(size, "student_t", 5),
        determines=level,
        widening=widening / abs(economy.share(level)),
        unit="% a quarter",
    )


def _points(economy: Economy, *parts: str) -> Linear:
    """Return the points that these parts add to GDP's growth, beyond the trend."""
    first, *rest = (economy.share(each) * economy.above_trend(each) for each in parts)
    return sum(rest, first)


def _wider_for_the_gst(economy: Economy, size: float) -> Array:
    """Building was brought forward to beat the GST of July 2000, and then slumped."""
    return 1 + (size - 1) * economy.periods.to_series().between(*_GST).to_numpy(float)


def consumption(economy: Economy) -> Equation:
    """Δ consumption = trend + cycle × cycle + wealth × real house prices over t−1 and t−2
    + income × income + dollar × TWI growth − rate × Δi, each over a year
    + buffer × (saving ratio(t−1) − its ten-year median)"""
    cycle = positive_effect("consumption_cycle", 1, 0.2, "Consumption from the cycle")
    wealth = positive_effect("consumption_wealth", 0.1, 0.05, "From house prices (MARTIN)")
    income = positive_effect("consumption_income", 0.2, 0.15, "From the past year's income")
    dollar = Parameter("consumption_dollar", normal(0, 0.05), "From cheaper imports")
    rate = positive_effect("consumption_rate", 0.2, 0.2, "Drag of a rising cash rate (MARTIN)")
    buffer = positive_effect("consumption_saving", 0.03, 0.03, "From unusually high saving")
    usual_saving = economy.usual(economy.data["saving_ratio"], "median")
    return _part(
        economy,
        "consumption",
        "log_consumption",
        term(cycle, economy.cycle),
        term(wealth, economy.above_trend("log_house_prices", 1, 2)),
        term(income, economy.above_trend("log_income", 1, 4)),
        term(dollar, economy["twi_growth"].mean_of_lags(0, 3)),
        term(rate, -economy.policy_move.mean_of_lags(1, 4)),
        term(buffer, economy["saving_ratio"].lag() - usual_saving),
        widening=economy.wider(before_targeting=1.3, lockdowns=12),
    )


def dwellings(economy: Economy) -> Equation:
    """Δ dwelling investment = trend + cycle × cycle + prices × real house prices over t−1 and t−2
    − rate × Δi over the past year − return × (its log share of GDP(t−1) − the ten-year mean)"""
    cycle = positive_effect("dwellings_cycle", 3, 1, "Dwelling investment from the cycle")
    prices = positive_effect("dwellings_prices", 0.5, 0.4, "From house prices")
    rate = positive_effect("dwellings_rate", 3, 1.5, "Drag of a rising cash rate (MARTIN)")
    back = positive_effect("dwellings_return", 0.05, 0.05, "Return to its usual share of GDP")
    share = economy["log_dwellings"] - economy["log_gdp"]
    usual_share = economy.usual(economy.data["log_dwellings"] - economy.data["log_gdp"])
    return _part(
        economy,
        "dwellings",
        "log_dwellings",
        term(cycle, economy.cycle),
        term(prices, economy.above_trend("log_house_prices", 1, 2)),
        term(rate, -economy.policy_move.mean_of_lags(1, 4)),
        term(back, usual_share - share.lag()),
        widening=economy.wider(lockdowns=2) * _wider_for_the_gst(economy, 6),
    )


def public_demand(economy: Economy) -> Equation:
    """Δ public demand = trend − reversal × its growth above trend over t−1 and t−2"""
    reversal = Parameter("public_reversal", normal(0.3, 0.4), "Unwinding of lumpy public spending")
    return _part(
        economy,
        "public_demand",
        "log_public",
        term(reversal, -economy.above_trend("log_public", 1, 2)),
        widening=economy.ones,
    )


def business_investment(economy: Economy) -> Equation:
    """Δ business investment = trend + cycle × cycle + trade × terms of trade growth over two years
    + dollar × TWI growth over a year − transfers × public demand, for assets sold between them"""
    cycle = positive_effect("business_cycle", 4, 1, "Business investment from the cycle")
    trade = positive_effect("business_trade", 0.5, 0.4, "From the terms of trade")
    dollar = Parameter("business_dollar", normal(0, 0.3), "From cheaper imported equipment")
    transfers = Parameter("business_transfers", normal(0.3, 0.3), "Assets sold to government")
    return _part(
        economy,
        "business_investment",
        "log_business",
        term(cycle, economy.cycle),
        term(trade, economy["terms_of_trade_growth"].mean_of_lags(1, 8).or_zero()),
        term(dollar, economy["twi_growth"].mean_of_lags(0, 3)),
        correlation(transfers, -_points(economy, "log_public") / economy.share("log_business")),
        widening=economy.wider(lockdowns=2) * _wider_for_the_gst(economy, 2),
    )


def exports(economy: Economy) -> Equation:
    """Δ exports = trend − dollar × TWI growth over the past year
    − reversal × their growth above trend at t−1"""
    dollar = positive_effect("exports_dollar", 0.15, 0.15, "Drag of a rising dollar (MARTIN)")
    reversal = Parameter("exports_reversal", normal(0.1, 0.2), "Unwinding of lumpy shipments")
    return _part(
        economy,
        "exports",
        "log_exports",
        term(dollar, -economy["twi_growth"].mean_of_lags(1, 4)),
        term(reversal, -economy.above_trend("log_exports", 1, 1)),
        widening=economy.wider(lockdowns=2),
    )


def inventories(economy: Economy) -> Equation:
    """inventories = constant + inertia × inventories(t−1) + cycle × cycle − sales × final sales,
    where inventories are their change, in per cent of GDP"""
    change, sold = economy["inventories"], _points(economy, *_PRIVATE, "log_public", "log_exports")
    cycle = positive_effect("inventories_cycle", 0.5, 0.3, "Inventories from the cycle")
    return equation(
        "inventories",
        change,
        term(Parameter("inventories_constant", normal(0.1, 0.2), "Usual build-up"), economy.ones),
        term(Parameter("inventories_inertia", normal(0.3, 0.2), "Its persistence"), change.lag()),
        term(cycle, economy.cycle),
        correlation(Parameter("inventories_sales", normal(0.2, 0.2), "Run down by sales"), -sold),
        noise=Noise(Parameter("inventories_noise", half_normal(1), "Noise in inventories")),
        determines="inventories",
        widening=economy.wider(before_targeting=1.3, lockdowns=3),
        unit="% of GDP",
    )


def imports(economy: Economy) -> Equation:
    """Δ imports = trend + private × private spending and inventories, two-thirds of it at once
    + other × public demand and exports + dollar × TWI growth over a year

    At an elasticity of one, imports take their average share of each extra dollar spent.
    """
    private = positive_effect("imports_private", 2, 1, "Imports from private spending")
    other = positive_effect("imports_other", 1, 0.3, "From public demand and exports")
    dollar = positive_effect("imports_dollar", 0.3, 0.3, "From a rising dollar (MARTIN)")
    bought = _points(economy, *_PRIVATE) + economy["inventories"].change()
    return _part(
        economy,
        "imports",
        "log_imports",
        term(private, (2 * bought + bought.lag()) / 3),
        term(other, _points(economy, "log_public", "log_exports")),
        term(dollar, economy["twi_growth"].mean_of_lags(0, 3)),
        widening=economy.wider(before_targeting=1.3, lockdowns=3),
    )


def gdp(economy: Economy) -> Equation:
    """Δ GDP = trend + the parts' points beyond it + Δ inventories + remainder
    remainder = −error × (that sum − trend − cycle) − reversal × the past year's remainders

    The remainder is the discrepancy, transfer costs and chain-linking. GDP is an average of three
    measures, so the discrepancy takes back part of any error in this one.
    """
    added = _points(economy, *PARTS) + economy["inventories"].change()
    remainder = economy["log_gdp"].change() - economy["trend_growth"] - added
    fading = sum((remainder.lag(each) * (5 - each) / 4 for each in (2, 3, 4)), remainder.lag())
    error = Parameter("remainder_error", normal(0.3, 0.3), "Error in the sum of the parts")
    reversal = Parameter("remainder_reversal", normal(0.5, 0.3), "Unwinding of the remainder")
    return equation(
        "gdp",
        remainder,
        correlation(error, economy.cycle - added),
        correlation(reversal, -fading),
        noise=Noise(Parameter("remainder_noise", half_normal(0.5), "Noise in the remainder")),
        determines="log_gdp",
        widening=economy.wider(before_targeting=1.3, lockdowns=4),
        unit="% a quarter",
    )

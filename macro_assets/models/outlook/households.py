"""House prices, jobs, income and saving. Growth is per cent a quarter."""

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.priors import Parameter, Prior, half_normal, normal, positive_effect
from macro_assets.models.outlook.economy import Economy


def house_prices(economy: Economy) -> Equation:
    """Δ house prices = anchor + trend + momentum × their growth above those at t−1
    − rate × Δi over t to t−2 + cycle × the fall in unemployment"""
    momentum = Parameter(
        "housing_momentum", Prior(0.5, 0.2, 0, 1), "Momentum of house prices", "persistence"
    )
    rate = positive_effect("housing_rate", 1, 1, "Drag of a rising cash rate on house prices")
    cycle = positive_effect("housing_cycle", 1, 1, "House prices from the cycle")
    return equation(
        "house_prices",
        economy["log_house_prices"].change(),
        term(None, economy["trend_growth"] + economy.anchor / 4),
        term(momentum, economy.above_trend("log_house_prices", 1, 1)),
        term(rate, -economy.policy_move.mean_of_lags(0, 2)),
        term(cycle, economy.cycle),
        noise=Noise(Parameter("housing_noise", half_normal(2), "Housing shocks"), "student_t", 5),
        determines="log_house_prices",
        widening=economy.wider(lockdowns=2),
        unit="% a quarter",
    )


def employment(economy: Economy) -> Equation:
    """Δ employment = usual + jobs × the fall in unemployment + momentum × (the labour force's
    growth over the past year − usual), where usual is that growth over ten years

    With a fixed labour force, `jobs` would be one. People also leave it when work is scarce.
    """
    growth, data = economy["log_employment"].change(), economy.data
    usual = economy.usual((data["log_employment"] + data["unemployment"]).diff())
    jobs = positive_effect("employment_jobs", 1.3, 0.3, "Jobs as unemployment falls")
    momentum = Parameter("employment_momentum", normal(0.2, 0.3), "Momentum of the labour force")
    noise = Parameter("employment_noise", half_normal(0.5), "Noise in the labour force")
    return equation(
        "employment",
        growth,
        term(None, usual),
        term(jobs, economy.cycle),
        term(momentum, (growth - economy.cycle).mean_of_lags(1, 4) - usual),
        noise=Noise(noise, "student_t", 5),
        determines="log_employment",
        widening=economy.wider(lockdowns=6),
        unit="% a quarter",
    )


def income(economy: Economy) -> Equation:
    """Δ real income = trend + jobs × the fall in unemployment − rate × Δi, over t and t−1
    + trade × terms of trade growth over a year − prices × (π − anchor)
    − reversal × its growth above trend at t−1"""
    jobs = positive_effect("income_jobs", 1, 0.5, "Income as unemployment falls")
    rate = positive_effect("income_rate", 0.5, 0.5, "Interest paid as the cash rate rises")
    trade = positive_effect("income_trade", 0.1, 0.1, "From the terms of trade")
    prices = positive_effect("income_prices", 0.5, 0.3, "Erosion by inflation above the anchor")
    reversal = Parameter("income_reversal", normal(0.2, 0.2), "Unwinding of one-off payments")
    return equation(
        "income",
        economy["log_income"].change(),
        term(None, economy["trend_growth"]),
        term(jobs, economy.cycle.mean_of_lags(0, 1)),
        term(rate, -economy.policy_move.mean_of_lags(0, 1)),
        term(trade, economy["terms_of_trade_growth"].mean_of_lags(0, 3)),
        term(prices, (economy.anchor - economy["inflation"]) / 4),
        term(reversal, -economy.above_trend("log_income", 1, 1)),
        noise=Noise(Parameter("income_noise", half_normal(2), "Noise in income"), "student_t", 5),
        determines="log_income",
        widening=economy.wider(lockdowns=3),
        unit="% a quarter",
    )


def saving(economy: Economy) -> Equation:
    """Δ saving ratio = share × (Δ income − Δ consumption)

    It would be an identity, but that the ABS takes depreciation out of income first.
    """
    share = Parameter("saving_share", normal(1, 0.2), "Saving from income less spending")
    return equation(
        "saving",
        economy["saving_ratio"].change(),
        term(share, (economy["log_income"] - economy["log_consumption"]).change()),
        noise=Noise(Parameter("saving_noise", half_normal(0.3), "Noise in saving"), "student_t", 5),
        determines="saving_ratio",
        widening=economy.wider(lockdowns=6),
        unit="points",
    )

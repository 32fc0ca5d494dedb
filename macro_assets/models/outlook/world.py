"""Oil, the terms of trade, the dollar and import prices."""

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.priors import Parameter, half_normal, normal, positive_normal
from macro_assets.models.outlook.economy import Economy


def random_walk(economy: Economy, name: str, growth: str) -> Equation:
    """An input that can be shocked is a random walk, unless it has an equation of its own."""
    size = Parameter(f"{name}_noise", half_normal(10), f"Shocks to {name.replace('_', ' ')}")
    noise = Noise(size, "student_t", 5)
    return equation(name, economy[growth], noise=noise, determines=growth, unit="% a quarter")


def oil(economy: Economy) -> Equation:
    """The US dollar price of oil is a random walk."""
    return equation(
        "oil",
        economy["usd_oil_growth"],
        noise=Noise(Parameter("oil_noise", half_normal(15), "Oil shocks"), "student_t", 4),
        determines="usd_oil_growth",
        unit="% a quarter",
    )


def terms_of_trade(economy: Economy) -> Equation:
    """terms of trade growth = iron × iron ore growth over t and t−1

    The prior is iron ore's share of exports, about a fifth.
    """
    iron = Parameter(
        "trade_iron_ore", normal(0.2, 0.05), "Terms of trade from iron ore", "positive"
    )
    size = Parameter("trade_noise", half_normal(4), "Terms of trade shocks")
    return equation(
        "terms_of_trade",
        economy["terms_of_trade_growth"],
        term(iron, economy["iron_ore_growth"].mean_of_lags(0, 1).or_zero()),
        noise=Noise(size, "student_t", 5),
        determines="terms_of_trade_growth",
        unit="% a quarter",
    )


def exchange_rate(economy: Economy) -> Equation:
    """TWI growth = rate × Δi + trade × terms of trade growth"""
    trade = Parameter("dollar_trade", normal(0.3, 0.3), "The dollar from export prices", "positive")
    rate = Parameter("dollar_rate", positive_normal(1.5, 1), "The dollar from policy", "positive")
    return equation(
        "exchange_rate",
        economy["twi_growth"],
        term(rate, economy.policy_move),
        term(trade, economy["terms_of_trade_growth"]),
        noise=Noise(Parameter("dollar_noise", half_normal(4), "Dollar shocks"), "student_t", 5),
        determines="twi_growth",
        unit="% a quarter",
    )


def import_prices(economy: Economy) -> Equation:
    """import inflation = anchor + constant − now × TWI growth − later × TWI growth(t−1)
    + inertia × (import inflation(t−1) − anchor)"""
    inflation, dollar = economy["import_inflation"], economy["twi_growth"]
    now = Parameter("import_dollar", normal(2, 1), "Pass-through at once, annualised", "positive")
    later = Parameter("import_dollar_lag", normal(0.5, 0.5), "And a quarter later", "positive")
    inertia = Parameter("import_inertia", normal(0.1, 0.2), "Persistence of import inflation")
    return equation(
        "import_prices",
        inflation,
        term(None, economy.anchor),
        term(Parameter("import_constant", normal(0, 2), "Drift in import prices"), economy.ones),
        term(now, -dollar),
        term(later, -dollar.lag()),
        term(inertia, inflation.lag() - economy.anchor),
        noise=Noise(Parameter("import_noise", half_normal(5), "Import shocks"), "student_t", 5),
        determines="import_inflation",
        unit="% a year (annualised)",
    )

"""The exchange rate, import prices and net exports."""

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.priors import (
    Parameter,
    half_normal,
    negative_normal,
    normal,
    positive_normal,
)
from macro_assets.models.nairu.economy import Economy


def exchange_rate(economy: Economy) -> Equation:
    """TWI growth = rho × TWI growth(t−1) + beta × rate gap(t−1)"""
    rho = Parameter("rho_er", normal(0.3, 0.15), "Persistence of TWI growth", "persistence")
    beta = Parameter("beta_er_r", positive_normal(0.3, 0.2), "TWI from the real rate", "positive")
    return equation(
        "exchange_rate",
        economy["twi_growth"],
        term(rho, economy["twi_growth_lag1"]),
        term(beta, economy["rate_gap_lag1"]),
        noise=Noise(Parameter("epsilon_er", half_normal(3), "Noise in TWI growth")),
        unit="% a quarter",
    )


def import_prices(economy: Economy) -> Equation:
    """Δ4 import prices = rho × its lag + beta_pt × Δ4 TWI(t−1) + beta_oil × Δ4 oil(t−1)"""
    rho = Parameter("rho_pt", normal(0.4, 0.15), "Persistence of import prices", "persistence")
    currency = Parameter("beta_pt", negative_normal(-0.3, 0.15), "TWI pass-through", "negative")
    oil = Parameter("beta_oil", positive_normal(0.1, 0.05), "Oil pass-through", "positive")
    return equation(
        "import_prices",
        economy["import_price_growth_yy"],
        term(rho, economy["import_price_growth_yy_lag1"]),
        term(currency, economy["twi_growth_yy_lag1"]),
        term(oil, economy["oil_growth_yy_lag1"]),
        noise=Noise(Parameter("epsilon_pt", half_normal(2.5), "Noise in import prices")),
        unit="% a year",
    )


def net_exports(economy: Economy) -> Equation:
    """Δ (net exports / GDP) = beta_ygap × gap + beta_twi × TWI growth"""
    demand = Parameter(
        "beta_nx_ygap", negative_normal(-0.05, 0.05), "Trade from output", "negative"
    )
    twi = Parameter("beta_nx_twi", negative_normal(-0.02, 0.02), "Trade from the TWI", "negative")
    return equation(
        "net_exports",
        economy["net_exports_change"],
        term(demand, economy.output_gap),
        term(twi, economy["twi_growth"]),
        noise=Noise(Parameter("epsilon_nx", half_normal(0.3), "Noise in net exports")),
        unit="points a quarter",
    )

"""Demand and the labour market: the IS curve, Okun's law, participation and employment."""

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.priors import (
    Parameter,
    half_normal,
    negative_normal,
    normal,
    positive_normal,
)
from macro_assets.models.nairu.economy import Economy


def okun(economy: Economy) -> Equation:
    """ΔU = beta × gap"""
    beta = Parameter("beta_okun", negative_normal(-0.18, 0.1), "Okun coefficient", "negative")
    return equation(
        "okun",
        economy["unemployment_change"],
        term(beta, economy.output_gap),
        noise=Noise(Parameter("epsilon_okun", half_normal(0.3), "Noise in Okun's law")),
        unit="points a quarter",
    )


def is_curve(economy: Economy) -> Equation:
    """gap = rho × gap(t−1) − beta × rate gap(t−2) + gamma × fiscal(t−1) − delta × ΔDSR(t−1)
    + eta × housing wealth growth(t−1), from the third quarter"""
    rho = Parameter("rho_is", normal(0.85, 0.1), "Persistence of the output gap", "persistence")
    beta = Parameter("beta_is", positive_normal(0.2, 0.1), "Drag of the real rate", "positive")
    gamma = Parameter("gamma_fi", positive_normal(0.05, 0.2), "Fiscal multiplier", "positive")
    delta = Parameter("delta_dsr", positive_normal(0.1, 0.05), "Drag of debt service", "positive")
    eta = Parameter("eta_hw", positive_normal(0.02, 0.01), "Housing wealth effect", "positive")
    return equation(
        "is_curve",
        economy.output_gap,
        term(rho, economy.output_gap.lag()),
        term(beta, -economy.data["rate_gap"].shift(2).to_numpy()),
        term(gamma, economy["fiscal_impulse_lag1"]),
        term(delta, -economy["dsr_change_lag1"]),
        term(eta, economy["housing_wealth_growth_lag1"]),
        noise=Noise(Parameter("epsilon_is", half_normal(0.4), "Noise in the IS curve")),
        unit="% of potential",
    )


def participation(economy: Economy) -> Equation:
    """Δ participation = beta × (U − NAIRU)(t−1), the first NAIRU serving as its own lag"""
    beta = Parameter("beta_pr", negative_normal(-0.05, 0.03), "Discouraged workers", "negative")
    first = economy.quarter_number == 1
    nairu_before = economy.nairu.lag().where(~first, 0.0) + economy.nairu.where(first, 0.0)
    unemployment_before = economy["unemployment_rate"] - economy["unemployment_change"]
    return equation(
        "participation",
        economy["participation_change"],
        term(beta, unemployment_before - nairu_before),
        noise=Noise(Parameter("epsilon_pr", half_normal(0.3), "Noise in participation")),
        unit="points a quarter",
    )


def employment(economy: Economy) -> Equation:
    """employment growth = alpha + beta_ygap × gap + beta_wage × (ULC growth − MFP trend)"""
    demand = Parameter("beta_emp_ygap", positive_normal(0.15, 0.1), "Jobs from output", "positive")
    cost = Parameter("beta_emp_wage", negative_normal(-0.1, 0.1), "Jobs from wages", "negative")
    return equation(
        "employment",
        economy["employment_growth"],
        term(Parameter("alpha_emp", normal(0.3, 0.2), "Trend employment growth"), economy.ones),
        term(demand, economy.output_gap),
        term(cost, economy["ulc_growth"] - economy["mfp_trend"]),
        noise=Noise(Parameter("epsilon_emp", half_normal(0.4), "Noise in employment growth")),
        unit="% a quarter",
    )

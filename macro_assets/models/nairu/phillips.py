"""The Phillips curves, for prices and for two measures of wages. Rates are per cent a quarter."""

import numpy as np

from macro_assets.inference.equations import Equation, Noise, Term, equation, term
from macro_assets.inference.priors import (
    Parameter,
    Prior,
    half_normal,
    negative_normal,
    normal,
    positive_normal,
)
from macro_assets.models.nairu.economy import Economy
from macro_assets.transforms.basics import per_quarter

PRICE_SLOPES = {"pre_gfc": normal(-1.5, 1), "gfc": normal(-0.5, 0.5), "covid": normal(-2.5, 1)}
WAGE_SLOPES = {
    "pre_gfc": negative_normal(-1, 0.75),
    "gfc": negative_normal(-0.5, 0.5),
    "covid": negative_normal(-1.5, 0.75),
}


def slopes_by_regime(economy: Economy, curve: str, priors: dict[str, Prior]) -> list[Term]:
    """gamma(regime) × (U − NAIRU) / U"""
    return [
        term(
            Parameter(f"gamma_{curve}_{regime}", prior, f"Phillips slope, {regime}", "negative"),
            economy.slack * economy.in_regime(regime),
            "demand",
        )
        for regime, prior in priors.items()
    ]


def single_slope(economy: Economy, curve: str, priors: dict[str, Prior]) -> Term:
    slope = Parameter(f"gamma_{curve}", priors["pre_gfc"], "Phillips slope", "negative")
    return term(slope, economy.slack, "demand")


def prices(economy: Economy, anchor: str, *terms: Term) -> Equation:
    """trimmed mean = anchor + slopes + rho × Δ4 import prices(t−1) + xi × GSCPI(t−2)², signed"""
    imports = Parameter("rho_pi", normal(0, 0.1), "Pass-through of import prices", "positive")
    chains = Parameter("xi_gscpi", normal(0, 0.1), "Effect of supply chain pressure", "positive")
    return equation(
        "prices",
        economy["trimmed_mean_qq"],
        term(None, per_quarter(economy[anchor]), "anchor"),
        *terms,
        term(imports, economy["import_price_growth_yy_lag1"], "supply"),
        term(chains, economy["gscpi_lag2"] * np.abs(economy["gscpi_lag2"]), "supply"),
        noise=Noise(Parameter("epsilon_pi", half_normal(0.25), "Noise in trimmed mean inflation")),
        unit="% a quarter",
    )


def _speed_limit(economy: Economy, curve: str) -> Term:
    speed = Parameter(f"lambda_{curve}", normal(-4, 2), "Speed limit on wages", "negative")
    return term(speed, economy["speed_limit"], "demand")


def indexation(economy: Economy, curve: str, price_prior: Prior) -> list[Term]:
    """phi × Δ4 demand deflator + theta × anchor"""
    phi = Parameter(f"phi_{curve}", price_prior, "Pass-through of prices to wages", "positive")
    theta = Parameter(
        f"theta_{curve}", positive_normal(0.1, 0.1), "Weight of the anchor in wages", "positive"
    )
    return [
        term(phi, economy["dfd_growth_yy"]),
        term(theta, per_quarter(economy["inflation_anchor"]), "anchor"),
    ]


def unit_labour_costs(economy: Economy, *terms: Term) -> Equation:
    """ULC growth = alpha + slopes + lambda × ΔU(t−1) / U + indexation"""
    return equation(
        "ulc",
        economy["ulc_growth"],
        term(Parameter("alpha_wg", normal(0, 1), "Constant in ULC growth"), economy.ones),
        _speed_limit(economy, "wg"),
        *terms,
        noise=Noise(Parameter("epsilon_wg", half_normal(1), "Noise in ULC growth")),
        unit="% a quarter",
    )


def hourly_compensation(economy: Economy) -> Equation:
    """hourly wage growth = alpha + slopes + lambda × ΔU(t−1) / U + indexation + psi × MFP trend"""
    psi = Parameter("psi_hcoe", positive_normal(1, 0.5), "Pass-through of productivity", "positive")
    return equation(
        "hcoe",
        economy["hcoe_growth"],
        term(Parameter("alpha_hcoe", normal(0, 0.5), "Constant in hourly wages"), economy.ones),
        _speed_limit(economy, "hcoe"),
        *slopes_by_regime(economy, "hcoe", WAGE_SLOPES),
        *indexation(economy, "hcoe", positive_normal(0.1, 0.1)),
        term(psi, economy["mfp_trend"]),
        noise=Noise(Parameter("epsilon_hcoe", half_normal(0.75), "Noise in hourly wage growth")),
        unit="% a quarter",
    )

"""How the NAIRU and potential output move."""

import pandas as pd

from macro_assets.inference.equations import Equation, Noise, Term, equation, term
from macro_assets.inference.linear import Array
from macro_assets.inference.priors import Parameter
from macro_assets.models.nairu.economy import Economy

FAT_TAILED_NAIRU_STEPS = Noise(
    Parameter("nairu_innovation", 0.15, "Scale of the NAIRU's steps"), "student_t", shape=4
)
# The location gives the steps a mean of zero, so the production function alone sets the trend.
SKEWED_POTENTIAL_STEPS = Noise(
    Parameter("potential_innovation", 0.3, "Scale of potential output's steps"),
    "skew_normal",
    shape=1,
    location=-0.5642,
)


def nairu_walk(economy: Economy, steps: Noise) -> list[Equation]:
    """NAIRU(0) ~ N(6, 2);  NAIRU(t) = NAIRU(t−1) + step"""
    return [
        equation(
            "nairu_start",
            economy.nairu.where(economy.quarter_number == 1),
            term(Parameter("nairu_start", 6.0, "Prior mean of the first NAIRU"), economy.ones),
            noise=Noise(Parameter("nairu_start_sd", 2.0, "Prior sd of the first NAIRU")),
            moves_state=True,
        ),
        equation("nairu_steps", economy.nairu.change(), noise=steps, moves_state=True),
    ]


def potential_walk(economy: Economy, drift: list[Term], steps: Noise) -> list[Equation]:
    """potential(0) ~ N(log GDP, a tenth of it);  potential(t) = potential(t−1) + drift + step"""
    first_sd = float(economy["log_gdp"][0]) / 10
    return [
        equation(
            "potential_start",
            economy.potential.where(economy.quarter_number == 1),
            term(None, economy["log_gdp"]),
            noise=Noise(Parameter("potential_start_sd", first_sd, "Prior sd of the first level")),
            moves_state=True,
        ),
        equation(
            "potential_steps", economy.potential.change(), *drift, noise=steps, moves_state=True
        ),
    ]


def cobb_douglas_drift(data: pd.DataFrame) -> Array:
    """α × capital growth + (1 − α) × labour force trend + MFP trend"""
    share = data["capital_share"]
    inputs = share * data["capital_growth"] + (1 - share) * data["labour_force_trend"]
    return (inputs + data["mfp_trend"]).to_numpy()

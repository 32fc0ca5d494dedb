"""The expectations path and each noisy measure of it. All rates are per cent a year."""

import numpy as np
import pandas as pd

from macro_assets.inference.equations import Equation, Noise, equation, term
from macro_assets.inference.linear import Linear
from macro_assets.inference.priors import Parameter, Prior, half_normal, normal
from macro_assets.transforms.anchor import TARGET


def _before(data: pd.DataFrame, quarter: str) -> np.ndarray:
    return np.asarray(data.index < pd.Period(quarter))


def noise_of(measure: str, sd: float) -> Noise:
    return Noise(Parameter(f"sigma_{measure}", half_normal(sd), f"Noise in {measure}"))


def walk(
    data: pd.DataFrame, expected: Linear, early: Prior | float, late: Prior | float
) -> list[Equation]:
    """expected(0) ~ N(underlying inflation, 2), then Student-t(4) steps, smaller from 1994Q1."""
    is_early = _before(data, "1994Q1")
    start = Parameter("sigma_start", 2.0, "Uncertainty about the first quarter")
    early_scale = Parameter("sigma_early", early, "Scale of steps before 1994")
    late_scale = Parameter("sigma_late", late, "Scale of steps from 1994")

    def steps(name: str, keep: np.ndarray, scale: Parameter) -> Equation:
        noise = Noise(scale, "student_t", shape=4)
        return equation(name, expected.change().where(keep), noise=noise, moves_state=True)

    return [
        equation(
            "start",
            expected.where(data.index == data.index[0]),
            term(None, data["underlying_inflation"].to_numpy()),
            noise=Noise(start),
            moves_state=True,
        ),
        steps("early_steps", is_early, early_scale),
        steps("late_steps", ~is_early, late_scale),
    ]


def unbiased(name: str, measure: pd.Series, expected: Linear, noise: Noise) -> Equation:
    """measure = expected + noise"""
    return equation(name, measure.to_numpy(), term(None, expected), noise=noise, unit="% a year")


def survey(name: str, data: pd.DataFrame, column: str, expected: Linear) -> Equation:
    """measure = expected + alpha + lambda × underlying inflation(t−1) + noise"""
    level = Parameter(f"alpha_{name}", normal(0, 0.5), f"Constant bias of {name}")
    backward = Parameter(f"lambda_{name}", normal(0.1, 0.15), f"Pull of past inflation on {name}")
    return equation(
        name,
        data[column].to_numpy(),
        term(None, expected),
        term(level, np.ones(len(data))),
        term(backward, data["underlying_inflation"].shift().bfill().to_numpy()),
        noise=noise_of(name, 1.0),
        unit="% a year",
    )


def inflation(data: pd.DataFrame, expected: Linear, noise: Noise) -> Equation:
    """underlying inflation(t−1) = expected + noise"""
    return unbiased("inflation", data["underlying_inflation"].shift(), expected, noise)


def headline(data: pd.DataFrame, expected: Linear) -> Equation:
    """headline inflation(t−1) = expected + noise, before 1993"""
    measure = data["headline_inflation_lag1"].where(_before(data, "1993Q1"))
    return unbiased("headline", measure, expected, noise_of("headline", 2.0))


def nominal_bonds(data: pd.DataFrame, expected: Linear, before: str) -> Equation:
    """yield = expected + real_rate × (1 + expected / 100) + noise"""
    real_rate = Parameter("real_rate", normal(5, 1.5), "Real 10-year rate in the early years")
    return equation(
        "nominal",
        np.where(_before(data, before), data["nominal_yield"], np.nan),
        term(None, expected),
        term(real_rate, 1 + expected / 100),
        noise=noise_of("nominal", 2.0),
        unit="% a year",
    )


def wages(data: pd.DataFrame, expected: Linear) -> Equation:
    """hourly compensation growth = expected + MFP trend + adjustment + noise"""
    adjustment = Parameter("hcoe_adjustment", normal(0, 0.5), "Constant in hourly wage growth")
    return equation(
        "hcoe",
        data["hcoe_growth_yy"].to_numpy(),
        term(None, expected),
        term(None, data["mfp_trend_annualised"].to_numpy()),
        term(adjustment, np.ones(len(data))),
        noise=noise_of("hcoe", 2.0),
        unit="% a year",
    )


def target(data: pd.DataFrame, expected: Linear) -> Equation:
    """2.5 = expected + N(0, 0.35), from 1998Q4. It is a prior, so it is not criticised as data."""
    return equation(
        "target",
        np.where(_before(data, "1998Q4"), np.nan, TARGET),
        term(None, expected),
        noise=Noise(Parameter("sigma_target", 0.35, "How tightly the target holds expectations")),
        moves_state=True,
    )

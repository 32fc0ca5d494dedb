"""The banded sampler against dense linear algebra, a Kalman smoother and quadrature."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.statespace.structural import UnobservedComponents

from macro_assets.forecasting.inputs import input_frame
from macro_assets.inference.banded.kernel import log_density
from macro_assets.inference.banded.layout import lay_out
from macro_assets.inference.banded.sampler import Chains, new_work, sample_banded
from macro_assets.inference.equations import Model, Noise, equation, term
from macro_assets.inference.fitting import fit
from macro_assets.inference.gate import Attempt
from macro_assets.inference.linear import state
from macro_assets.inference.priors import Parameter, Prior, half_normal, normal
from macro_assets.inference.settings import SamplingSettings
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.sources.demo.series import simulate
from macro_assets.transforms.registry import with_transforms


def model_of(size, states, *equations):
    periods = pd.period_range("2000Q1", periods=size, freq="Q")
    starts = {name: np.zeros(size) for name in states}
    return Model("test", periods, starts, equations, {name: state(name, size) for name in states})


def coupled_model():
    """Two states in one equation, a long lag and missing data."""
    random, size = np.random.default_rng(0), 12
    first, second, data = state("first", size), state("second", size), random.normal(size=(3, size))
    data[0, 4] = np.nan
    scale, unit = Parameter("scale", half_normal(1), ""), Noise(Parameter("unit", 1.0, ""))
    return model_of(
        size,
        ["first", "second"],
        equation(
            "a", first, term(Parameter("rho", Prior(0.5, 1, -1, 1), ""), second.lag(2)), noise=unit
        ),
        equation("b", second - data[1], noise=Noise(scale)),
        equation(
            "c",
            data[0],
            term(Parameter("up", Prior(1, 1, lower=0), ""), first * data[2] + 1),
            term(Parameter("down", Prior(-1, 1, upper=0), ""), second - first.lag()),
            term(Parameter("free", normal(0, 2), ""), data[2]),
            noise=Noise(scale),
        ),
        equation("d", first, noise=unit),
    )


@pytest.fixture(scope="module")
def models(declared):
    """One of each bandwidth that the kernel unrolls, and one that it does not."""
    vintage = pd.Period("2025Q4")
    data = input_frame(with_transforms(simulate(1).series, vintage), "2010Q1", vintage)
    return declared | {"coupled": coupled_model(), "outlook": build(data, OutlookSettings())}


def dense_log_density(model, values):
    """Priors × the Gaussian integral over the states, from the declaration's own residuals."""
    size, values = len(model.periods), model.fixed | values

    def scaled_residuals(flat):
        states = dict(zip(model.states, flat.reshape(-1, size), strict=True))
        return np.concatenate(
            [eq.residual(values, states) / eq.noise_scale(values) for eq in model.equations]
        )

    offset = scaled_residuals(np.zeros(size * len(model.states)))
    design = np.array(
        [scaled_residuals(unit) - offset for unit in np.eye(size * len(model.states))]
    ).T
    best = np.linalg.lstsq(design, -offset)[0]
    return (
        -np.sum((offset + design @ best) ** 2) / 2
        - np.linalg.slogdet(design.T @ design)[1] / 2
        - sum(len(eq.rows) * np.log(values[eq.noise.scale.name]) for eq in model.equations)
        + sum(each.distribution().logpdf(values[name]) for name, each in model.priors.items())
    )


def evaluate(model, position):
    layout, gradient = lay_out(model), np.empty(len(position))
    work = new_work(layout)
    return log_density(layout, work, position, gradient), gradient, work.values[: len(position)]


@pytest.mark.parametrize("name", ["coupled", "outlook", "nairu", "expectations_target"])
def test_the_marginal_density_equals_a_dense_integral(name, models):
    model = models[name]
    gaussian = tuple(replace(eq, noise=Noise(eq.noise.scale)) for eq in model.equations)
    model, differences = replace(model, equations=gaussian), []
    for position in np.random.default_rng(1).normal(0, 0.5, size=(3, len(model.priors))):
        ours, _, values = evaluate(model, position)
        stretch = (evaluate(model, position + 1e-6)[2] - evaluate(model, position - 1e-6)[2]) / 2e-6
        dense = dense_log_density(model, dict(zip(model.priors, values, strict=True)))
        differences.append(ours - dense - np.log(np.abs(stretch)).sum())
    assert np.ptp(differences) < 1e-5


@pytest.mark.parametrize(
    "name", ["coupled", "outlook", "nairu", "nairu_core", "expectations_market"]
)
def test_the_gradient_equals_finite_differences(name, models):
    model = models[name]
    model = model.with_priors({"potential_innovation": half_normal(0.3)})
    position = np.random.default_rng(2).normal(0, 0.5, len(model.priors))
    numeric = [
        (evaluate(model, position + step)[0] - evaluate(model, position - step)[0]) / 2e-5
        for step in 1e-5 * np.eye(len(position))
    ]
    assert evaluate(model, position)[1] == pytest.approx(numeric, rel=1e-4, abs=1e-3)


@pytest.mark.versions
def test_a_gaussian_walk_equals_the_kalman_smoother():
    random, size = np.random.default_rng(3), 60
    observed = random.normal(0, 0.3, size).cumsum() + random.normal(size=size)
    observed[20:25] = np.nan
    level = state("level", size)
    model = model_of(
        size,
        ["level"],
        equation("steps", level.change(), noise=Noise(Parameter("step", 0.3, ""))),
        equation("seen", observed, term(None, level), noise=Noise(Parameter("noise", 1.0, ""))),
    )
    draws = fit(model, SamplingSettings(), seed=1).posterior.pooled_paths()["level"]
    smoothed = UnobservedComponents(observed, "llevel", use_exact_diffuse=True).smooth([1, 0.09])
    assert draws.mean(axis=0) == pytest.approx(smoothed.smoothed_state[0], abs=0.025)
    assert draws.std(axis=0) == pytest.approx(smoothed.smoothed_state_cov[0, 0] ** 0.5, rel=0.04)


@pytest.mark.parametrize(
    ("family", "shape", "location", "density"),
    [("student_t", 4, 0.0, stats.t(4)), ("skew_normal", 3, -0.5, stats.skewnorm(3, -0.5))],
)
def test_mixture_noises_equal_quadrature(family, shape, location, density):
    """One state with that noise and a free scale, seen once: a posterior in two dimensions."""
    level, scale = state("level", 1), Parameter("scale", Prior(1, 0.5, lower=0.2), "")
    noise = Noise(scale, family, shape, location)
    model = model_of(
        1,
        ["level"],
        equation("prior", level, noise=noise),
        equation(
            "seen", np.array([-2.0]), term(None, level), noise=Noise(Parameter("sd", 0.8, ""))
        ),
    )
    posterior = fit(model, SamplingSettings(draws=15_000), seed=1).posterior
    levels, scales = np.meshgrid(np.linspace(-8, 6, 500), np.linspace(0.2, 4, 500))
    weights = density.pdf(levels / scales) / scales * stats.norm.pdf(scales, 1, 0.5)
    weights *= stats.norm.pdf(-2, levels, 0.8)
    for draws, grid in (
        (posterior.paths["level"], levels),
        (posterior.parameters["scale"], scales),
    ):
        mean = np.average(grid, weights=weights)
        assert draws.mean() == pytest.approx(mean, abs=0.02)
        assert draws.var() == pytest.approx(
            np.average((grid - mean) ** 2, weights=weights), rel=0.04
        )
    assert stats.kstest(noise.draw(np.random.default_rng(0), 20_000), density.cdf).pvalue > 0.01


@pytest.mark.versions
def test_a_seed_fixes_the_draws():
    draws = [fit(coupled_model(), SamplingSettings(), seed).posterior for seed in (1, 1, 2)]
    assert np.array_equal(draws[0].paths["first"], draws[1].paths["first"])
    assert not np.array_equal(draws[0].paths["first"], draws[2].paths["first"])


def test_chains_that_carry_on_give_the_draws_of_a_fresh_start():
    model, settings = coupled_model(), SamplingSettings(tune=50)
    chains = Chains(model, settings)
    attempts = [(20, 0.8, 1), (50, 0.8, 1), (60, 0.9, 1), (70, 0.9, 2), (30, 0.9, 2)]
    for attempt in (Attempt(*each) for each in attempts):
        ours, fresh = chains.sample(attempt), sample_banded(model, settings, attempt)
        assert ours.shape == (4, attempt.draws)
        assert np.array_equal(ours.paths["first"], fresh.paths["first"])
        assert np.array_equal(ours.parameters["rho"], fresh.parameters["rho"])


def test_a_fit_that_resumes_keeps_its_first_draws_and_passes_the_gate():
    model, settings = coupled_model(), SamplingSettings(draws=200, max_draws=20_000)
    found = fit(model, settings, seed=1, resume=True)
    first = sample_banded(model, settings, Attempt(200, found.attempt.target_accept, 1))
    assert found.passed
    assert found.attempt.draws > 200
    assert np.array_equal(found.posterior.parameters["rho"][:, :200], first.parameters["rho"])

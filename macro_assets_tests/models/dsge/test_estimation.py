from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from statsmodels.tsa.filters.hp_filter import hpfilter

from macro_assets.common.errors import InputError
from macro_assets.inference.settings import SamplingSettings
from macro_assets.models.dsge import sampler
from macro_assets.models.dsge.assessment import forecast_errors
from macro_assets.models.dsge.coordinates import decode
from macro_assets.models.dsge.equations import OBSERVED
from macro_assets.models.dsge.estimation import estimate
from macro_assets.models.dsge.inputs import dsge_inputs
from macro_assets.models.dsge.kalman import smooth
from macro_assets.models.dsge.parameters import PARAMETERS, configured, sampled
from macro_assets.models.dsge.settings import DsgeSettings
from macro_assets.models.dsge.state_space import simulate, state_space
from macro_assets.models.dsge.tables import analysis_tables, fit_check, solution_check
from macro_assets.transforms.filters import trend_around_holes

PERIODS = pd.period_range("1950Q1", periods=300, freq="Q")


def chain(log_density, size, steps):
    rng = np.random.default_rng(1)
    proposal = sampler.refine(log_density, sampler.locate(log_density, size, rng), rng)
    return sampler.run_chain(log_density, proposal, steps, rng)


def test_the_sampler_weighs_two_unequal_modes_correctly():
    modes = [stats.multivariate_normal([-1.5, 1], 0.04), stats.multivariate_normal([2, 0], 0.3)]

    def log_density(points):
        return special.logsumexp([mode.logpdf(points) for mode in modes], 0, b=[[0.3], [0.7]])

    draws = chain(log_density, 2, 30_000)
    left = draws[:, 0] < -0.3
    assert left.mean() == pytest.approx(0.3, abs=0.015)
    np.testing.assert_allclose(draws[left].var(axis=0), 0.04, rtol=0.08)
    np.testing.assert_allclose(draws[~left].var(axis=0), 0.3, rtol=0.08)


def test_with_no_data_the_coordinates_give_back_the_stated_priors():
    priors = sampled(PARAMETERS)
    points = chain(lambda points: decode(PARAMETERS, points).log_prior, len(priors), 30_000)
    values, model, _ = decode(PARAMETERS, points)
    for name, prior in priors.items():
        assert stats.kstest(values[name], prior.distribution().cdf).statistic < 0.03, name
    np.testing.assert_allclose(model.impact, state_space(values).impact, atol=1e-10)


@pytest.fixture(scope="module")
def simulated(values):
    states, data = simulate(state_space(values()), len(PERIODS), np.random.default_rng(2))
    data[0, 280:287] = np.nan
    return states[0], pd.DataFrame(data[0], PERIODS, OBSERVED)


@pytest.fixture(scope="module")
def fit(simulated):
    return estimate(simulated[1], PARAMETERS, SamplingSettings(), seed=3)


@pytest.fixture(scope="module")
def rows(fit, simulated):
    return analysis_tables(fit.posterior, PARAMETERS, simulated[1], 12, seed=3)


def test_simulated_data_give_back_their_parameters(fit, values):
    assert fit.passed and solution_check(fit.posterior).passed
    for name, draws in fit.posterior.parameters.items():
        assert abs(draws.mean() - values()[name].item()) < 3 * draws.std(), name
    for name in ("smoothing", "demand_persistence", "policy_sd", "cost_push_sd", "gdp_noise_sd"):
        assert fit.posterior.parameters[name].std() < sampled(PARAMETERS)[name].sd / 2, name


def test_simulated_data_give_back_their_states(fit, simulated, values):
    states, _ = simulated
    truths = {"output_gap": states[:, 0], "natural_rate": states[:, 3] + values()["mean_real_rate"]}
    for name, draws in fit.posterior.pooled_paths().items():
        low, high = np.quantile(draws, [0.05, 0.95], axis=0)
        assert np.mean((low < truths[name]) & (truths[name] < high)) > 0.8
        assert np.corrcoef(draws.mean(axis=0), truths[name])[0, 1] > 0.85


def test_the_tables_describe_a_model_that_fits(rows):
    errors, moments = rows["dsge_fit"], rows["dsge_moments"]
    np.testing.assert_allclose(errors["rmse"], errors["var_rmse"], rtol=0.05)
    assert moments["data"].between(moments["hdi_low"], moments["hdi_high"]).sum() >= 7
    shares = rows["dsge_variance"].groupby(["variable", "horizon"])["mean"].sum()
    np.testing.assert_allclose(shares, 100)
    impact = rows["dsge_responses"].query("quarters_after == 0").set_index(["shock", "variable"])
    signs = np.sign(impact["median"])
    assert [
        signs[shock][list(OBSERVED)].tolist() for shock in ("demand", "cost_push", "policy")
    ] == [
        [1, 1, 1],
        [-1, 1, 1],
        [-1, -1, 1],
    ]
    informed = rows["prior_posterior"].set_index("parameter")["informed"]
    assert informed["policy_sd"] and not informed["risk_aversion"]


def test_the_fit_check_seldom_rejects_the_true_model(values):
    model = state_space(values(100))
    _, histories = simulate(model, len(PERIODS), np.random.default_rng(6))
    histories[:, 280:287] = np.nan
    predictions = smooth(model, histories)[1] + model.mean[:, None]
    tables = [
        forecast_errors(pd.DataFrame(history, PERIODS, OBSERVED), predicted)
        for history, predicted in zip(histories, predictions, strict=True)
    ]
    assert sum(fit_check({"dsge_fit": table}).passed for table in tables) >= 92
    assert stats.kstest(pd.concat(tables)["ljung_box_p"], "uniform").pvalue > 0.01


def test_the_checks_fail_on_shuffled_data_and_a_passive_rule(fit, simulated):
    shuffled = simulated[1].sample(frac=1, random_state=4).set_axis(PERIODS)
    assert not fit_check(analysis_tables(fit.posterior, PARAMETERS, shuffled, 1, seed=3)).passed
    passive = {**fit.posterior.parameters, "inflation_response": np.full(fit.posterior.shape, 0.5)}
    assert not solution_check(replace(fit.posterior, parameters=passive)).passed


def test_estimation_refuses_a_rule_that_breaks_the_taylor_principle(simulated):
    passive = configured(DsgeSettings(fixed={"inflation_response": 0.5, "gap_response": 0.0}))
    with pytest.raises(InputError, match="Taylor principle"):
        estimate(simulated[1], passive, SamplingSettings(), seed=3)


def test_settings_fix_parameters_and_replace_priors(simulated, values):
    fixed = {name: value.item() for name, value in values().items() if name != "policy_sd"}
    prior = {"mean": 0.6, "sd": 0.2, "lower": 0.5}
    parameters = configured(DsgeSettings(fixed=fixed, priors={"policy_sd": prior}))
    posterior = estimate(simulated[1][:60], parameters, SamplingSettings(), seed=3).posterior
    assert posterior.fixed == fixed
    assert 0.5 <= posterior.parameters["policy_sd"].min() < 0.501


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fixed": {"habbit": 0.5}}, "no parameter 'habbit'"),
        ({"fixed": {"habit": 1.0}}, "cannot be fixed"),
        ({"priors": {"policy_sd": {"mean": -3, "sd": 0.1}}}, "no weight"),
    ],
)
def test_senseless_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        configured(DsgeSettings(**settings))


@pytest.fixture
def series():
    rng = np.random.default_rng(5)
    return {
        "log_gdp": pd.Series(1200 + rng.normal(0.7, 0.6, 300).cumsum(), PERIODS),
        "trimmed_mean_qq": pd.Series(1.0, PERIODS),
        "cash_rate": pd.Series(4.0, PERIODS),
    }


def test_without_holes_the_trend_is_the_hodrick_prescott_trend(series):
    gdp = series["log_gdp"]
    np.testing.assert_allclose(trend_around_holes(gdp, 1600), hpfilter(gdp, 1600)[1], atol=1e-7)


def test_the_pandemic_quarters_affect_nothing(series):
    before = dsge_inputs(**series, settings=DsgeSettings())
    pandemic = pd.period_range("2020Q2", "2021Q4", freq="Q")
    assert before.index[before.isna().any(axis=1)].equals(pandemic)
    assert list(before.iloc[0][["inflation", "cash_rate"]]) == pytest.approx([4.060401, 4])
    for each in series.values():
        each["2020Q2":"2021Q4"] -= 8
    pd.testing.assert_frame_equal(dsge_inputs(**series, settings=DsgeSettings()), before)


def test_a_short_series_or_sample_is_refused(series):
    with pytest.raises(InputError, match="usable quarters"):
        dsge_inputs(**series, settings=DsgeSettings(start="2018Q1"))
    series["cash_rate"] = series["cash_rate"].iloc[:-1]
    with pytest.raises(InputError, match="no cash_rate for 2024Q4"):
        dsge_inputs(**series, settings=DsgeSettings())

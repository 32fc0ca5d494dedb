from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.models.markov.checks import check_fits
from macro_assets.models.markov.curvature import curvature
from macro_assets.models.markov.estimation import ESTIMATES, fit_all
from macro_assets.models.markov.inputs import markov_inputs
from macro_assets.models.markov.search import Peak, admissible, search
from macro_assets.models.markov.settings import MarkovSettings
from macro_assets.models.markov.specifications import MODEL_2, PAPER_MODELS, Surface
from macro_assets.models.markov.tables import spells, tables


def simulate(p, learning, quarters, rng, states=None):
    """The paper's equations 6 to 9, with a public that updates its beliefs by Bayes' rule."""
    intercept, persistence, gap_effect = np.array([p[:3], p[3:6]]).T
    move = np.array([[p.stay_high, 1 - p.stay_high], [1 - p.stay_low, p.stay_low]])
    scale = np.array([p.scale_high, 1.0])
    inflation, gap = np.ones(quarters), np.zeros(quarters)
    state, belief, errors = 1, np.array([0.5, 0.5]), np.zeros(2)
    for t in range(1, quarters):
        gap[t] = 0.75 * gap[t - 1] + rng.normal(0, 0.9)
        slope = (persistence + belief @ move @ persistence) / 2 if learning else persistence
        means = intercept + slope * inflation[t - 1] + gap_effect * gap[t - 1]
        sd = np.outer(np.sqrt(p.base_variance + p.arch * errors**2), scale)  # [before, now]
        before = state
        state = int(rng.random() > move[before, 0]) if states is None else states[t]
        inflation[t] = rng.normal(means[state], sd[before, state])
        errors = inflation[t] - means
        belief = belief @ (move * np.exp(-0.5 * (errors / sd) ** 2) / sd)
        belief /= belief.sum()
    return inflation, gap


@pytest.mark.parametrize("specification", PAPER_MODELS, ids=lambda each: each.name)
def test_5000_simulated_quarters_give_back_the_papers_table(specification):
    truth, rng = ESTIMATES[specification.name], np.random.default_rng(3)
    surface = Surface(specification, *simulate(truth, specification.learning, 5000, rng))
    best = search(surface, [], MarkovSettings(starts=4), rng).peaks[0].parameters
    errors = curvature(surface, best).standard_errors
    for name in specification.free:
        assert abs(getattr(best, name) - getattr(truth, name)) < 4 * errors[name], name
        assert errors[name] < 0.06, name


@pytest.fixture(scope="module")
def inputs():
    periods = pd.period_range("1959Q4", "2005Q4", freq="Q")
    low = ((periods < "1971Q1") | (periods > "1990Q4")).astype(int)
    truth = ESTIMATES["markov_2"]._replace(intercept_high=0.9, persistence_high=0.6)
    truth = truth._replace(base_variance=0.04)
    inflation, gap = simulate(truth, False, len(periods), np.random.default_rng(4), low)
    return pd.DataFrame({"inflation": inflation, "gap": gap}, periods)


@pytest.fixture(scope="module")
def fits(inputs):
    return fit_all(inputs, MarkovSettings(starts=6), seed=5)


def failures(fits):
    return {check.name for check in check_fits(fits) if check.blocking and not check.passed}


def changed(fits, name, **changes):
    return [replace(fit, **changes) if fit.name == name else fit for fit in fits]


def named(fits, name):
    return next(fit for fit in fits if fit.name == name)


def test_the_tables_give_back_the_regimes_that_were_simulated(fits, inputs):
    assert failures(fits) == set()
    rows = tables(fits, inputs, horizon=4)
    high = rows["markov_regimes"].set_index(["model", "regime"]).loc["markov_2", "high"]
    assert high["spells"] == "1971Q1–1990Q4"
    assert high["steady_state_inflation"] == pytest.approx(100 * (1.0225**4 - 1), abs=0.6)
    ratios = rows["markov_likelihood_ratios"].set_index(["model", "against"])
    assert ratios["degrees_of_freedom"].iloc[:5].tolist() == [3, 2, 5, 2, 2]
    assert ratios.loc[("markov_2", "markov_benchmark"), "nominal_p_value"] < 0.001


def test_the_papers_sample_sees_nothing_after_1995q3(fits, inputs):
    rows = tables(fits, inputs, horizon=4)
    paths = rows["estimates"].query("model == 'markov_2_paper'").groupby("variable")["period"]
    assert paths.max()["p_high_smoothed"] == "1995Q3"
    assert paths.min()["p_high_out_of_sample"] == "1995Q4"
    last = rows["markov_forecasts"].query("model == 'markov_3_paper'").iloc[-1]
    assert (last["origin"], last["period"]) == ("1995Q3", "1996Q3")
    assert last["actual"] == inputs["inflation"]["1996Q3"]


def test_a_peak_found_once_or_never_blocks(fits):
    once = replace(named(fits, "markov_3").peak, starts=1)
    assert failures(changed(fits, "markov_3", peak=once)) == {"starts_at_best"}
    assert failures([fit for fit in fits if fit.name != "markov_3"]) == {"starts_at_best"}


def test_a_model_2_below_model_1_blocks(fits):
    lower = named(fits, "markov_1_paper").peak.log_likelihood - 0.1
    peak = replace(named(fits, "markov_2_paper").peak, log_likelihood=lower)
    assert failures(changed(fits, "markov_2_paper", peak=peak)) == {"model_2_nests_1"}


def test_a_ridge_blocks_a_main_fit_and_withholds_a_supporting_one(fits, inputs):
    p = named(fits, "markov_2").peak.parameters
    twins = p._replace(intercept_high=p.intercept_low, persistence_high=p[4], scale_high=1.0)
    ridge = curvature(Surface(MODEL_2, *np.array(inputs.T, order="C")), twins)
    assert ridge.standard_errors == {}
    assert failures(changed(fits, "markov_2", curvature=ridge)) == {"hessian_definite"}

    supporting = changed(fits, "markov_2_1989", curvature=ridge)
    assert failures(supporting) == set()
    warning = next(each for each in check_fits(supporting) if each.name == "supporting_fits")
    assert not warning.passed and "markov_2_1989" in warning.detail
    assert "markov_2_1989" not in set(tables(supporting, inputs, 4)["parameters"]["model"])


def test_a_parameter_on_its_bound_has_no_standard_error(fits, inputs):
    surface = Surface(MODEL_2, *np.array(inputs.T, order="C"))
    found = curvature(surface, named(fits, "markov_2").peak.parameters._replace(arch=0.0))
    assert set(MODEL_2.free) - set(found.standard_errors) == {"arch"}


@pytest.mark.parametrize(
    ("change", "accepted"),
    [
        ({"stay_low": 0.76}, True),
        ({"stay_low": 0.74}, False),
        ({"stay_high": 0.74}, False),
        ({"base_variance": 1e-5}, False),
    ],
)
def test_fleeting_regimes_and_collapsed_variances_are_rejected(change, accepted):
    peak = Peak(ESTIMATES["markov_2"]._replace(**change), -100.0)
    assert admissible(peak, MODEL_2, min_duration=4) == accepted


def test_spells_name_the_first_and_last_quarter_of_each_run():
    periods = pd.period_range("2000Q1", periods=6, freq="Q")
    assert spells(np.array([0.9, 0.6, 0.5, 0.1, 0.2, 0.7]), periods) == "2000Q1–2000Q2, 2001Q2"


def test_inflation_is_the_deflator_until_trimmed_mean_begins():
    periods = pd.period_range("1959Q3", "2000Q4", freq="Q")
    steps = pd.Series(np.arange(len(periods), dtype=float), periods)
    trimmed = pd.Series(0.7, periods)
    levels = (np.exp(0.03 * steps), np.exp(0.01 * steps), 1000 + steps)
    found = markov_inputs(trimmed, *levels)
    np.testing.assert_allclose(found["inflation"]["1959Q4":"1982Q1"], 2.0)
    np.testing.assert_allclose(found["inflation"]["1982Q2":], 0.7)
    np.testing.assert_allclose(found["gap"], 0.0, atol=1e-6)
    with pytest.raises(InputError, match="no inflation for 2000Q4"):
        markov_inputs(trimmed.iloc[:-1], *levels)

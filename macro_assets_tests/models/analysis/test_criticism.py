import numpy as np
import pandas as pd
import pytest
from scipy import signal
from statsmodels.stats.diagnostic import acorr_ljungbox

from macro_assets.inference.equations import Model, Noise, equation, term
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter, normal, positive_normal
from macro_assets.models.analysis.criticism import criticise
from macro_assets.models.analysis.theory import prior_against_posterior, theory_checks

QUARTERS = pd.period_range("1950Q1", periods=300, freq="Q")
WHITE = np.random.default_rng(0).normal(size=300)
UNIT = Noise(Parameter("scale", 1.0, ""))


def regression(response, *parameters):
    terms = [term(each, np.ones(300)) for each in parameters]
    return Model("test", QUARTERS, {}, (equation("only", response, *terms, noise=UNIT),), {})


def posterior(**means_and_sds):
    random = np.random.default_rng(1)
    draws = {name: random.normal(*each, size=(4, 500)) for name, each in means_and_sds.items()}
    return Posterior(draws, {}, QUARTERS, {"scale": 1.0})


@pytest.mark.parametrize(
    ("response", "failed"),
    [
        (WHITE, []),
        (WHITE + 0.5, ["mean"]),
        (WHITE * 1.5, ["sd"]),
        (WHITE**3 / np.std(WHITE**3), ["kurtosis"]),
        (signal.lfilter([0.8], [1, -0.6], WHITE), ["autocorrelation"]),
    ],
)
def test_each_kind_of_misfit_fails_its_own_check(response, failed):
    model = regression(response, Parameter("level", normal(0, 1), ""))
    tables = criticise(model, posterior(level=(0, 0.06)), seed=0)
    found = list(tables["predictive_checks"].query("not passed")["statistic"])
    assert found + ["autocorrelation"] * (not tables["residual_checks"]["passed"][0]) == failed
    assert tables["fitted_values"]["hdi_high"].mean() == pytest.approx(1.645, abs=0.03)


def test_a_sign_that_the_prior_forces_is_imposed_and_never_passed():
    model = regression(
        WHITE,
        Parameter("forced", positive_normal(1, 1), "", "positive"),
        Parameter("clear", normal(0, 1), "", "positive"),
        Parameter("unclear", normal(0, 1), "", "positive"),
        Parameter("explosive", normal(0, 1), "", "persistence"),
    )
    draws = posterior(forced=(1, 0.1), clear=(1, 0.1), unclear=(0.1, 0.1), explosive=(1, 0.1))
    statuses = theory_checks(model, draws).groupby("parameter")["status"].agg(list).to_dict()
    assert statuses == {
        "forced": ["imposed", "imposed"],
        "clear": ["passed", "passed"],
        "unclear": ["failed", "failed"],
        "explosive": ["failed", "passed"],
    }


def test_a_posterior_that_repeats_its_prior_is_not_informed():
    priors = {"same": normal(0, 1), "narrower": normal(0, 1), "moved": positive_normal(0, 1)}
    model = regression(WHITE, *(Parameter(name, prior, "") for name, prior in priors.items()))
    table = prior_against_posterior(
        model, posterior(same=(0, 1), narrower=(0, 0.5), moved=(3, 0.6))
    )
    assert list(table["informed"]) == [False, True, True]
    assert table["prior_mean"][2] == pytest.approx(np.sqrt(2 / np.pi))
    assert table["shift"][2] == pytest.approx((3 - 0.798) / 0.603, abs=0.1)


def test_the_ljung_box_test_agrees_with_statsmodels():
    response = signal.lfilter([1], [1, -0.1], WHITE)
    model = regression(response, Parameter("level", normal(0, 1), ""))
    ours = criticise(model, posterior(level=(0, 0.01)), 0)["residual_checks"].iloc[0]
    theirs = acorr_ljungbox(response, lags=[4]).iloc[0]
    assert list(ours[["ljung_box", "p_value"]]) == pytest.approx(list(theirs))

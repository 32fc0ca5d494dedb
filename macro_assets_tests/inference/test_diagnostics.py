import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import signal, stats

from macro_assets.inference.diagnostics import diagnose
from macro_assets.inference.summaries import summarise

pytestmark = pytest.mark.versions


@pytest.mark.parametrize("persistence", [-0.6, 0.0, 0.7, 0.98])
@pytest.mark.parametrize("kind", ["smooth", "tied", "shifted"])
def test_diagnostics_equal_arviz(persistence, kind):
    noise = np.random.default_rng(1).standard_t(3, size=(5, 4, 600))
    draws = signal.lfilter([1], [1, -persistence], noise)
    draws = draws.round(1) if kind == "tied" else draws
    draws[:, 0] += 2 * (kind == "shifted")
    ours = diagnose(np.moveaxis(draws, 0, -1))
    assert ours.r_hat == pytest.approx(array_stats.rhat(draws), rel=1e-9)
    assert ours.ess_bulk == pytest.approx(array_stats.ess(draws, method="bulk"), rel=1e-9)
    tail = array_stats.ess(draws, method="tail", prob=(0.05, 0.95))
    assert ours.ess_tail == pytest.approx(tail, rel=1e-9)


def test_a_constant_or_a_missing_draw_has_no_diagnostics():
    draws = np.random.default_rng(0).normal(size=(4, 100, 3))
    draws[..., 0], draws[2, 5, 1] = 1.0, np.nan
    assert list(np.isnan(diagnose(draws).r_hat)) == [True, True, False]


def test_the_interval_is_a_highest_density_one():
    """For an exponential it starts at zero, where an equal-tailed one would not."""
    samples = stats.expon.ppf(np.linspace(0, 1, 20_001)[:-1])[:, None]
    found = {name: values[0] for name, values in summarise(samples).items()}
    assert (found["hdi_low"], found["hdi_high"]) == pytest.approx((0, np.log(10)), abs=1e-3)
    assert found["median"] == pytest.approx(np.log(2), abs=1e-3)

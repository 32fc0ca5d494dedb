"""The two samplers on the outlook."""

import numpy as np
import pytest

from macro_assets.inference.fitting import fit
from macro_assets.inference.settings import SamplingSettings
from macro_assets.inference.summaries import estimate_rows, parameter_rows
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets_tests.economies import demo_frame

pytestmark = [pytest.mark.slow, pytest.mark.extended]


def test_numpyro_and_the_banded_sampler_agree():
    # The sample holds the lockdowns. With the states not integrated out, NUTS is slow where a
    # noise may vanish, so two scales are fixed to keep this short.
    settings = OutlookSettings(fixed={"potential_noise": 0.25, "unemployment_noise": 0.12})
    model = build(demo_frame("2013Q1"), settings)
    found = []
    for sampler in ("banded", "numpyro"):
        done = fit(model, SamplingSettings(sampler=sampler, tune=400, draws=600, max_draws=600), 1)
        assert done.diagnostics["r_hat"].max() < 1.05
        assert done.diagnostics["ess_bulk"].min() > 200
        parameters = parameter_rows("outlook", done.posterior, done.diagnostics)
        found.append(
            np.vstack([x[["mean", "sd"]] for x in (parameters, estimate_rows("", done.posterior))])
        )
    (mean, sd), (other_mean, other_sd) = (each.T for each in found)
    # At an ESS of 200, these are about four standard errors.
    assert np.abs((mean - other_mean) / sd).max() < 0.3
    assert np.abs(other_sd / sd - 1).max() < 0.2

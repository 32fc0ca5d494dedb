"""Parameters against economic theory, and against their own priors."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from macro_assets.inference.equations import Model
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter, Prior
from macro_assets.inference.summaries import summarise

EXPECTED = {
    "positive": (0.0, math.inf, 0.99),
    "negative": (-math.inf, 0.0, 0.99),
    "persistence": (0.0, 1.0, 0.99),
    "capital_share": (0.20, 0.35, 0.5),
}
"""Each entry is the range that theory expects, and the posterior probability that passes."""
INFORMED_SD_RATIO = 0.8
INFORMED_SHIFT = 1.0


def theory_checks(model: Model, posterior: Posterior) -> pd.DataFrame:
    """Test signs and ranges. One that the prior forces is `imposed`, never `passed`."""
    rows: list[tuple[str, str, float, str]] = []
    for name, prior in model.priors.items():
        theory, draws = model.parameters[name].theory, posterior.parameters[name].ravel()
        if theory is None:
            continue
        low, high, needed = EXPECTED[theory]
        probability = float(np.mean((draws > low) & (draws < high)))
        status = "passed" if probability > needed else "failed"
        imposed = prior.lower >= low and prior.upper <= high
        rows.append((name, theory, probability, "imposed" if imposed else status))

        band = summarise(draws[:, None])
        status = "failed" if band["hdi_low"][0] <= 0 <= band["hdi_high"][0] else "passed"
        imposed = prior.lower >= 0 or prior.upper <= 0
        rows.append((name, "excludes_zero", np.nan, "imposed" if imposed else status))
    return pd.DataFrame(rows, columns=["parameter", "test", "probability", "status"])


def prior_against_posterior(model: Model, posterior: Posterior) -> pd.DataFrame:
    return compare_with_priors(model.parameters.values(), posterior)


def compare_with_priors(parameters: Iterable[Parameter], posterior: Posterior) -> pd.DataFrame:
    return pd.DataFrame(
        _against_prior(each, each.prior, posterior.parameters[each.name])
        for each in parameters
        if isinstance(each.prior, Prior)
    )


def _against_prior(parameter: Parameter, prior: Prior, draws: np.ndarray) -> dict[str, object]:
    """Compare draws with a prior. They inform it if a fifth narrower, or a prior sd away."""
    mean, variance = prior.distribution().stats("mv")
    sd_ratio = draws.std() / np.sqrt(variance)
    shift = (draws.mean() - mean) / np.sqrt(variance)
    return {
        "parameter": parameter.name,
        "meaning": parameter.meaning,
        "prior": str(prior),
        "prior_mean": float(mean),
        "prior_sd": float(np.sqrt(variance)),
        "posterior_mean": draws.mean(),
        "posterior_sd": draws.std(),
        "sd_ratio": sd_ratio,
        "shift": shift,
        "informed": bool(sd_ratio < INFORMED_SD_RATIO or abs(shift) > INFORMED_SHIFT),
    }

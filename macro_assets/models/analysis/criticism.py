"""How well each equation fits: predictive checks and the autocorrelation of its residuals."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from macro_assets.inference.equations import Model
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.summaries import summarise

EXTREME = 0.01
"""A p-value below this is reported. It is low because a model has dozens of them."""
_LAGS = 4


def _kurtosis(values: Array) -> Array:
    squares = (values - values.mean(axis=-1, keepdims=True)) ** 2
    return np.mean(squares**2, axis=-1) / np.mean(squares, axis=-1) ** 2


STATISTICS: dict[str, Callable[[Array], Array]] = {
    "mean": lambda values: values.mean(axis=-1),
    "sd": lambda values: values.std(axis=-1),
    "kurtosis": _kurtosis,
}


def ljung_box(autocorrelations: Iterable[float], count: int) -> tuple[float, float]:
    """Return q = n (n + 2) Σ r(k)² / (n − k), from lag 1 on, and its p-value."""
    from scipy import special  # slow to import

    terms = [r**2 / (count - lag) for lag, r in enumerate(autocorrelations, start=1)]
    statistic = count * (count + 2) * sum(terms)
    return statistic, special.chdtrc(len(terms), statistic)


def criticise(model: Model, posterior: Posterior, seed: int) -> dict[str, pd.DataFrame]:
    """Return rows of `fitted_values`, `predictive_checks` and `residual_checks`.

    Each draw replicates the response from that draw's own parameters and states.
    """
    from statsmodels.tsa.stattools import acf  # slow to import

    random = np.random.default_rng(seed)
    values, states = posterior.pooled_values(), posterior.pooled_paths()
    fits, predictive, residuals = [], [], []
    for equation in model.equations:
        if equation.moves_state or len(equation.rows) <= 2 * _LAGS:
            continue
        shape = (int(np.prod(posterior.shape)), len(equation.rows))
        observed = np.broadcast_to(equation.response.evaluate(states, equation.rows), shape)
        fitted = np.broadcast_to(equation.fitted(values, states), shape)
        replicated = fitted + equation.noise_scale(values) * equation.noise.draw(random, shape)
        band = summarise(replicated)
        fit = pd.DataFrame(
            {
                "equation": equation.name,
                "period": model.periods[equation.rows].astype(str),
                "observed": observed.mean(axis=0),
                "fitted": fitted.mean(axis=0),
                "hdi_low": band["hdi_low"],
                "hdi_high": band["hdi_high"],
                "unit": equation.unit,
            }
        )
        fits.append(fit)
        for name, statistic in STATISTICS.items():
            actual, copies = statistic(observed), statistic(replicated)
            above = float(np.mean(copies >= actual))
            p_value = 2 * min(above, 1 - above)
            predictive.append((equation.name, name, actual.mean(), copies.mean(), p_value))
        # In units of the usual noise, or the noisiest years would decide the test.
        usual = {equation.noise.scale.name: 1.0}
        residual = (fit["observed"] - fit["fitted"]) / equation.noise_scale(usual)
        test = ljung_box(acf(residual, nlags=_LAGS, fft=False)[1:], len(residual))
        coverage = fit["observed"].between(fit["hdi_low"], fit["hdi_high"]).mean()
        residuals.append((equation.name, coverage, residual.autocorr(), *test))
    tests = {
        "predictive_checks": pd.DataFrame(
            predictive, columns=["equation", "statistic", "observed", "replicated", "p_value"]
        ),
        "residual_checks": pd.DataFrame(
            residuals, columns=["equation", "coverage", "autocorrelation", "ljung_box", "p_value"]
        ),
    }
    return {
        "fitted_values": pd.concat(fits, ignore_index=True),
        **{name: rows.assign(passed=rows["p_value"] >= EXTREME) for name, rows in tests.items()},
    }

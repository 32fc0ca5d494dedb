"""How much the data say about each parameter, and how well the model fits them."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter, Prior
from macro_assets.inference.summaries import summarise
from macro_assets.models.analysis.criticism import ljung_box
from macro_assets.models.dsge.equations import OBSERVED
from macro_assets.models.dsge.kalman import StateSpace
from macro_assets.models.dsge.state_space import simulate

DENSITY_BINS = 60
ERROR_LAGS = 4
VAR_LAGS = 2


def densities(parameters: Sequence[Parameter], posterior: Posterior) -> pd.DataFrame:
    """Tabulate prior and posterior over bins that span both, and more where the posterior lies."""
    tables = []
    for each in parameters:
        if isinstance(each.prior, Prior):
            prior, draws = each.prior.distribution(), posterior.parameters[each.name].ravel()
            fine = np.histogram_bin_edges(draws, DENSITY_BINS // 2)
            wide = np.linspace(prior.ppf(0.002), prior.ppf(0.998), DENSITY_BINS // 2)
            edges = np.union1d(fine, wide[(wide < fine[0]) | (wide > fine[-1])])
            rows = {
                "parameter": each.name,
                "value": (edges[1:] + edges[:-1]) / 2,
                "prior": np.diff(prior.cdf(edges)) / np.diff(edges),
                "posterior": np.histogram(draws, edges, density=True)[0],
            }
            tables.append(pd.DataFrame(rows))
    return pd.concat(tables, ignore_index=True)


def _correlation(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Correlate along the last axis, over the quarters that both have. Rows share their holes."""
    both = ~np.isnan(first + second).reshape(-1, first.shape[-1])[0]
    first, second = (
        x[..., both] - x[..., both].mean(axis=-1, keepdims=True) for x in (first, second)
    )
    return (first * second).sum(-1) / np.sqrt((first**2).sum(-1) * (second**2).sum(-1))


def _moments(data: np.ndarray) -> dict[tuple[str, str], np.ndarray]:
    series = dict(zip(OBSERVED, np.moveaxis(data, -1, 0), strict=True))
    moments = {}
    for name, values in series.items():
        moments[name, "sd"] = np.nanstd(values, axis=-1)
        moments[name, "autocorrelation"] = _correlation(values[..., 1:], values[..., :-1])
    for name, other in combinations(OBSERVED, 2):
        moments[name, f"correlation_with_{other}"] = _correlation(series[name], series[other])
    return moments


def moments(model: StateSpace, data: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """Set the data's moments beside those of simulated histories of the same length and holes."""
    _, simulated = simulate(model, len(data), rng)
    simulated[:, np.isnan(data)] = np.nan
    actual = _moments(data)
    bands = summarise(np.column_stack(list(_moments(simulated).values())))
    rows = pd.DataFrame(list(actual), columns=["variable", "moment"])
    rows["data"] = np.array(list(actual.values()))
    return rows.assign(**{name: bands[name] for name in ("median", "hdi_low", "hdi_high")})


def forecast_errors(inputs: pd.DataFrame, predicted: np.ndarray) -> pd.DataFrame:
    """Return one-step errors beside a random walk's and a least-squares VAR's, within the sample.

    `ljung_box_p` tests that the model's errors are uncorrelated, as they are if it is right.
    """
    lags = pd.concat([inputs.shift(lag) for lag in range(1, VAR_LAGS + 1)], axis=1)
    usable = inputs.notna().all(axis=1) & lags.notna().all(axis=1)
    regressors = np.column_stack([np.ones(usable.sum()), lags[usable]])
    rows = []
    for column, name in enumerate(OBSERVED):
        actual, count = inputs[name], int(usable.sum())
        errors = (actual - predicted[:, column]).where(usable)
        var_fit = regressors @ np.linalg.lstsq(regressors, actual[usable])[0]
        correlations = [errors.autocorr(lag) for lag in range(1, ERROR_LAGS + 1)]  # skips holes
        rows.append(
            {
                "variable": name,
                "observations": count,
                "rmse": np.sqrt(np.mean(errors[usable] ** 2)),
                "random_walk_rmse": np.sqrt(np.mean(actual.diff()[usable] ** 2)),
                "var_rmse": np.sqrt(np.mean((actual[usable] - var_fit) ** 2)),
                "error_autocorrelation": correlations[0],
                "ljung_box_p": ljung_box(correlations, count)[1],
            }
        )
    return pd.DataFrame(rows)

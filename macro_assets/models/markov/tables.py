"""The fits as warehouse rows."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from macro_assets.inference.summaries import point_rows
from macro_assets.models.markov import specifications as models
from macro_assets.models.markov.checks import average_inflation
from macro_assets.models.markov.estimation import SAMPLE_ENDS, MarkovFit, model_name
from macro_assets.models.markov.forecast import forecast
from macro_assets.models.markov.hamilton import CONDITIONED
from macro_assets.models.markov.specifications import duration, long_run_mean
from macro_assets.transforms.basics import annualised

Rows = Iterator[dict[str, Any]]

COMPARISONS = (
    (models.BENCHMARK, models.MODEL_1),
    (models.MODEL_1, models.MODEL_2),
    (models.BENCHMARK, models.MODEL_2),
    (models.MODEL_2, models.NO_LEARNING),
    (models.MODEL_2, models.MODEL_3),
)
"""Each pair sets the smaller model against the larger, as the paper tests them."""


def _annual(quarterly: float) -> float:
    return annualised(quarterly) if math.isfinite(quarterly) else math.nan


def spells(high: np.ndarray, periods: pd.PeriodIndex) -> str:
    """List the runs of quarters in which the high regime is the likelier, as `1970Q1–1990Q4, …`."""
    runs = [
        [period for period, _ in run]
        for likelier, run in groupby(zip(periods, high, strict=True), lambda pair: pair[1] > 0.5)
        if likelier
    ]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _estimates(fit: MarkovFit, inputs: pd.DataFrame) -> list[pd.DataFrame]:
    regimes = fit.regimes()
    carried_on = pd.Series(fit.regimes(inputs=inputs).filtered, inputs.index[CONDITIONED:])
    paths = {
        "p_high_filtered": pd.Series(regimes.filtered, fit.periods),
        "p_high_smoothed": pd.Series(regimes.smoothed, fit.periods),
        "p_high_out_of_sample": carried_on.iloc[len(fit.periods) :],
    }
    return [point_rows(fit.name, name, path) for name, path in paths.items() if len(path)]


def _parameters(fit: MarkovFit) -> Rows:
    for name in fit.specification.free:
        value = getattr(fit.peak.parameters, name)
        error = fit.curvature.standard_errors.get(name, math.nan)
        yield {"model": fit.name, "parameter": name, "mean": value, "median": value, "sd": error}


def _summary(fit: MarkovFit) -> dict[str, Any]:
    return {
        "model": fit.name,
        "title": fit.specification.title,
        "sample": fit.sample,
        "peak": "best" if fit.search else "local",
        "first_period": str(fit.periods[0]),
        "last_period": str(fit.periods[-1]),
        "observations": len(fit.periods),
        "free_parameters": len(fit.specification.free),
        "log_likelihood": fit.peak.log_likelihood,
        "starts": fit.search.starts if fit.search else 1,
        "starts_at_peak": fit.peak.starts,
        "smallest_eigenvalue": fit.curvature.smallest_eigenvalue,
    }


def _regimes(fit: MarkovFit) -> Rows:
    p, high = fit.peak.parameters, fit.regimes().smoothed
    in_high, in_low = average_inflation(fit, high)
    regimes = [
        ("high", p.intercept_high, p.persistence_high, p.stay_high, p.scale_high, in_high, high),
        ("low", p.intercept_low, p.persistence_low, p.stay_low, 1.0, in_low, 1 - high),
    ]
    switching = fit.specification.switching
    for regime, intercept, persistence, stay, scale, average, weight in regimes:
        if switching or regime == "low":
            yield {
                "model": fit.name,
                "regime": regime if switching else "only",
                "steady_state_inflation": _annual(long_run_mean(intercept, persistence)),
                "average_inflation": _annual(average),
                "expected_duration": duration(stay) if switching else math.nan,
                "base_error_sd": scale * math.sqrt(p.base_variance),
                "spells": spells(weight, fit.periods),
            }


def _peaks(fit: MarkovFit) -> Rows:
    for rank, peak in enumerate(fit.search.peaks if fit.search else (), start=1):
        yield {
            "model": fit.name,
            "rank": rank,
            "log_likelihood": peak.log_likelihood,
            "starts": peak.starts,
            "scale_high": peak.parameters.scale_high,
            "high_spells": spells(fit.regimes(peak).smoothed, fit.periods),
        }


def _likelihood_ratios(fits: Sequence[MarkovFit]) -> Rows:
    by_name = {fit.name: fit for fit in fits}
    for sample in SAMPLE_ENDS:
        for pair in COMPARISONS:
            smaller, larger = (by_name.get(model_name(each, sample)) for each in pair)
            if smaller and larger:
                statistic = 2 * (larger.peak.log_likelihood - smaller.peak.log_likelihood)
                freedom = len(larger.specification.free) - len(smaller.specification.free)
                yield {
                    "model": larger.name,
                    "against": smaller.name,
                    "statistic": statistic,
                    "degrees_of_freedom": freedom,
                    "nominal_p_value": special.chdtrc(freedom, max(statistic, 0.0)),
                }


def _forecasts(fit: MarkovFit, inputs: pd.DataFrame, horizon: int) -> pd.DataFrame:
    inflation, gap = fit.inputs.loc[fit.periods, ["inflation", "gap"]].to_numpy().T
    level, high = forecast(fit.peak.parameters, inflation, gap, fit.regimes().filtered, horizon)
    origins = fit.periods.repeat(horizon)
    ahead = np.tile(np.arange(1, horizon + 1), len(fit.periods))
    targets = origins + ahead
    return pd.DataFrame(
        {
            "model": fit.name,
            "origin": origins.astype(str),
            "quarters_ahead": ahead,
            "period": targets.astype(str),
            "inflation": level.ravel(),
            "p_high": high.ravel() if fit.specification.switching else math.nan,
            "actual": inputs["inflation"].reindex(targets).to_numpy(),
        }
    )


def tables(
    fits: Sequence[MarkovFit], inputs: pd.DataFrame, horizon: int
) -> dict[str, pd.DataFrame]:
    """Return the rows of each table, for the fits that are sound."""
    fits = [fit for fit in fits if fit.sound]
    switching = [fit for fit in fits if fit.specification.switching]
    estimates = [rows for fit in switching for rows in _estimates(fit, inputs)]
    forecasts = [_forecasts(fit, inputs, horizon) for fit in fits]
    return {
        "estimates": pd.concat(estimates, ignore_index=True),
        "parameters": pd.DataFrame(row for fit in fits for row in _parameters(fit)),
        "markov_fits": pd.DataFrame(_summary(fit) for fit in fits),
        "markov_regimes": pd.DataFrame(row for fit in fits for row in _regimes(fit)),
        "markov_peaks": pd.DataFrame(row for fit in switching for row in _peaks(fit)),
        "markov_likelihood_ratios": pd.DataFrame(_likelihood_ratios(fits)),
        "markov_forecasts": pd.concat(forecasts, ignore_index=True),
    }

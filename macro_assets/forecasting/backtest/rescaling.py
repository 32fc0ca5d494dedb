"""The pooled bands, widened or narrowed by the errors that were known at each origin."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from macro_assets.forecasting.pool import POOLED

RESCALED = "pooled_rescaled"
FEWEST_ERRORS = 12
_ENDS = ["hdi_low", "hdi_high", "hdi70_low", "hdi70_high"]
KnownOutcomes = Mapping[pd.Period, Mapping[str, pd.Series]]
"""Each variable's history, as it stood at each origin."""


def _scales(alike: pd.DataFrame, histories: Sequence[pd.Series]) -> list[float]:
    """Return, for each history, the factor by which 70% bands would have held 70% of it."""
    periods = pd.PeriodIndex(alike["origin"]) + alike["horizon"].to_numpy(int)
    median, low, high = alike[["median", "hdi70_low", "hdi70_high"]].to_numpy(float).T
    scales = []
    for history in histories:
        sizes = 2 * np.abs(median - history.reindex(periods).to_numpy()) / (high - low)
        sizes = sizes[np.isfinite(sizes)]
        scales.append(float(np.quantile(sizes, 0.7)) if len(sizes) >= FEWEST_ERRORS else 1.0)
    return scales


def rescaled(forecasts: pd.DataFrame, known: KnownOutcomes) -> pd.DataFrame:
    """Stretch each pooled forecast about its median, by its variable's errors at that horizon."""
    rows = forecasts[forecasts["model"] == POOLED].reset_index(drop=True)
    if rows.empty:
        return rows
    scales, median = pd.Series(1.0, rows.index), rows["median"]
    for (variable, _), alike in rows.groupby(["variable", "horizon"]):
        scales[alike.index] = _scales(alike, [known[x][variable] for x in alike["origin"]])
    for column in (*_ENDS, "quantiles"):
        rows[column] = median + scales * (rows[column] - median)
    return rows.assign(model=RESCALED)

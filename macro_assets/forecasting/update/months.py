"""How well a month tells of its quarter, measured from history.

With m(j) the j-th month and q the quarter, each as a change from the quarter before,

    m(j) = share(j) × q + error(j)

The three errors are correlated. Where the quarter is the mean of its months they sum to zero, and
where it is the last month the third is zero, so a whole quarter is known exactly.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.forecasting.inputs import LOCKDOWNS
from macro_assets.inference.linear import Array

_QUARTERS_USED, _FEWEST_QUARTERS = 80, 12

_CAUTIOUS_ERROR = 0.6
"""Points, annualised: the error of a month's trimmed mean until history shows otherwise."""
_CAUTIOUS_CORRELATION = 0.7
_CAUTIOUS_QUARTERS = 8
"""The quarters of history that this caution counts for."""


@dataclass(frozen=True)
class MonthlyErrors:
    shares: Array
    covariance: Array


def by_quarter(monthly: pd.Series) -> pd.DataFrame:
    """Reshape to one row a quarter, with no gaps, and the columns 0, 1 and 2 for its months."""
    quarters = pd.period_range(monthly.index[0].asfreq("Q"), monthly.index[-1].asfreq("Q"))
    months = pd.period_range(quarters[0].asfreq("M", "start"), quarters[-1].asfreq("M", "end"))
    return pd.DataFrame(monthly.reindex(months).to_numpy().reshape(-1, 3), quarters)


def _usable(months: pd.DataFrame, quarters: pd.Series, vintage: pd.Period) -> tuple[Array, Array]:
    rows = months.assign(quarter=quarters).dropna()
    locked = (rows.index >= LOCKDOWNS[0]) & (rows.index <= LOCKDOWNS[1])
    values = rows[(rows.index <= vintage) & ~locked].to_numpy()[-_QUARTERS_USED:]
    return values[:, :3], values[:, 3]


def own_months(
    months: pd.DataFrame, quarters: pd.Series, vintage: pd.Period
) -> MonthlyErrors | None:
    """Measure the errors by least squares, or return None if history is too short or still."""
    monthly, quarterly = _usable(months, quarters, vintage)
    if len(quarterly) < _FEWEST_QUARTERS or not quarterly.any():
        return None
    shares = quarterly @ monthly / (quarterly @ quarterly)
    errors = monthly - np.outer(quarterly, shares)
    return MonthlyErrors(shares, errors.T @ errors / (len(errors) - 1))


def another_measure(months: pd.DataFrame, quarters: pd.Series, vintage: pd.Period) -> MonthlyErrors:
    """Measure the errors of months that read their quarter one for one, counting any bias."""
    monthly, quarterly = _usable(months, quarters, vintage)
    errors = monthly - quarterly[:, None]
    cautious = _CAUTIOUS_ERROR**2 * np.where(np.eye(3), 1, _CAUTIOUS_CORRELATION)
    squares = errors.T @ errors + _CAUTIOUS_QUARTERS * cautious
    return MonthlyErrors(np.ones(3), squares / (len(errors) + _CAUTIOUS_QUARTERS))

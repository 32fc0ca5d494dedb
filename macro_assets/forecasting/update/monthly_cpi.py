"""The headline CPI in the months ahead, and so in a quarter that has begun.

A month grows at the trimmed mean's pace, plus what the season added a year before. Surprises
last, so with s the size of one, the quarter's mean is off by (2 s₂ + s₃) / 3 after its first month
and by s₃ / 3 after its second.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from macro_assets.inference.linear import Array
from macro_assets.transforms.basics import growth, lag

_CAUTIOUS_SURPRISE, _CAUTIOUS_MONTHS, _MONTHS_USED = 0.4, 6, 36
_SURPRISES_AHEAD = np.array([[2, 1], [0, 1], [0, 0]]) / 3


def usual_size(errors: pd.Series, cautious: float) -> float:
    """Return a root mean square that starts from a cautious guess, since the history is short."""
    recent = errors.dropna().tail(_MONTHS_USED)
    squares = (recent**2).sum() + _CAUTIOUS_MONTHS * cautious**2
    return float(np.sqrt(squares / (len(recent) + _CAUTIOUS_MONTHS)))


@dataclass(frozen=True)
class MonthlyCpi:
    index: pd.Series
    seasonal: pd.Series
    """What the season added to each month's growth a year before, in per cent."""
    pace: float
    """Per cent a month."""

    @classmethod
    def of(cls, series: Mapping[str, pd.Series]) -> Self:
        index = series["monthly_cpi"]
        adjusted = series.get("monthly_cpi_adjusted", index.iloc[:0])
        seasonal = lag(growth((index / adjusted).dropna()), 12)
        return cls(index, seasonal, float(series["trimmed_mean_qq"].tail(2).mean()) / 3)

    @property
    def surprise(self) -> float:
        errors = growth(self.index) - self.pace
        if self.index.index[-1] + 1 in self.seasonal.index:
            errors = errors - self.seasonal
        return usual_size(errors, _CAUTIOUS_SURPRISE)

    def carried(self, last: pd.Period, until: pd.Period) -> pd.Series:
        """Return the index as known at `last`, and then as it is expected."""
        ahead = pd.period_range(last + 1, until)
        steps = self.seasonal.reindex(ahead, fill_value=0.0) + self.pace
        return pd.concat([self.index[:last], self.index[last] * np.exp(steps.cumsum() / 100)])

    def quarter_as_known(self, month: pd.Period) -> float:
        """Return the annualised change in logs of the month's quarter, or NaN across a gap."""
        end = month.asfreq("Q").asfreq("M")
        both = self.carried(month, end).reindex(pd.period_range(end - 5, end)).to_numpy()
        return float(400 * np.log(both[3:].mean() / both[:3].mean()))

    @property
    def covariance(self) -> Array:
        """That of the three months' errors in `quarter_as_known`."""
        return (4 * self.surprise) ** 2 * _SURPRISES_AHEAD @ _SURPRISES_AHEAD.T

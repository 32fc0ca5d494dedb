"""Continuing the quarterly trimmed mean's two rates from whichever of its forms runs furthest.

People type one form alone, and the ABS promises the quarterly series only to June 2027.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from macro_assets.sources.merge import Piece, join

QUARTERLY, YEAR_ENDED = RATES = ("trimmed_mean_qq", "trimmed_mean_yy")
_INDEX, _MONTHLY = "trimmed_mean_index", "monthly_trimmed_mean"
FROM_MONTHS = "stand-in: worked out from the monthly index"
Parts = Callable[[str], Sequence[Piece]]
"""It gives a series' own parts, by name."""


def continued(name: str, parts_of: Parts) -> list[Piece]:
    """Return the parts of one of the two rates, followed by any quarters that others imply."""
    own, quarterly = list(parts_of(name)), list(parts_of(QUARTERLY))
    if not (own and quarterly):
        return own
    while more := _next_quarter(join(quarterly), parts_of):
        quarterly.append(more)
    if name == QUARTERLY:
        return quarterly
    end, index = join(own).index[-1], _values(parts_of(_INDEX))
    compounded = 100 * np.expm1(_less_rounding(join(quarterly), join(own)).rolling(4).sum())
    later = _growth(index, 4).reindex(compounded.index).fillna(compounded).loc[end + 1 :].dropna()
    note = "stand-in: worked out from the quarterly figures"
    return [*own, _derived(quarterly[-1], later, note)] if len(later) else own


def _next_quarter(rates: pd.Series, parts_of: Parts) -> Piece | None:
    quarter = rates.index[-1] + 1
    index, year_ended, months = (parts_of(each) for each in (_INDEX, YEAR_ENDED, _MONTHLY))

    def piece(source: Sequence[Piece], rate: float, note: str) -> Piece:
        return _derived(source[-1], pd.Series([rate], pd.PeriodIndex([quarter])), note)

    if (rate := _growth(_values(index), 1).get(quarter)) is not None:
        return piece(index, rate, "stand-in: worked out from the quarterly index")
    if (over_the_year := _values(year_ended).get(quarter)) is not None:
        so_far = _less_rounding(rates, _values(year_ended)[: quarter - 1]).iloc[-3:].sum()
        rate = 100 * np.expm1(np.log1p(over_the_year / 100) - so_far)
        return piece(year_ended, rate, "stand-in: worked out from the year-ended rate")
    if not months:
        return None
    by_quarter = join(months).groupby(join(months).index.asfreq("Q"))
    from_months = _growth(by_quarter.mean()[by_quarter.count() == 3], 1)
    if quarter not in from_months.index:
        return None
    gaps = (from_months - join(parts_of(QUARTERLY))).dropna()
    error = f"{np.sqrt((gaps**2).mean()):.2f} points (RMS, {len(gaps)} quarters)"
    note = f"{FROM_MONTHS}, whose quarterly rate has differed by {error}"
    return piece(months, from_months[quarter], note if len(gaps) else FROM_MONTHS)


def _less_rounding(quarterly: pd.Series, year_ended: pd.Series) -> pd.Series:
    """Return log rates, with the last published year's four made to add up to its rate."""
    logs = np.log1p(quarterly / 100)
    gaps = (np.log1p(year_ended / 100) - logs.rolling(4).sum()).dropna()
    if len(gaps):
        logs.loc[gaps.index[-1] - 3 : gaps.index[-1]] += gaps.iloc[-1] / 4
    return logs


def _values(parts: Sequence[Piece]) -> pd.Series:
    return join(parts) if parts else pd.Series(index=pd.PeriodIndex([], freq="Q"), dtype=float)


def _growth(level: pd.Series, quarters: int) -> pd.Series:
    return (100 * (level / level.set_axis(level.index + quarters) - 1)).dropna()


def _derived(source: Piece, values: pd.Series, note: str) -> Piece:
    return replace(source, values=values, notes=(note,), places={}, typed=False)

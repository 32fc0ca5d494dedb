"""The inflation rate that price setters are taken to expect."""

from typing import Literal

import numpy as np
import pandas as pd
from pandas import Series

from macro_assets.common.errors import InputError
from macro_assets.transforms.basics import annualised
from macro_assets.transforms.declare import transform
from macro_assets.transforms.filters import henderson

AnchorMode = Literal["target", "expectations", "rba"]

TARGET = 2.5
_PHASE_IN = (pd.Period("1992Q4"), pd.Period("1998Q4"))


def phase_in_target(expected: Series, index: pd.PeriodIndex) -> Series:
    """Return (1 − w) × expected + 2.5 w, with w rising from 0 at 1992Q4 to 1 at 1998Q4."""
    weight = np.interp(index.asi8, [each.ordinal for each in _PHASE_IN], [0, 1])
    return ((1 - weight) * expected.reindex(index) + weight * TARGET).mask(weight == 1, TARGET)


def inflation_anchor(mode: AnchorMode, expectations: Series, rba_expectations: Series) -> Series:
    """Choose the anchor from the target model's median, or from the RBA's quarterly rate."""
    if mode == "expectations":
        return expectations
    if mode == "target":
        return phase_in_target(expectations, expectations.index)
    anchor = phase_in_target(annualised(rba_expectations), expectations.index)
    if anchor.isna().any():
        raise InputError(
            f'The "rba" anchor needs PIE_RBAQ, which lacks {anchor.index[anchor.isna()][0]}. Add '
            'PIE_RBAQ.CSV from MacroDave/NAIRU to the sources, or set anchor = "target".'
        )
    return anchor


@transform("% a year")
def adaptive_anchor(trimmed_mean_yy: Series, headline_inflation: Series) -> Series:
    """Henderson 25 of year-ended inflation (trimmed mean, or else headline), phased into 2.5."""
    trend = henderson(trimmed_mean_yy.combine_first(headline_inflation), 25)
    return phase_in_target(trend, trend.index)


def rate_gap(cash_rate: Series, inflation_anchor: Series, r_star: Series) -> Series:
    """Return the real cash rate less the neutral real rate."""
    return (cash_rate - inflation_anchor - r_star).dropna()

"""The chances of a downturn, counted over whole paths."""

import numpy as np

from macro_assets.inference.linear import Array

YEAR = 4
UNEMPLOYMENT_RISE = 0.5


def two_negative_quarters(growth: Array) -> float:
    """Return the share of [draw, quarter] paths in which GDP falls twice running."""
    falls = growth < 0
    return float((falls[:, 1:] & falls[:, :-1]).any(axis=1).mean())


def unemployment_rises(paths: Array, now: float) -> float:
    """Return the share of paths that are, in some quarter, half a point above `now`."""
    return float(np.mean(paths.max(axis=1) >= now + UNEMPLOYMENT_RISE))

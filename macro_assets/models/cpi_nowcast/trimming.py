"""The ABS's method: rank the classes' changes, drop 15% of the weight at each end, and average."""

import numpy as np
import pandas as pd

TRIM = 0.15


def basket(weights: pd.Series, weighed_at: pd.Series, prices: pd.Series) -> pd.Series:
    """Return each class's share at these prices, if people still buy the same quantities."""
    moved = (weights * prices / weighed_at).dropna()
    return moved / moved.sum()


def kept_shares(changes: pd.Series, shares: pd.Series) -> pd.Series:
    """Return each class's share of what is left. One that straddles a cut keeps its inner part."""
    ranked = shares[changes[shares.index].sort_values(kind="stable").index]
    upper = ranked.cumsum()
    kept = np.clip(upper, TRIM, 1 - TRIM) - np.clip(upper - ranked, TRIM, 1 - TRIM)
    return kept[shares.index] / (1 - 2 * TRIM)


def trimmed_mean(changes: pd.Series, shares: pd.Series) -> float:
    return float(kept_shares(changes, shares) @ changes[shares.index])

"""The paper's forecasts (section 4.1)."""

import numpy as np

from macro_assets.models.markov.hamilton import Parameters

QUARTERS_TO_CLOSE_GAP = 4
"""The paper closes the gap between 1995Q3 and 1996Q3."""


def forecast(
    p: Parameters, inflation: np.ndarray, gap: np.ndarray, filtered: np.ndarray, horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """Forecast inflation and P(high) from every origin, each shaped [origin, quarters ahead − 1].

        P(t+1)         = P(t) stay_high + (1 − P(t)) (1 − stay_low)                 (equation 10)
        inflation(t+1) = P(t+1) high regime's equation + (1 − P(t+1)) low regime's

    As in the paper, the gap takes its actual path within the sample and then closes linearly.
    Learning drops out of the weighted sum, which already averages the slopes with P(t+1).
    """
    closing = 1 - np.arange(1, horizon) / QUARTERS_TO_CLOSE_GAP
    gaps = np.concatenate([gap, gap[-1] * closing.clip(0)])
    level, high = inflation, filtered
    levels, highs = [], []
    for ahead in range(horizon):
        high = high * p.stay_high + (1 - high) * (1 - p.stay_low)
        lagged_gap = gaps[ahead : ahead + inflation.size]
        if_high = p.intercept_high + p.persistence_high * level + p.gap_effect_high * lagged_gap
        if_low = p.intercept_low + p.persistence_low * level + p.gap_effect_low * lagged_gap
        level = high * if_high + (1 - high) * if_low
        levels.append(level)
        highs.append(high)
    return np.column_stack(levels), np.column_stack(highs)

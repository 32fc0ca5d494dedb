"""Starting points for the search: dispersed guesses, and fits to random datings of the regimes."""

import numpy as np
from scipy import special

from macro_assets.models.markov.hamilton import Parameters
from macro_assets.models.markov.specifications import Surface

DATINGS_PER_START = 12
SHORTEST_SPELL = 4


def dispersed(inflation: np.ndarray, rng: np.random.Generator) -> Parameters:
    """Centre the regimes on the upper and lower halves of the data, with random dynamics."""
    mean_high, mean_low = np.quantile(inflation, [rng.uniform(0.5, 0.95), rng.uniform(0.05, 0.5)])
    persistence_high, persistence_low = rng.uniform(0.0, 0.95, 2)
    return Parameters(
        intercept_high=mean_high * (1 - persistence_high),
        persistence_high=persistence_high,
        gap_effect_high=rng.normal(0.03, 0.05),
        intercept_low=mean_low * (1 - persistence_low),
        persistence_low=persistence_low,
        gap_effect_low=rng.normal(0.03, 0.05),
        scale_high=rng.lognormal(0.2, 0.6),
        base_variance=np.var(np.diff(inflation)) * rng.lognormal(-1.3, 0.7),
        arch=rng.uniform(0.0, 0.7),
        stay_high=special.expit(rng.uniform(1.5, 5)),
        stay_low=special.expit(rng.uniform(1.5, 5)),
    )


def dated(surface: Surface, rng: np.random.Generator) -> Parameters:
    """Date the regimes at random, fit each by least squares, and keep the likeliest of a few.

    This finds narrow peaks, such as a short quiet spell, that dispersed guesses seldom reach.
    """
    now, before = surface.inflation[1:], surface.inflation[:-1]
    switches = rng.integers(1, 5)
    places = np.arange(SHORTEST_SPELL, now.size - SHORTEST_SPELL, SHORTEST_SPELL)
    dates = rng.permuted(np.tile(places, (DATINGS_PER_START, 1)), axis=1)[:, :switches]
    spell = (np.arange(now.size) >= dates[:, :, None]).sum(axis=1)
    high = (spell + rng.integers(2, size=(DATINGS_PER_START, 1))) % 2
    inside = np.stack([high, 1 - high], axis=1).astype(float)  # [dating, regime, quarter]

    count = inside.sum(axis=2)
    mean_now, mean_before = inside @ now / count, inside @ before / count
    covariance = inside @ (now * before) / count - mean_now * mean_before
    variance = inside @ before**2 / count - mean_before**2
    persistence = (covariance / (variance + 1e-9)).clip(-0.9, 0.98)
    intercept = mean_now - persistence * mean_before
    if surface.specification.random_walk:
        intercept[:, 0], persistence[:, 0] = 0.0, 1.0
    errors = now - intercept[:, :, None] - persistence[:, :, None] * before
    noise = (inside * errors**2).sum(axis=2) / count + 1e-3
    stay = 1 - (switches + 1) / 2 / count
    ratio = noise[:, 0] / noise[:, 1]
    arch_share = rng.uniform(0.0, 0.3, DATINGS_PER_START)
    no_gap = np.zeros(DATINGS_PER_START)
    candidates = np.column_stack(
        [
            *(intercept[:, 0], persistence[:, 0], no_gap),
            *(intercept[:, 1], persistence[:, 1], no_gap),
            *(np.sqrt(ratio), noise[:, 1] * (1 - arch_share), arch_share / np.maximum(ratio, 1)),
            *(stay[:, 0], stay[:, 1]),
        ]
    )
    return Parameters(*candidates[np.argmax(surface.heights(candidates))].tolist())


def random_starts(surface: Surface, count: int, rng: np.random.Generator) -> list[Parameters]:
    return [
        dated(surface, rng)
        if surface.specification.switching and number % 3
        else dispersed(surface.inflation, rng)
        for number in range(count)
    ]

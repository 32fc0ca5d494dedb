"""Maximum likelihood from many starts, because the likelihood has several peaks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from macro_assets.models.markov.hamilton import Parameters
from macro_assets.models.markov.settings import MarkovSettings
from macro_assets.models.markov.specifications import Specification, Surface, duration, labelled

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


SAME_PEAK = 1e-3
"""Two climbs whose log likelihoods differ by less than this reached the same peak."""

_ANY = (-np.inf, np.inf)
_STAY = (0.01, 1 - 1e-6)
BOUNDS = {
    "intercept_high": _ANY,
    "persistence_high": (-1.0, 1.0),
    "gap_effect_high": _ANY,
    "intercept_low": _ANY,
    "persistence_low": (-1.0, 1.0),
    "gap_effect_low": _ANY,
    "scale_high": (0.02, 50.0),
    "base_variance": (1e-5, 100.0),
    "arch": (0.0, 100.0),
    "stay_high": _STAY,
    "stay_low": _STAY,
}
_LOGS = np.isin(Parameters._fields, ("scale_high", "base_variance"))
_ODDS = np.isin(Parameters._fields, ("stay_high", "stay_low"))
# The climb works in units of roughly equal curvature, which saves it most of its steps.
_UNITS = np.array(Parameters(0.5, 0.5, 0.2, 0.5, 0.5, 0.2, 1.0, 1.5, 1.0, 8.0, 8.0))


@dataclass(frozen=True)
class Peak:
    parameters: Parameters
    log_likelihood: float
    starts: int = 1
    """This many starts led to the peak."""


@dataclass(frozen=True)
class Search:
    peaks: tuple[Peak, ...]
    """These are the distinct admissible peaks, highest first. There may be none."""
    starts: int


def _to_search_scale(values: np.ndarray) -> np.ndarray:
    scaled = values.copy()
    scaled[..., _LOGS] = np.log(values[..., _LOGS])
    scaled[..., _ODDS] = special.logit(values[..., _ODDS])
    return scaled / _UNITS


def _from_search_scale(scaled: np.ndarray) -> np.ndarray:
    values = scaled * _UNITS
    values[..., _LOGS] = np.exp(values[..., _LOGS])
    values[..., _ODDS] = special.expit(values[..., _ODDS])
    return values


_LIMITS = np.array([BOUNDS[name] for name in Parameters._fields]).T


def climb(surface: Surface, start: Parameters) -> Peak:
    """Run L-BFGS-B from one start. The gradient's points go to the filter in one call."""
    specification, free, step = surface.specification, surface.free, 1e-8
    origin = np.array(start._replace(**specification.fixed), dtype=float)
    origin[free] = origin.clip(*_LIMITS)[free]
    scaled = _to_search_scale(origin)
    offsets = np.vstack([np.zeros(free.size), step * np.eye(free.size)[free]])

    def rows_at(point: np.ndarray) -> np.ndarray:
        scaled[free] = point
        return np.where(free, _from_search_scale(scaled + offsets), origin)

    def loss_and_gradient(point: np.ndarray) -> tuple[float, np.ndarray]:
        losses = -surface.heights(rows_at(point)) / surface.inflation.size
        return losses[0], (losses[1:] - losses[0]) / step

    found = optimize.minimize(
        loss_and_gradient,
        scaled[free],
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(*_to_search_scale(_LIMITS)[:, free]),
        options={"ftol": 1e-13, "gtol": 1e-6, "maxiter": 400, "maxcor": 25},
    )
    parameters = Parameters(*rows_at(found.x)[0].tolist())
    if specification.switching and not specification.random_walk:
        parameters = labelled(parameters)
    return Peak(parameters, float(surface.heights(np.array([parameters]))[0]))


def admissible(peak: Peak, specification: Specification, min_duration: float) -> bool:
    """Reject fleeting regimes, and a variance that has collapsed onto a few observations."""
    p = peak.parameters
    smallest_variance = p.base_variance * min(1.0, p.scale_high) ** 2
    if not np.isfinite(peak.log_likelihood) or smallest_variance < 10 * BOUNDS["base_variance"][0]:
        return False
    return not specification.switching or duration(min(p.stay_high, p.stay_low)) >= min_duration


def _distinct(peaks: Sequence[Peak]) -> list[Peak]:
    distinct: list[Peak] = []
    for peak in sorted(peaks, key=lambda peak: -peak.log_likelihood):
        if distinct and distinct[-1].log_likelihood - peak.log_likelihood < SAME_PEAK:
            distinct[-1] = replace(distinct[-1], starts=distinct[-1].starts + 1)
        else:
            distinct.append(peak)
    return distinct


def search(
    surface: Surface,
    known_starts: Sequence[Parameters],
    settings: MarkovSettings,
    rng: np.random.Generator,
) -> Search:
    """Climb from the known starts and from rounds of random ones, until two agree on the best."""
    specification = surface.specification
    ends = [climb(surface, start) for start in known_starts]
    for _ in range(settings.max_rounds):
        ends += [climb(surface, start) for start in random_starts(surface, settings.starts, rng)]
        peaks = _distinct([e for e in ends if admissible(e, specification, settings.min_duration)])
        if peaks and peaks[0].starts > 1:
            break
    return Search(tuple(peaks), len(ends))

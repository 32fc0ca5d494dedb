"""Metropolis-Hastings with independent proposals.

The proposal is a mixture of Student-t distributions, fitted by importance sampling while the
target moves by degrees from a standard Normal to the posterior. Its tails are heavier than the
posterior's, so no chain is trapped for good. Proposals do not depend on the chain's position,
which lets them be evaluated in batches.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

LogDensity = Callable[[np.ndarray], np.ndarray]
"""This takes points [draw, parameter] to the log posterior of each, up to a constant."""

FREEDOM = 10
COMPONENTS = 6
TEMPERING_DRAWS = 2000
REFINING_DRAWS = 4000
MIN_ROUNDS, MAX_ROUNDS = 6, 16
GOOD_EFFICIENCY = 0.35
"""Refining stops once the effective sample is this share of a round's draws."""
MAX_STAGES = 100
KEPT_SHARE = 0.5
"""Each move towards the posterior keeps this share of the effective sample."""


class NoValidRegion(ValueError):
    """Almost no point tried has any posterior density."""


@dataclass(frozen=True)
class Mixture:
    shares: np.ndarray
    centres: np.ndarray
    roots: np.ndarray
    """These are the Cholesky factors of the components' scale matrices."""

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        component = rng.choice(len(self.shares), count, p=self.shares)
        steps = rng.standard_normal((count, self.centres.shape[1]))
        steps *= np.sqrt(FREEDOM / rng.chisquare(FREEDOM, (count, 1)))
        for number, root in enumerate(self.roots):
            steps[component == number] = steps[component == number] @ root.T
        return self.centres[component] + steps

    def log_parts(self, points: np.ndarray) -> np.ndarray:
        """Return log(share × density) as [component, point], up to a shared constant."""
        standard = (points - self.centres[:, None]) @ np.linalg.inv(self.roots).mT
        distance = np.einsum("cpi,cpi->cp", standard, standard)
        heights = np.log(self.shares) - np.log(self.roots.diagonal(0, 1, 2)).sum(axis=1)
        return heights[:, None] - (FREEDOM + points.shape[1]) / 2 * np.log1p(distance / FREEDOM)

    def log_density(self, points: np.ndarray) -> np.ndarray:
        return np.logaddexp.reduce(self.log_parts(points), axis=0)


def _log_normal(points: np.ndarray) -> np.ndarray:
    return -0.5 * np.sum(points**2, axis=1)


def _effective_size(log_weights: np.ndarray) -> float:
    return float(1 / np.sum(special.softmax(log_weights) ** 2))


def _refit(mixture: Mixture, points: np.ndarray, log_weights: np.ndarray, passes: int) -> Mixture:
    """Refit by weighted EM. Weights are capped, and small components lean on the overall spread."""
    weights = special.softmax(log_weights)
    weights = np.minimum(weights, 1 / np.sqrt(len(weights)) / 4)
    weights /= weights.sum()
    size = points.shape[1]
    overall = np.atleast_2d(np.cov(points.T, aweights=weights, ddof=0)) + 1e-8 * np.eye(size)
    for _ in range(passes):
        responsibilities = weights * (special.softmax(mixture.log_parts(points), axis=0) + 1e-12)
        shares = responsibilities.sum(axis=1)
        responsibilities /= shares[:, None]
        centres = responsibilities @ points
        offsets = points - centres[:, None]
        scatter = (offsets * responsibilities[..., None]).mT @ offsets
        shrinkage = (size / (size + 1 / np.sum(responsibilities**2, axis=1)))[:, None, None]
        roots = np.linalg.cholesky((1 - shrinkage) * scatter + shrinkage * overall)
        shares = np.maximum(shares, 0.02)
        mixture = Mixture(shares / shares.sum(), centres, roots)
    return mixture


def _next_power(base: np.ndarray, tilt: np.ndarray, power: float) -> float:
    wanted = KEPT_SHARE * _effective_size(base + power * tilt)

    def surplus(candidate: float) -> float:
        return _effective_size(base + candidate * tilt) - wanted

    return 1.0 if surplus(1.0) >= 0 else optimize.brentq(surplus, power, 1.0)


def locate(log_density: LogDensity, size: int, rng: np.random.Generator) -> Mixture:
    """Find a rough proposal along Normal^(1 − power) × posterior^power, for power from 0 to 1."""
    mixture = Mixture(np.ones(1), np.zeros((1, size)), np.eye(size)[None])
    power = 0.0
    for _ in range(MAX_STAGES):
        points = mixture.draw(TEMPERING_DRAWS, rng)
        tilt = log_density(points) - _log_normal(points)
        points, tilt = points[np.isfinite(tilt)], tilt[np.isfinite(tilt)]
        if len(points) <= size:
            raise NoValidRegion
        base = _log_normal(points) - mixture.log_density(points)
        power = _next_power(base, tilt, power)
        mixture = _refit(mixture, points, base + power * tilt, passes=1)
        if power == 1:
            break
    centres = (mixture.centres + mixture.draw(COMPONENTS, rng)) / 2
    return Mixture(np.full(COMPONENTS, 1 / COMPONENTS), centres, mixture.roots[[0] * COMPONENTS])


def refine(log_density: LogDensity, mixture: Mixture, rng: np.random.Generator) -> Mixture:
    """Bring a proposal closer to the posterior, in rounds of drawing and refitting."""
    rounds: list[tuple[np.ndarray, np.ndarray]] = []
    for done in range(1, MAX_ROUNDS + 1):
        new = mixture.draw(REFINING_DRAWS, rng)
        # The last three rounds are pooled; earlier ones come from too rough a proposal to help.
        rounds = [*rounds[-2:], (new, log_density(new) - mixture.log_density(new))]
        points, log_weights = (np.concatenate(each) for each in zip(*rounds, strict=True))
        mixture = _refit(mixture, points, log_weights, passes=6)
        efficiency = _effective_size(log_weights[-REFINING_DRAWS:]) / REFINING_DRAWS
        if done >= MIN_ROUNDS and efficiency >= GOOD_EFFICIENCY:
            break
    return mixture


def run_chain(
    log_density: LogDensity, proposal: Mixture, steps: int, rng: np.random.Generator
) -> np.ndarray:
    """Return the chain's position after each step, starting from its first valid proposal."""
    points = proposal.draw(steps, rng)
    log_weights = log_density(points) - proposal.log_density(points)
    acceptance_margins = rng.standard_exponential(steps).tolist()
    weights = log_weights.tolist()
    current = int(np.argmax(np.isfinite(log_weights)))
    visited = []
    for step in range(steps):
        if weights[step] + acceptance_margins[step] > weights[current]:
            current = step
        visited.append(current)
    return points[visited]

"""The convergence gate that every posterior must pass, and the retries that help it to."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.stopping import heed_stop
from macro_assets.inference.diagnostics import diagnose
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.settings import SamplingSettings

MAX_R_HAT = 1.01
ESS_PER_CHAIN = 400
MIN_CHAINS = 4
MAX_DIVERGENT_SHARE = 0.001
MIN_BFMI = 0.3
MAX_STEP_LIMIT_SHARE = 0.01


@dataclass(frozen=True)
class Attempt:
    draws: int
    target_accept: float
    seed: int


@dataclass(frozen=True)
class GatedFit:
    posterior: Posterior
    diagnostics: pd.DataFrame
    """This has r_hat, ess_bulk and ess_tail for each parameter, and each `path[quarter]`."""
    checks: tuple[Check, ...]
    attempt: Attempt

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks if check.blocking)


def diagnostics_table(posterior: Posterior) -> pd.DataFrame:
    blocks = [([name], draws[..., None]) for name, draws in posterior.parameters.items()]
    for name, draws in posterior.paths.items():
        defined = ~np.isnan(draws).all(axis=(0, 1))
        labels = [f"{name}[{period}]" for period in posterior.periods[defined]]
        blocks.append((labels, draws if defined.all() else draws[..., defined]))
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(diagnose, [draws for _, draws in blocks]))
    columns = ("r_hat", "ess_bulk", "ess_tail")
    values = {name: np.concatenate([getattr(each, name) for each in found]) for name in columns}
    return pd.DataFrame(values, index=[label for labels, _ in blocks for label in labels])


def gate_checks(posterior: Posterior, diagnostics: pd.DataFrame) -> tuple[Check, ...]:
    """Check convergence. Each comparison is written so that NaN fails."""
    chains, _ = posterior.shape
    least_ess = ESS_PER_CHAIN * max(chains, MIN_CHAINS)

    def worst(column: str, pick: Callable[[np.ndarray], np.intp]) -> tuple[float, str]:
        place = pick(diagnostics[column].to_numpy())  # argmin and argmax both prefer NaN
        return float(diagnostics[column].iloc[place]), f"worst: {diagnostics.index[place]}"

    r_hat, where = worst("r_hat", np.argmax)
    checks = [
        Check("chains", chains >= MIN_CHAINS, chains, MIN_CHAINS),
        Check("r_hat", r_hat < MAX_R_HAT, r_hat, MAX_R_HAT, where),
    ]
    for column in ("ess_bulk", "ess_tail"):
        ess, where = worst(column, np.argmin)
        checks.append(Check(column, ess >= least_ess, ess, least_ess, where))
    return (*checks, *_sampler_checks(posterior))


def _sampler_checks(posterior: Posterior) -> list[Check]:
    stats, checks = posterior.stats, []
    if "diverging" in stats:
        share = float(np.mean(stats["diverging"]))
        passed = share <= MAX_DIVERGENT_SHARE
        checks.append(Check("divergences", passed, share, MAX_DIVERGENT_SHARE))
    if "energy" in stats and posterior.parameters:
        energy = stats["energy"]
        bfmi = float(np.min(np.mean(np.diff(energy) ** 2, axis=1) / np.var(energy, axis=1)))
        detail = f"BFMI is {bfmi:.2f}. Below {MIN_BFMI}, the sampler may be missing the tails."
        checks.append(Check("bfmi", bfmi >= MIN_BFMI, bfmi, MIN_BFMI, detail, blocking=False))
    if "reached_step_limit" in stats:
        share = float(np.mean(stats["reached_step_limit"]))
        passed = share <= MAX_STEP_LIMIT_SHARE
        detail = f"{share:.1%} of the sampler's trajectories were cut short, which slows it."
        checks.append(Check("tree_depth", passed, share, MAX_STEP_LIMIT_SHARE, detail, False))
    return checks


def sample_until_converged(
    sample: Callable[[Attempt], Posterior],
    settings: SamplingSettings,
    seed: int,
    resume: bool = False,
) -> GatedFit:
    """Sample, then draw more or step more carefully until the gate passes or a cap is reached.

    With `resume`, an attempt at more draws keeps the seed, so that `sample` can carry on.
    """
    attempt: Attempt | None = Attempt(settings.first_draws, settings.target_accept, seed)
    while attempt:
        heed_stop()
        posterior = sample(attempt)
        diagnostics = diagnostics_table(posterior)
        fit = GatedFit(posterior, diagnostics, gate_checks(posterior, diagnostics), attempt)
        attempt = _next_attempt(fit, settings, resume)
    return fit


def _next_attempt(fit: GatedFit, settings: SamplingSettings, resume: bool) -> Attempt | None:
    failed = {check.name: check for check in fit.checks if check.blocking and not check.passed}
    last = fit.attempt
    if not failed or "chains" in failed:
        return None
    if "divergences" in failed:
        if last.target_accept >= settings.max_target_accept:
            return None
        careful = min(1 - (1 - last.target_accept) / 3, settings.max_target_accept)
        return Attempt(last.draws, careful, last.seed + 1)
    if last.draws >= settings.draws_cap:
        return None
    shortfalls = [
        1.25 * check.threshold / check.value
        for check in failed.values()
        if check.name != "r_hat" and check.threshold and check.value and check.value > 0
    ]
    least, seed = (1.25, last.seed) if resume else (1.5, last.seed + 1)
    draws = min(math.ceil(last.draws * max([least, *shortfalls])), settings.draws_cap)
    return Attempt(draws, last.target_accept, seed)

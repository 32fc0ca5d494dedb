"""The fitted outlook, run forward through its own equations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.common.rates import IN_PER_CENT_OF_GDP
from macro_assets.forecasting.accounts import PARTS
from macro_assets.forecasting.forecast import (
    HORIZON,
    LOWEST_CASH_RATE,
    PRODUCTIVITY,
    Forecast,
    Shocks,
    spread_over,
)
from macro_assets.forecasting.inputs import SHOCKED, is_level
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.inference import closed
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.outlook.forward import System, system

_REPORTED = ("output_gap", "neutral_rate", *(x for each in VARIABLES.values() for x in each.paths))
_GROW_WITH_PRODUCTIVITY = {"log_gdp", "log_income", *PARTS}
_UNIT_ROOT = 1 + 1e-4


@dataclass(frozen=True)
class Projection(System):
    """Posterior draws and future shocks, drawn once so that every scenario meets the same ones.

    Its equations have only their causal terms. What the others add is part of the noise.
    """

    noise: closed.Paths

    def paths(
        self,
        cash_rate: Array | None = None,
        shocks: Shocks = None,
        shock_delay: int = 0,
        noisy: bool = True,
    ) -> dict[str, Array]:
        """Simulate every variable, as [draw, quarter], ending at the horizon.

        `cash_rate` is imposed from the next quarter; the rule takes over where it is NaN. `shocks`
        are lasting changes in per cent, named as in SHOCKED, `shock_delay` quarters on. Unless it
        is `noisy` there are no other shocks and no floor, so the result is exactly linear.
        """
        known, noise = dict(self.known), dict(self.noise) if noisy else {}
        if cash_rate is not None:
            past = known["cash_rate"][: -self.horizon]
            past = np.broadcast_to(past, (*np.shape(cash_rate)[:-1], len(past)))
            known["cash_rate"] = np.concatenate([past, cash_rate], axis=-1)
        floors, held = {"cash_rate": LOWEST_CASH_RATE} if noisy else None, {}
        for name, size in (shocks or {}).items():
            if (path := SHOCKED[name]) not in known:
                raise InputError(
                    f"This fit has no {name} to shock. Add that series to the sources, if they "
                    "lack it, with those of spending (docs/data.md), and run `macro run`."
                )
            impulse, first = np.zeros(self.unknown), shock_delay - self.horizon
            if name == IN_PER_CENT_OF_GDP:
                impulse[first] = 100 * np.log1p(size / 100 / self.economy.share(path)[-1])
            else:
                impulse[first] = 100 * np.log1p(size / 100)
            if is_level(path):
                held[path] = impulse.cumsum()
            else:
                noise[path] = noise.get(path, 0.0) + impulse

        def run() -> dict[str, Array]:
            return closed.simulate(self.equations, self.values, known, self.unknown, noise, floors)

        paths = run()
        if not held:
            return paths
        # A level stays that far from where it would have been, whatever its own equation says.
        for path, gap in held.items():
            known[path] = paths[path] + np.pad(gap, (paths[path].shape[1] - len(gap), 0))
        spending = np.diff(run()["log_gdp"] - paths["log_gdp"])[:, -self.unknown :]
        noise["output_gap"] = noise.get("output_gap", 0.0) + self.gap_share[:, None] * spending
        return run()

    @property
    def gap_share(self) -> Array:
        """The share of a surprise in GDP that the fit puts down to the gap, and not to potential.

        No term says what a shock to spending does to the gap at once, so it takes this share too.
        """
        demand = self.sd("output_gap") ** 2
        return demand / (demand + self.values["potential_noise"] ** 2)

    def forecast(
        self, cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
    ) -> Forecast:
        shocks = dict(shocks or {})
        productivity = shocks.pop(PRODUCTIVITY, 0.0)
        paths = self.paths(cash_rate, shocks, shock_delay)
        # It is added afterwards, or the equations would take it for demand, and move jobs.
        for name in paths.keys() & _GROW_WITH_PRODUCTIVITY if productivity else ():
            quarters = np.arange(1 - paths[name].shape[1], 1) + self.horizon - shock_delay
            paths[name] = paths[name] + productivity / 4 * np.maximum(quarters, 0)
        paths["expectations"] = self.economy.anchor[None]
        return Forecast.from_paths(self.origin, paths, self.horizon)

    def explosive_share(self) -> float:
        """Return the share of draws whose dynamics under the policy rule have a root above one."""
        roots = closed.largest_roots(self.equations, self.thinned().values)
        return float(np.mean(roots > _UNIT_ROOT))


def project(
    data: pd.DataFrame, posterior: Posterior, seed: int, horizon: int = HORIZON
) -> Projection:
    """Set the fit up to run forward, using each posterior draw twice, with mirrored shocks."""
    whole = system(data, posterior, np.tile(spread_over(posterior), 2), horizon)
    # Equations that feed no forecast draw last, so that dropping one changes no other's shocks.
    reported = whole.known.keys() & set(_REPORTED)
    feeding = {each.determines for each in closed.behind(whole.equations, reported)}
    in_turn = sorted(whole.equations, key=lambda each: each.determines not in feeding)
    noise = closed.draw_shocks(in_turn, whole.values, whole.unknown, np.random.default_rng(seed))
    causal = whole.causal()
    if correlated := [
        closed.causal(x) for x in whole.equations if not all(term.is_causal for term in x.terms)
    ]:
        noise = _adding_up(whole, noise)
        paths = whole.run(noise)
        for each in correlated:
            behind = closed.shocks_behind(each, whole.values, paths, whole.unknown)
            noise[str(each.determines)] = behind
    return Projection(**vars(causal), noise=noise)


def _adding_up(whole: System, noise: dict[str, Array]) -> dict[str, Array]:
    """Where GDP is out before its parts, move their shocks by the least that gives that GDP."""
    if not (places := whole.gdp_before_its_parts()):
        return noise
    blind = whole.without_gdp(places)
    unseen, few = blind.unseen(), blind.thinned()
    variances = np.array([np.mean(few.sd(x) ** 2) * few.widening(x)[at] ** 2 for x, at in unseen])
    effects = few.responses(unseen)["log_gdp"][..., places].mean(axis=1)
    gain = np.linalg.solve(effects.T * variances @ effects, effects.T * variances)
    misses = whole.known["log_gdp"][places] - blind.run(noise)["log_gdp"][:, places]
    for (name, place), move in zip(unseen, (misses @ gain).T, strict=True):
        noise[name][:, place] += move
    return noise

"""The change in the newest NAIRU and output gap between two vintages, split by cause.

With E(data, quarter) the posterior median and q the old vintage's last quarter:

    method       = E(old data under the new method, q) − E(old data, q)
    revised_data = E(new data cut at q, q) − E(old data under the new method, q)
    new_quarters = E(new data, its last quarter) − E(new data cut at q, q)

The last is split in turn into `hindsight`, what the new quarters say about q, and `movement`
since q.

Every refit runs today's code. So if other code made the new vintage too, it is refitted before the
split, and the way back from that refit to the published number is part of `method`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from macro_assets.inference.diagnostics import diagnose
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.history.refit import RefitMethod, refit
from macro_assets.models.nairu.inputs import FULL_INPUTS

VARIABLES = ("nairu", "output_gap")


@dataclass(frozen=True)
class VintageEstimates:
    """This holds one vintage's NAIRU fit, with the source series and the method behind it."""

    vintage: pd.Period
    sources: Mapping[str, pd.Series]
    method: RefitMethod
    posterior: Posterior
    inputs: pd.DataFrame
    by_todays_code: bool


def compare(old: VintageEstimates, new: VintageEstimates) -> dict[str, pd.DataFrame]:
    """Return rows of `comparisons` and `input_revisions`."""
    old_again, old_inputs = _restated(old, new.method)
    new_again, _ = _restated(new, new.method)
    cut, cut_inputs = refit(new.sources, old.vintage, new.method)
    tables = {
        "comparisons": split(old.posterior, old_again, cut, new_again, new.posterior),
        "input_revisions": input_revisions(old_inputs, cut_inputs),
    }
    return {name: each.assign(previous_vintage=str(old.vintage)) for name, each in tables.items()}


def split(
    old: Posterior, old_again: Posterior, cut: Posterior, new_again: Posterior, new: Posterior
) -> pd.DataFrame:
    """Split the change. Each `_again` is the published posterior if a refit would be the same."""
    fits, parts = (old, old_again, cut, new_again, new), []
    for variable in VARIABLES:
        ends = [each.paths[variable][..., -1] for each in fits]
        looking_back = new_again.paths[variable][..., new_again.periods.get_loc(cut.periods[-1])]
        rows = split_draws(ends, (old_again is not old, new_again is not new), looking_back)
        parts.append(rows.assign(variable=variable))
    return pd.concat(parts, ignore_index=True)


def split_draws(
    ends: Sequence[Array], restated: tuple[bool, bool], looking_back: Array | None = None
) -> pd.DataFrame:
    """Split one figure's draws in the five fits, given whether each `_again` is a refit."""
    start, old_end, cut_end, new_end, end = ends
    moves = {
        "total": [(start, end)],
        "method": list(compress([(start, old_end), (new_end, end)], restated)),
        "revised_data": [(old_end, cut_end)],
        "new_quarters": [(cut_end, new_end)],
    }
    if looking_back is not None:
        moves |= {"hindsight": [(cut_end, looking_back)], "movement": [(looking_back, new_end)]}
    rows = []
    for name, pairs in moves.items():
        origin = np.median(start if name == "method" else pairs[0][0])
        change = sum(np.median(after) - np.median(before) for before, after in pairs)
        error = math.hypot(*(median_error(draws) for pair in pairs for draws in pair))
        rows.append((name, origin, origin + change, change, error))
    columns = ["component", "from_value", "to_value", "change", "monte_carlo_error"]
    return pd.DataFrame(rows, columns=columns)


def _restated(estimates: VintageEstimates, method: RefitMethod) -> tuple[Posterior, pd.DataFrame]:
    """Refit by today's code and this method, but keep the published posterior if no different."""
    if estimates.by_todays_code and estimates.method == method:
        return estimates.posterior, estimates.inputs
    again, inputs = refit(estimates.sources, estimates.vintage, method)
    return (estimates.posterior if has_same_draws(again, estimates.posterior) else again), inputs


def has_same_draws(one: Posterior, other: Posterior) -> bool:
    """Say whether two fits agree, allowing for the single precision of stored paths."""
    ours, theirs = one.paths["nairu"], other.paths["nairu"]
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=0, atol=1e-5)


def median_error(draws: Array) -> float:
    """Return the Monte Carlo error of the median of [chain, draw], taken as nearly Normal."""
    ess = diagnose(draws[..., None]).ess_bulk[0]
    return float(np.sqrt(np.pi / 2 / ess) * draws.std())


def input_revisions(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Rank inputs by revision. GDP is compared in growth, as its level moves with the base year."""
    before, after = (
        frame[list(FULL_INPUTS)].assign(log_gdp=frame["log_gdp"].diff()) for frame in (old, new)
    )
    revisions = (after - before).rename(columns={"log_gdp": "gdp_growth"})
    rms = np.sqrt((revisions**2).mean())
    largest = revisions.abs().idxmax()
    table = pd.DataFrame(
        {
            "rms_revision": rms,
            "relative_revision": rms / before.std().to_numpy(),
            "largest_period": largest.astype(str),
            "largest_revision": [revisions.loc[when, name] for name, when in largest.items()],
        }
    )
    table = table[table["rms_revision"] > 1e-9].sort_values("relative_revision", ascending=False)
    return table.rename_axis("name").reset_index()

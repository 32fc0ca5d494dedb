"""The change in the newest NAIRU and output gap between two vintages, split by cause.

With E(data, quarter) the posterior median and q the old vintage's last quarter:

    method       = E(old data under the new method, q) − E(old data, q)
    revised_data = E(new data cut at q, q) − E(old data under the new method, q)
    new_quarters = E(new data, its last quarter) − E(new data cut at q, q)

The last is split in turn into `hindsight`, what the new quarters say about q, and `movement`
since q.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.inference.diagnostics import diagnose
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.history.refit import Method, refit
from macro_assets.models.nairu.inputs import FULL_INPUTS

VARIABLES = ("nairu", "output_gap")


@dataclass(frozen=True)
class Edition:
    """One vintage's NAIRU fit, with the source series and the method behind it."""

    vintage: pd.Period
    sources: Mapping[str, pd.Series]
    method: Method
    posterior: Posterior
    inputs: pd.DataFrame


def compare(old: Edition, new: Edition) -> dict[str, pd.DataFrame]:
    """Rows of `comparisons` and `input_revisions`."""
    restated, restated_inputs = old.posterior, old.inputs
    if old.method != new.method:
        restated, restated_inputs = refit(old.sources, old.vintage, new.method)
    cut, cut_inputs = refit(new.sources, old.vintage, new.method)
    rows = []
    for variable in VARIABLES:
        first, second, third, last = (
            each.paths[variable][..., -1] for each in (old.posterior, restated, cut, new.posterior)
        )
        fourth = new.posterior.paths[variable][..., new.posterior.periods.get_loc(cut.periods[-1])]
        steps = {
            "total": (first, last),
            "method": (first, second),
            "revised_data": (second, third),
            "new_quarters": (third, last),
            "hindsight": (third, fourth),
            "movement": (fourth, last),
        }
        for name, (before, after) in steps.items():
            same = name == "method" and restated is old.posterior
            error = 0.0 if same else np.hypot(median_error(before), median_error(after))
            start, end = np.median(before), np.median(after)
            rows.append((variable, name, start, end, end - start, error))
    columns = ["variable", "component", "from_value", "to_value", "change", "monte_carlo_error"]
    tables = {
        "comparisons": pd.DataFrame(rows, columns=columns),
        "input_revisions": input_revisions(restated_inputs, cut_inputs),
    }
    return {name: each.assign(previous_vintage=str(old.vintage)) for name, each in tables.items()}


def median_error(draws: Array) -> float:
    """Monte Carlo standard error of the median of [chain, draw], taking it as nearly Normal."""
    ess = diagnose(draws[..., None]).ess_bulk[0]
    return float(np.sqrt(np.pi / 2 / ess) * draws.std())


def input_revisions(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Most revised first. GDP is compared in growth, as its level moves with each new base year."""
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

"""The step that refits the outlook to show how uncertain its neutral rate really is."""

from dataclasses import replace

import pandas as pd

from macro_assets.engine.fitting import GATE
from macro_assets.engine.step import Context, Step
from macro_assets.inference.seeds import derive_seed
from macro_assets.inference.summaries import path_rows
from macro_assets.models.outlook.sensitivity import alternatives
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.warehouse.records import Result

NAME = "neutral_rate_sensitivity"
_SHARE_OF_DRAWS = 0.7
"""Of the main fit's, at the first attempt. The gate is the same, and draws more if need be."""


def _run(context: Context) -> Result:
    from macro_assets.inference.fitting import fit  # imports Numba

    record, sampling = context.records["outlook"], context.settings["sampling"]
    if record.posterior is None:
        return Result()
    settings = OutlookSettings.model_validate(record.recipe.settings["outlook"])
    fewer = {"draws": int(_SHARE_OF_DRAWS * sampling.draws), "max_draws": sampling.draws_cap}
    data, seed = context.model_inputs("outlook"), context.seed(NAME)
    published = context.table("outlook", "estimates").query("variable == 'neutral_rate'")
    rows, gates = [published.assign(assumption="published")], []
    for name, model in alternatives(data, settings).items():
        own_seed = derive_seed(seed, name, context.vintage)
        found = fit(model, sampling.model_copy(update=fewer), own_seed, resume=True)
        gates += [replace(x, detail=f"{name}; {x.detail}") for x in found.checks]
        draws = found.posterior.pooled_paths()["neutral_rate"]
        rows.append(path_rows("outlook", "neutral_rate", draws, data.index).assign(assumption=name))
    # One check of each name: a failed one if there is any.
    worst = {check.name: check for check in sorted(gates, key=lambda check: not check.passed)}
    columns = ["assumption", "period", "median", "hdi_low", "hdi_high"]
    return Result({NAME: pd.concat(rows)[columns]}, tuple(worst.values()))


STEP = Step(
    NAME,
    "The neutral rate refitted without the bond yield, and with half and double its step size.",
    _run,
    group="outlook",
    part="analysis",
    inputs=("outlook",),
    settings=("sampling",),
    checks=GATE,
    slow=True,
    frees_gil=True,
)

"""A trial of settings, as `macro update --dry-run` prints it."""

from collections.abc import Iterator

import numpy as np

from macro_assets.editions.trial import BASELINE, PUBLISHED, TRIED, Trial
from macro_assets.report.blocks import Table
from macro_assets.report.wording import listed
from macro_assets.topics.side_by_side import estimate_table, forecast_table, interval_table

_MOVED_SDS, _MOST_MOVED = 0.5, 8
_NOTE = (
    "Pooled, with the cash rate following the model. A refit alone moves a median by a few "
    "hundredths, which is Monte Carlo error."
)


def trial_lines(trial: Trial) -> Iterator[str | Table]:
    rows = trial.forecasts.reset_index().astype({"period": str})
    versions = {name: rows[rows["version"] == name] for name in (PUBLISHED, BASELINE, TRIED)}
    labels = {PUBLISHED: f"Edition {trial.edition}", BASELINE: "Published settings", TRIED: "Tried"}
    yield f"\nTRIAL of the settings under {listed(f'[{name}]' for name in sorted(trial.settings))}."
    published, baseline = versions[PUBLISHED], versions[BASELINE]
    if len(published) == len(baseline) and np.allclose(published["median"], baseline["median"]):
        del versions[BASELINE]
    else:
        yield "The answer would move without them, so differences are from the published settings."
    yield from (f"Warning: {each}" for each in trial.warnings)
    shown = {labels[name]: each for name, each in versions.items() if len(each)}
    if (parameters := _parameter_table(trial)).rows:
        yield parameters
    yield estimate_table("Trial", shown, trial.fitted_to)
    yield forecast_table("Trial", shown, trial.fitted_to, _NOTE)
    yield "`macro run` with these settings would publish them. `macro update` does not apply them."


def _parameter_table(trial: Trial) -> Table:
    """List the parameters that the settings name, and then those that moved furthest."""
    rows = trial.parameters.set_index(
        trial.parameters["model"] + ": " + trial.parameters["parameter"]
    )
    before, after = (rows[rows["version"] == name] for name in (BASELINE, TRIED))
    named = [
        f"{model}: {name}"
        for model, section in trial.settings.items()
        for name in (*section.get("priors", ()), *section.get("fixed", ()))
    ]
    moves = ((after["median"] - before["median"]).abs() / before["sd"]).nlargest(_MOST_MOVED)
    shown = {name: name for name in (*named, *moves.index[moves > _MOVED_SDS])}
    title = "Trial: the parameters that you set, and those that moved most"
    return interval_table(title, {"Published settings": before, "Tried": after}, shown, 3)

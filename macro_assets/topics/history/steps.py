"""Why the estimates moved since the previous vintage."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.engine.code.version import libraries
from macro_assets.engine.step import Context, Step
from macro_assets.inference.settings import Overrides, SamplingSettings
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.sources.catalog import BY_NAME
from macro_assets.topics import model_registry
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import published_vintages, read_manifest
from macro_assets.warehouse.origins import by_older_code, is_whole, lineage
from macro_assets.warehouse.records import Record, Result
from macro_assets.warehouse.store import Store

if TYPE_CHECKING:
    from macro_assets.models.history.comparison import VintageEstimates

_INPUTS = ("nairu", "expectations_target", *BY_NAME)
_MODELS = {"nairu": ("NAIRU", _INPUTS), "outlook": ("outlook", ("outlook", *BY_NAME))}
"""What each is called, and what comparing it reads."""


def published_context(folder: Folder, vintage: str, model: str = "nairu") -> Context:
    """Gather what a comparison reads of a published vintage."""
    manifest = read_manifest(folder, vintage)
    if manifest is None:
        listed = ", ".join(published_vintages(folder)) or "none"
        raise InputError(
            f"Vintage {vintage} is not published (published: {listed}). `macro backfill` builds it."
        )
    (label, inputs), fit = _MODELS[model], manifest.results.get(model)
    if fit is None or fit.record.posterior is None or fit.stale_reason:
        reason = fit and fit.stale_reason
        state = f"is stale: {reason}" if reason else "has not been estimated"
        raise InputError(f"The {label} of {vintage} {state}. Run `macro run --vintage {vintage}`.")
    records = {name: manifest.results[name].record for name in inputs if name in manifest.results}
    return Context(Store(folder, vintage), records, {})


def _estimates_of(context: Context) -> "VintageEstimates":
    from macro_assets.models.history.comparison import VintageEstimates  # imports Numba
    from macro_assets.models.history.refit import RefitMethod

    records: Mapping[str, Record] = context.records
    recipe, expectations = records["nairu"].recipe, records["expectations_target"].recipe
    method = RefitMethod(
        Overrides.model_validate(expectations.settings["expectations.target"]),
        SamplingSettings.model_validate(expectations.settings["sampling"]),
        NairuSettings.model_validate(recipe.settings["nairu"]),
        SamplingSettings.model_validate(recipe.settings["sampling"]),
    )
    sources = {name: context.series(name) for name in BY_NAME if name in records}
    posterior, inputs = context.posterior("nairu"), context.model_inputs("nairu")
    return VintageEstimates(
        context.vintage, sources, method, posterior, inputs, by_todays_code(context, "nairu")
    )


def by_todays_code(context: Context, model: str) -> bool:
    """Tell whether a refit would run the code and libraries that made the model."""
    manifest = read_manifest(context.store.folder, context.store.vintage)
    published = manifest.records if manifest else {}
    # In a run, this vintage's results are not published yet.
    known = published if published.get(model) == context.records[model] else {}
    behind = lineage(known or context.store.records(), model)
    return is_whole(behind) and all(
        not by_older_code(each, model_registry().present) and each.libraries == libraries()
        for each in behind
        if each.recipe.inputs
    )


def compare_contexts(old: Context, new: Context) -> dict[str, pd.DataFrame]:
    from macro_assets.models.history.comparison import compare

    return compare(_estimates_of(old), _estimates_of(new))


def previous_context(store: Store, model: str) -> Context | None:
    try:
        return published_context(store.folder, str(pd.Period(store.vintage) - 1), model)
    except InputError:
        return None


def previous_versions(previous: Context | None) -> dict[str, str]:
    return {name: each.data_version for name, each in previous.records.items()} if previous else {}


def _run(context: Context) -> Result:
    previous = previous_context(context.store, "nairu")
    return Result(compare_contexts(previous, context)) if previous else Result()


STEPS = (
    Step(
        "comparison",
        "The change since the previous vintage, split into revised data and the new quarter. Empty "
        "if that vintage has no current NAIRU.",
        _run,
        group="analysis",
        part="history",
        inputs=_INPUTS,
        elsewhere=lambda store: previous_versions(previous_context(store, "nairu")),
    ),
)

"""Running a step, or reusing its result when nothing that it depends on has changed."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from pydantic_core import to_jsonable_python

from macro_assets.common.checks import Check
from macro_assets.common.errors import InputError, MacroError
from macro_assets.engine.code.version import code_version, libraries
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.name_conflicts import reason_to_stand_aside
from macro_assets.engine.registry import Registry
from macro_assets.engine.settings import CoreSettings
from macro_assets.engine.step import Context, Step, setting_at
from macro_assets.engine.threads import one_blas_thread
from macro_assets.engine.topic import Variants
from macro_assets.engine.waiting import reason_to_wait
from macro_assets.sources.catalog import CATALOG
from macro_assets.sources.spans import period_code
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.records import Recipe, Record, Result
from macro_assets.warehouse.schema import UNIT
from macro_assets.warehouse.store import Store

_MONTHLY = frozenset(spec.name for spec in CATALOG if period_code(spec.frequency) == "M")


@dataclass(frozen=True)
class StepOutcome:
    record: Record
    reused: bool


def run_step(step: Step, store: Store, settings: CoreSettings, registry: Registry) -> StepOutcome:
    if empty := stand_aside_or_wait(step, store, settings, registry):
        return StepOutcome(empty, reused=False)
    records = {name: _usable_input(step, store, name) for name in step.upstream}
    chosen = {path: setting_at(settings, path) for path in step.settings}
    elsewhere = step.elsewhere(store) if step.elsewhere else {}
    recipe = recipe_for(step, records, settings).model_copy(update={"elsewhere": elsewhere})
    if not step.after and (earlier := _reusable(step, store, recipe)):
        return StepOutcome(store.put(earlier), reused=True)
    context, started = Context(store, records, chosen, monthly=_MONTHLY), time.monotonic()
    if step.slow:
        progress.debug("Fitting %s", step.name)
    try:
        with one_blas_thread():
            result = _with_known_units(step, step.run(context), registry)
        record = save_result(store, step.name, result, recipe, registry, context.used_seed)
    except Exception as error:
        save_failure(store, step.name, recipe, error)
        raise
    if step.slow:
        verdict = "passed" if record.passed else "FAILED"
        progress.info("%s: %s in %.1f s", step.name, verdict, time.monotonic() - started)
    return StepOutcome(record, reused=False)


def stand_aside_or_wait(
    step: Step, store: Store, settings: CoreSettings, registry: Registry
) -> Record | None:
    """Store and return an empty result, if a variant has the step's name or a series is late."""
    inputs = filter(None, map(store.record, step.inputs))
    mark = reason_to_stand_aside(step, store, settings, registry) or reason_to_wait(step, inputs)
    if mark is None:
        return None
    recipe = Recipe(inputs={}, settings={}, code_version=code_version(step.run))
    return save_result(store, step.name, Result(checks=(mark,)), recipe, registry)


def recipe_for(
    step: Step, records: Mapping[str, Record], settings: CoreSettings, code: str | None = None
) -> Recipe:
    return Recipe(
        inputs={name: records[name].data_version for name in step.inputs},
        settings=to_jsonable_python({path: setting_at(settings, path) for path in step.settings}),
        code_version=code or code_version(step.run),
    )


def save_result(
    store: Store,
    asset: str,
    result: Result,
    recipe: Recipe,
    registry: Registry,
    seed: int | None = None,
) -> Record:
    return store.save(asset, result, recipe, seed, registry.schema, libraries())


def save_failure(store: Store, asset: str, recipe: Recipe, error: Exception) -> Record:
    cause = str(error) if isinstance(error, MacroError) else f"{type(error).__name__}: {error}"
    checks = (Check("completed", False, detail=cause),)
    failure = Record(
        asset=asset, vintage=store.vintage, recipe=recipe, checks=checks, completed=False
    )
    with suppress(OSError):
        store.put(failure)
    return failure


def run_variant(
    family: Variants, name: str, store: Store, settings: CoreSettings, registry: Registry
) -> Iterator[Record]:
    """Run a variant's steps and yield each record, for as long as the caller reads on."""
    for built_in in registry.holders(name):
        run_step(built_in, store, settings, registry)  # it stands aside, and so frees the name
    for step in family.steps(name):
        yield run_step(step, store, settings, registry).record


def save_sources(store: Store, result: Result, registry: Registry) -> Record:
    """Store the result for the source files, which comes from intake and not from a step."""
    recipe = Recipe(inputs={}, settings={}, code_version=str(registry.code_version(SOURCE_ASSET)))
    return save_result(store, SOURCE_ASSET, result, recipe, registry)


def _with_known_units(step: Step, result: Result, registry: Registry) -> Result:
    schema, unknown = registry.schema, set()
    for name, rows in result.tables.items():
        if len(rows) and name in schema.tables and UNIT in schema.tables[name].columns:
            unknown |= set(rows["variable"]) - schema.units.keys()
    if not unknown:
        return result
    fault = f"{step.name} publishes {', '.join(sorted(unknown))}, for which no unit is declared."
    if topic := registry.topic_of(step.name):
        raise MacroError(f"{fault} Add each to the variables of the topic {topic.name}.")
    notice = f"{fault} The unit is left empty until the step has a topic; see docs/extending.md."
    return replace(result, notices=(*result.notices, notice))


def _usable_input(step: Step, store: Store, name: str) -> Record:
    record = store.record(name)
    if record is None:
        raise InputError(
            f"{step.name} needs {name}, which vintage {store.vintage} lacks. Run it first."
        )
    if not record.passed:
        raise MacroError(f"{step.name} was not built, because {name} failed its checks.")
    return record


def _reusable(step: Step, store: Store, recipe: Recipe) -> Record | None:
    """Return the newest attempt, or else the published result, if it has this recipe."""

    def fits(record: Record | None) -> bool:
        if record is None or not record.completed or record.stood_aside or record.waits_for:
            return False
        return record.recipe == recipe and store.is_intact(record)

    newest = store.record(step.name)
    if fits(newest):
        return newest
    manifest = read_manifest(store.folder, store.vintage) if newest and step.slow else None
    published = manifest.results.get(step.name) if manifest else None
    return published.record if published and fits(published.record) else None

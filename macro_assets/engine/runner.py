"""Running a step, or reusing its result when nothing that it depends on has changed."""

import hashlib
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from pydantic_core import to_jsonable_python

import macro_assets
from macro_assets.common.checks import Check
from macro_assets.common.errors import InputError, MacroError
from macro_assets.engine.registry import Registry
from macro_assets.engine.settings import CoreSettings
from macro_assets.engine.step import Context, Step, setting_at
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.records import Recipe, Record, Result
from macro_assets.warehouse.schema import UNIT
from macro_assets.warehouse.store import Store

# Readers and downloads are left out: a change in what they yield changes the data versions.
_CODE_BEHIND_RESULTS = (
    "common/*.py",
    "sources/*.py",
    "transforms/*.py",
    "inference/**/*.py",
    "models/**/*.py",
    "engine/*.py",
    "topics/**/*.py",
)


@dataclass(frozen=True)
class Outcome:
    record: Record
    reused: bool


@cache
def code_version() -> str:
    package, checksum = Path(macro_assets.__file__).parent, hashlib.sha256()
    for pattern in _CODE_BEHIND_RESULTS:
        for path in sorted(package.glob(pattern)):
            checksum.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{macro_assets.__version__}+{checksum.hexdigest()[:12]}"


def run_step(step: Step, store: Store, settings: CoreSettings, registry: Registry) -> Outcome:
    records = {name: _usable_input(step, store, name) for name in step.upstream}
    chosen = {path: setting_at(settings, path) for path in step.settings}
    recipe = Recipe(
        inputs={name: records[name].data_version for name in step.inputs},
        settings=to_jsonable_python(chosen),
        code_version=code_version(),
        elsewhere=step.elsewhere(store) if step.elsewhere else {},
    )
    if not step.after and (earlier := _reusable(step, store, recipe)):
        return Outcome(store.put(earlier), reused=True)
    context, started = Context(store, records, chosen), time.monotonic()
    if step.slow:
        progress.debug("Fitting %s", step.name)
    try:
        result = _with_known_units(step, step.run(context), registry)
        record = store.save(step.name, result, recipe, context.used_seed, registry.schema)
    except Exception as error:
        cause = str(error) if isinstance(error, MacroError) else f"{type(error).__name__}: {error}"
        checks = (Check("completed", False, detail=cause),)
        with suppress(OSError):
            store.put(
                Record(
                    asset=step.name,
                    vintage=store.vintage,
                    recipe=recipe,
                    checks=checks,
                    completed=False,
                )
            )
        raise
    if step.slow:
        verdict = "passed" if record.passed else "FAILED"
        progress.info("%s: %s in %.1f s", step.name, verdict, time.monotonic() - started)
    return Outcome(record, reused=False)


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
    """The newest attempt or, if that was a detour, the published result."""

    def fits(record: Record | None) -> bool:
        return bool(
            record and record.completed and record.recipe == recipe and store.is_intact(record)
        )

    newest = store.record(step.name)
    if fits(newest):
        return newest
    manifest = read_manifest(store.folder, store.vintage) if newest and step.slow else None
    published = manifest.results.get(step.name) if manifest else None
    return published.record if published and fits(published.record) else None

"""What a run publishes, and which of its settings it can apply.

Anyone may materialise an asset in the UI to try something. That must not be published by some
later run that had nothing to do with it.
"""

from collections.abc import Collection

import dagster as dg
from pydantic_core import to_jsonable_python

from macro_assets.common.errors import InputError
from macro_assets.engine.step import setting_at
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.updating import UPDATE_ASSETS
from macro_assets.record.steps import NAME as RECORD
from macro_assets.registry import Settings
from macro_assets.warehouse.store import Store

WAREHOUSE, REPORT, BRIEF = PUBLISHING = "warehouse", "report", "brief"
REASON_TAG = "macro/reason"
"""A sensor or the schedule asked for a run that has this tag."""
PUBLISHES_TAG = "macro/publishes"
"""A run with this tag publishes the assets that it lists, and no others."""
SCORING_TAG = "macro/scoring"
"""A run puts its own ID here when only the record is left. A re-execution inherits the tag."""
_OF_PUBLISHED_FITS = {*UPDATE_ASSETS, RECORD}


def is_scoring(run: dg.DagsterRun) -> bool:
    return run.tags.get(SCORING_TAG) == run.run_id


def planned_assets(instance: dg.DagsterInstance, run: dg.DagsterRun) -> set[str]:
    return _assets_in(instance, run, dg.DagsterEventType.ASSET_MATERIALIZATION_PLANNED)


def _assets_in(
    instance: dg.DagsterInstance, run: dg.DagsterRun, kind: dg.DagsterEventType
) -> set[str]:
    """A re-execution carries on the work of the runs before it, so their events count too."""
    group = instance.get_run_group(run.run_id) if run.root_run_id else None
    runs = group[1] if group else [run]
    events = (x.get_dagster_event() for each in runs for x in instance.all_logs(each.run_id, kind))
    return {each.asset_key.to_user_string() for each in events if each.asset_key}


def assets_to_publish(instance: dg.DagsterInstance, run_id: str, store: Store) -> set[str] | None:
    """Return what the run has built or failed to build so far, or None for all that is stored.

    A person who builds on an unpublished result publishes that too. The daemon never does.
    """
    run = instance.get_run_by_id(run_id)
    if run is None:
        return None
    if PUBLISHES_TAG in run.tags:
        return set(run.tags[PUBLISHES_TAG].split(","))
    if is_scoring(run):  # it has let other runs use the vintage, and their work is not its own
        return {name for name in REGISTRY.upstream if RECORD in REGISTRY.with_upstream([name])}
    if not (planned := planned_assets(instance, run) - set(PUBLISHING)):
        return None
    built = _assets_in(instance, run, dg.DagsterEventType.ASSET_MATERIALIZATION)
    failed = {REGISTRY.asset_of(name) for name, x in store.records().items() if not x.passed}
    tried = built | (failed & planned)
    if REASON_TAG in run.tags:
        return tried
    return tried.union(REGISTRY.with_upstream(built - _OF_PUBLISHED_FITS))


def require_settings_applied(
    planned: Collection[str], store: Store, settings: Settings, defaults: Settings
) -> None:
    """Refuse a setting that belongs to an input which is not in the run, and was built without it.

    That matters if the launchpad changed it, or if a step of the run would record it as its own.
    """
    steps = (x for name, x in REGISTRY.steps.items() if name in planned and name != RECORD)
    ours = {path for step in steps for path in step.settings}
    left_out = set(REGISTRY.with_upstream(planned)) - set(planned)
    for name, record in store.records(left_out).items():
        for path, applied in record.recipe.settings.items():
            if name not in REGISTRY.steps or path not in REGISTRY.steps[name].settings:
                continue
            asked, section = setting_at(settings, path), path.partition(".")[0]
            if section == "sampling" or to_jsonable_python(asked) == applied:
                continue
            if ours & {path, section} or asked != setting_at(defaults, path):
                raise InputError(
                    f"This run cannot apply its setting {path}, which belongs to {name}. Include "
                    f"{name} and the assets after it, or leave the setting as {name} was built."
                )

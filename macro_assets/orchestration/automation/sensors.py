"""The release sensor, the drop folder sensor and the record's sensor."""

import json
from collections.abc import Callable, Sequence
from datetime import datetime
from textwrap import shorten

import dagster as dg

from macro_assets.common.errors import InputError, MacroError, as_macro_error
from macro_assets.editions.archive import current_edition
from macro_assets.engine.watch.release_status import release_status
from macro_assets.engine.watch.state import Note, save_note
from macro_assets.orchestration.automation import drop_folder, freshness
from macro_assets.orchestration.automation.record import record_decisions
from macro_assets.orchestration.automation.releases import release_decisions
from macro_assets.orchestration.automation.runs import Decision
from macro_assets.orchestration.automation.updates import update_decisions
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.jobs import OUTLOOK_JOB, RECORD_JOB, UPDATE_JOB
from macro_assets.registry import Settings, load_settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import digest

Clock = Callable[[], datetime]
RELEASE_SENSOR, DROP_SENSOR, RECORD_SENSOR = "abs_releases", "drop_folder", "track_record"
SIMULATED = "This warehouse holds simulated data, which nothing updates."


def poll_seconds(folder: Folder, settings: Settings | None) -> int:
    """Return the one setting that Dagster needs when it loads the definitions."""
    try:
        return (settings or load_settings(warehouse=folder.root)).watch.poll_seconds
    except InputError:  # each tick names the fault, and works again once the file is mended
        return Settings().watch.poll_seconds


def release_sensor(folder: Folder, settings: Settings | None, clock: Clock) -> dg.SensorDefinition:
    @dg.sensor(
        name=RELEASE_SENSOR,
        jobs=[UPDATE_JOB, OUTLOOK_JOB],
        minimum_interval_seconds=poll_seconds(folder, settings),
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Builds each new vintage once the ABS has released all that it needs, "
        "refreshes the newest when a later release adds to it, and updates its outlook with each "
        "Labour Force, CPI and cash rate decision.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
        if folder.is_simulated():
            return dg.SkipReason(SIMULATED)
        current = settings or load_settings(warehouse=folder.root)
        if not current.watch.releases:
            return dg.SkipReason("releases is false under [watch] in the settings.")
        from macro_assets.engine.watch.observe import observe  # slow to import

        now = clock()
        try:
            watch = observe(folder, REGISTRY.schema, current.live, current.watch, now)
            view = release_status(folder, watch)
            decisions = release_decisions(context.instance, folder, view, current.watch, now)
            if not any(each.request for each in decisions):
                decisions += update_decisions(context.instance, folder, view.watch, current, now)
        except (MacroError, OSError) as error:
            save_note(folder, Note(RELEASE_SENSOR, now, str(as_macro_error(error))))
            raise
        decisions += [*map(Decision, view.problems()), *_current(folder)]
        checks = {
            release.key: freshness.evaluate(release, view, current.watch, now)
            for release in freshness.CHECK_KEYS
        }
        # The cursor holds the verdicts, so that each is recorded when it changes.
        reported = _stored_verdicts(context.cursor)
        changed = [check for key, check in checks.items() if reported.get(key) != check.passed]
        verdicts = json.dumps({key: check.passed for key, check in checks.items()})
        return _result(folder, RELEASE_SENSOR, now, decisions, verdicts, changed)

    return sensor


def drop_sensor(folder: Folder, settings: Settings | None, clock: Clock) -> dg.SensorDefinition:
    @dg.sensor(
        name=DROP_SENSOR,
        jobs=[UPDATE_JOB, OUTLOOK_JOB],
        minimum_interval_seconds=poll_seconds(folder, settings),
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Builds the vintage that the drop folder's files support, once they settle, "
        "and updates its outlook with any later figures.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
        if folder.is_simulated():
            return dg.SkipReason(SIMULATED)
        current = settings or load_settings(warehouse=folder.root)
        if not current.watch.drop_folder:
            return dg.SkipReason("Name a drop_folder under [watch] in the settings.")
        now = clock()
        try:
            state = drop_folder.load_state(folder) if context.cursor else None  # a reset rereads
            decisions, warnings = drop_folder.drop_decisions(
                context.instance, folder, current, state, now
            )
        except InputError as error:
            decisions, warnings = [], [str(error)]
        except (MacroError, OSError) as error:
            save_note(folder, Note(DROP_SENSOR, now, str(as_macro_error(error))))
            raise
        # The cursor heads the sensor's page, and the check is recorded whenever it changes.
        first = f"WARNING: {shorten(warnings[0], 160)}" if warnings else "No warnings"
        cursor = f"{first} ({digest(warnings)[:8]})"
        checks = [drop_folder.evaluate(warnings)] if cursor != context.cursor else []
        said = [*(Decision(f"Warning: {each}") for each in warnings), *decisions]
        return _result(folder, DROP_SENSOR, now, [*said, *_current(folder)], cursor, checks)

    return sensor


def record_sensor(folder: Folder, settings: Settings | None, clock: Clock) -> dg.SensorDefinition:
    @dg.sensor(
        name=RECORD_SENSOR,
        job=RECORD_JOB,
        minimum_interval_seconds=poll_seconds(folder, settings),
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Once the warehouse has a track record, builds it for each newer vintage.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
        if folder.is_simulated():
            return dg.SkipReason(SIMULATED)
        current = settings or load_settings(warehouse=folder.root)
        now = clock()
        if decisions := record_decisions(context.instance, folder, current.watch, now):
            return _result(folder, RECORD_SENSOR, now, decisions, None)
        return dg.SkipReason("There is no track record to keep up. `macro record` starts one.")

    return sensor


def _stored_verdicts(cursor: str | None) -> dict[str, bool]:
    try:
        return dict(json.loads(cursor or "{}"))
    except (ValueError, TypeError):  # a cursor can be edited in the UI
        return {}


def _current(folder: Folder) -> list[Decision]:
    edition = current_edition(folder)
    return [Decision(f"Edition {edition.number} is current.")] if edition else []


def _result(
    folder: Folder,
    sensor: str,
    now: datetime,
    decisions: Sequence[Decision],
    cursor: str | None,
    checks: Sequence[dg.AssetCheckEvaluation] = (),
) -> dg.SensorResult:
    """Send the decisions to the UI and, through a note, to `macro status`."""
    text = "\n".join(decision.text for decision in decisions) or "The ABS is still being read."
    save_note(folder, Note(sensor, now, text))
    requests = [decision.request for decision in decisions if decision.request]
    return dg.SensorResult(
        run_requests=requests,
        skip_reason=None if requests else text,
        cursor=cursor,
        asset_events=list(checks),
    )

"""A command makes its edition before Dagster has started. A short run then shows it in the UI."""

import uuid

import dagster as dg

from macro_assets.common.errors import MacroError
from macro_assets.editions.archive import last_number
from macro_assets.editions.assets import EDITION_STEPS
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.orchestration.assets import VINTAGES, check_result, failure
from macro_assets.orchestration.edition_assets import (
    announce,
    edition_assets,
    report_earlier_editions,
    stage_result,
)
from macro_assets.orchestration.event_log import pooled_event_log
from macro_assets.orchestration.failures import failures_in
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.instance import open_instance, plain_history_errors
from macro_assets.orchestration.jobs import COMMAND_LINE_TAGS, OUTLOOK_JOB, QUIET
from macro_assets.orchestration.lost_runs import alive
from macro_assets.orchestration.outputs import Outputs
from macro_assets.orchestration.overviews import show_newest_vintage
from macro_assets.orchestration.publishing_assets import (
    Events,
    brief_events,
    report_asset,
    report_events,
    warehouse_asset,
    warehouse_events,
)
from macro_assets.orchestration.today import today_metadata
from macro_assets.orchestration.updating import Updated
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.store import Store

_ASSETS = (edition_assets, warehouse_asset, report_asset)


def record_update(published: EditionSnapshot, done: Updated, outputs: Outputs) -> None:
    folder, vintage, run_id = published.folder, published.vintage, str(uuid.uuid4())

    @dg.multi_asset(
        specs=[spec for each in _ASSETS for spec in each.specs],
        check_specs=[spec for each in _ASSETS for spec in each.check_specs],
        can_subset=True,
    )
    def update(context: dg.AssetExecutionContext) -> Events:
        today = today_metadata(published, outputs.brief)
        for record in done.records.values():
            if record.passed:
                yield stage_result(Store(folder, vintage), record, today)
            for check in REGISTRY.steps[record.asset].checks:
                yield check_result(record.asset, check, record)
        announce(context, folder, done)
        if manifest := read_manifest(folder, vintage):
            yield from warehouse_events(folder, manifest)
        yield from report_events(published, outputs)
        yield from brief_events(published, outputs)
        if failed := failures_in(done.records, EDITION_STEPS):
            raise failure(MacroError("\n".join(each.message for each in failed)))

    definitions = dg.Definitions([update], jobs=[dg.define_asset_job(OUTLOOK_JOB.name)])
    job = definitions.resolve_job_def(OUTLOOK_JOB.name)
    with (
        plain_history_errors(folder),
        open_instance(folder) as instance,
        pooled_event_log(instance),
    ):
        instance.add_dynamic_partitions(str(VINTAGES.name), [vintage])
        report_earlier_editions(
            instance, folder, done.edition.number - 1 if done.edition else last_number(folder)
        )
        with alive(folder, run_id):
            job.execute_in_process(
                QUIET,
                instance,
                vintage,
                raise_on_error=False,
                tags=COMMAND_LINE_TAGS,
                run_id=run_id,
            )
        show_newest_vintage(instance, folder)

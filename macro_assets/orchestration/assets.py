"""Steps as Dagster assets."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import dagster as dg

from macro_assets.common.errors import MacroError, as_macro_error
from macro_assets.engine.code.version import code_version, release_version
from macro_assets.engine.runner import StepOutcome
from macro_assets.engine.step import AssetCheck, Step
from macro_assets.orchestration.background_fits import background_fits_of
from macro_assets.orchestration.failures import describe_failure
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.metadata import describe
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.registry import Settings
from macro_assets.warehouse.records import Record, digest
from macro_assets.warehouse.store import Store

VINTAGES = dg.DynamicPartitionsDefinition(name="vintage")
SAMPLING_POOL = "sampling"


def failure(error: MacroError) -> dg.Failure:
    return dg.Failure(str(error), {"exit_code": error.exit_code}, allow_retries=False)


@contextmanager
def plain_failures() -> Iterator[None]:
    """Errors meant for the user reach the UI and the command line as their message alone."""
    try:
        yield
    except (MacroError, OSError) as error:
        raise failure(as_macro_error(error)) from None


def asset_spec(
    name: str, description: str, group: str, deps: Sequence[str], **more: Any
) -> dg.AssetSpec:
    return dg.AssetSpec(
        name,
        description=description,
        group_name=group,
        deps=deps,
        partitions_def=VINTAGES,
        code_version=_code_version(name),
        skippable=True,
        **more,
    )


def _code_version(asset: str) -> str:
    """That of its step, of its variants' steps, or for publishing that of the whole package."""
    for family in REGISTRY.families:
        if family.asset == asset:
            return digest([code_version(step.run) for step in family.steps("any")])[:12]
    return REGISTRY.code_version(asset) or release_version()


def check_spec(asset: str, check: AssetCheck) -> dg.AssetCheckSpec:
    """Without the partitions, one vintage's pass would clear another's failure."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Specifying a partitions_def on an AssetCheckSpec")
        return dg.AssetCheckSpec(
            check.name,
            asset=asset,
            description=check.description,
            blocking=check.blocking,
            partitions_def=VINTAGES,
        )


def materialised(store: Store, outcome: StepOutcome) -> dg.MaterializeResult:
    record = outcome.record
    return dg.MaterializeResult(
        asset_key=record.asset,
        data_version=dg.DataVersion(record.data_version),
        metadata={**describe(store, record), "reused": outcome.reused},
    )


def check_result(asset: str, check: AssetCheck, record: Record) -> dg.AssetCheckResult:
    covered = [each for each in record.checks if each.name in (check.covers or [check.name])]
    failed = [each for each in covered if not each.passed]
    is_error = any(each.blocking for each in failed or covered)
    return dg.AssetCheckResult(
        asset_key=asset,
        check_name=check.name,
        passed=not failed,
        severity=dg.AssetCheckSeverity.ERROR if is_error else dg.AssetCheckSeverity.WARN,
        description="; ".join(each.describe() for each in failed)
        or (None if covered else "Does not apply to this result."),
        metadata={each.name: each.passed if each.value is None else each.value for each in covered},
    )


def step_assets(steps: Sequence[Step]) -> list[dg.AssetsDefinition]:
    batches: dict[str, list[Step]] = {}
    for step in steps:
        batches.setdefault(step.batch or step.name, []).append(step)
    return [batch_asset(name, members) for name, members in batches.items()]


def _priority(step: Step) -> int:
    """The edition goes first. Quick steps then set the fits going, and the record comes last."""
    if step.slow and step.on_request:
        return -3
    urgency = 10 if step.name in REGISTRY.urgent else 0
    return urgency + (-2 if step.frees_gil else -1 if step.slow else 0)


def step_spec(step: Step) -> dg.AssetSpec:
    tags = {"part": step.part}
    return asset_spec(
        step.name, step.description, step.group, step.upstream, metadata=step.metadata, tags=tags
    )


def batch_asset(
    name: str,
    steps: Sequence[Step],
    first: Callable[[dg.AssetExecutionContext, Store, Settings], None] | None = None,
) -> dg.AssetsDefinition:
    """Run steps in one op, after calling `first`."""

    @dg.multi_asset(
        name=name,
        specs=list(map(step_spec, steps)),
        check_specs=[check_spec(step.name, check) for step in steps for check in step.checks],
        can_subset=True,
        pool=SAMPLING_POOL if any(step.slow for step in steps) else None,
        op_tags={"dagster/priority": str(min(map(_priority, steps)))},
    )
    def run_batch(
        context: dg.AssetExecutionContext,
        warehouse: WarehouseResource,
        settings: dg.ResourceParam[Settings],
    ) -> Iterator[dg.MaterializeResult | dg.AssetCheckResult]:
        failures, failed = [], set[str]()
        with plain_failures():
            store, fits = (
                warehouse.store(context.partition_key),
                background_fits_of(context.run.run_id),
            )
            if first and context.selected_asset_keys:
                first(context, store, settings)
            for step in steps:
                key, record = dg.AssetKey(step.name), None
                if failed.intersection(step.inputs):
                    failed.add(step.name)
                    continue
                if key in context.selected_asset_keys:
                    outcome = fits.outcome(step, store, settings)
                    record = outcome.record
                    if record.passed:
                        yield materialised(store, outcome)
                    else:
                        failures.append(describe_failure(record))
                        failed.add(step.name)
                for check in step.checks:
                    if dg.AssetCheckKey(key, check.name) in context.selected_asset_check_keys:
                        record = record or record_to_check(store, step)
                        yield check_result(step.name, check, record)
            if failures:
                raise MacroError("\n".join(failures))
            built = [key.to_user_string() for key in context.selected_asset_keys]
            fits.built(built, store, settings)

    return run_batch


def record_to_check(store: Store, step: Step) -> Record:
    record = store.record(step.name)
    if record is None or not record.completed:
        raise MacroError(f"{step.name} has no result in {store.vintage} to check. Materialise it.")
    return record

"""The assets that are not plain steps (sources, variants, publishing), and the whole graph."""

from collections.abc import Iterable, Iterator

import dagster as dg
import pandas as pd
from pydantic import Field

from macro_assets.common.errors import InputError, MacroError
from macro_assets.common.text import suggest
from macro_assets.orchestration.assets import (
    SAMPLING_POOL,
    asset_spec,
    check_spec,
    describe_failure,
    materialised,
    plain_failures,
    step_assets,
)
from macro_assets.orchestration.intake import DEMO, KEPT, LIVE, SOURCE_ASSET, kept_listing, take_in
from macro_assets.orchestration.report_asset import REPORT, report_asset
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.orchestration.runner import Outcome, code_version, run_step
from macro_assets.orchestration.settings import Settings
from macro_assets.orchestration.step import AssetCheck
from macro_assets.orchestration.steps import STEPS
from macro_assets.orchestration.steps.nairu import variant_steps
from macro_assets.orchestration.steps.series import source_result
from macro_assets.warehouse.publish import publish
from macro_assets.warehouse.records import Recipe, digest
from macro_assets.warehouse.store import Store

VARIANTS, WAREHOUSE = "variants", "warehouse"
PUBLISHING = (WAREHOUSE, REPORT)
"""The assets that end every run."""

_ANY_VARIANT = variant_steps("any")
UPSTREAM: dict[str, tuple[str, ...]] = {
    SOURCE_ASSET: (),
    **{step.name: (*step.inputs, *step.after) for step in STEPS},
    VARIANTS: tuple(
        {
            name: 1
            for step in _ANY_VARIANT
            for name in step.inputs
            if not name.startswith("variant.")
        }
    ),
}
PARTS: dict[str, list[str]] = {
    part: [step.name for step in STEPS if step.part == part]
    for part in dict.fromkeys(step.part for step in STEPS)
} | {VARIANTS: [VARIANTS], "publish": []}


def select(only: Iterable[str] = ()) -> list[str]:
    """The named parts or assets (default: all), all that they need, and publishing."""
    wanted = [] if only else list(UPSTREAM)
    for name in only:
        if name not in PARTS and name not in UPSTREAM:
            close = suggest(name, [*PARTS, *UPSTREAM])
            hint = close if close.startswith("Did") else suggest(name, PARTS)
            raise InputError(f"--only {name} names no part or asset. {hint}")
        wanted += PARTS.get(name, [name])
    if wanted:
        wanted += PARTS["data"]  # the source series are published together or not at all
    for name in wanted:
        wanted += [each for each in UPSTREAM[name] if each not in wanted]
    return [*dict.fromkeys(wanted), *PUBLISHING]


class SourceConfig(dg.Config):
    sources: list[str] = Field(
        default=[],
        description="Each is live, demo, kept, or a file or folder; later ones win, and a path may "
        "hold {vintage}. Default: the sources setting, or else the files that this vintage was "
        "last built from, or else live.",
    )
    force: bool = Field(
        default=False, description="Let data cut from a later release replace as-published data."
    )


@dg.multi_asset(
    name=SOURCE_ASSET,
    specs=[asset_spec(SOURCE_ASSET, "The publishers' files, kept by checksum.", "sources", ())],
)
def source_files(
    context: dg.AssetExecutionContext,
    config: SourceConfig,
    warehouse: WarehouseResource,
    settings: dg.ResourceParam[Settings],
) -> dg.MaterializeResult:
    with plain_failures():
        store, folder = warehouse.store(context.partition_key), warehouse.folder
        usual = (
            KEPT if kept_listing(folder, store.vintage) else DEMO if folder.is_simulated() else LIVE
        )
        vintage = pd.Period(store.vintage)
        intake = take_in(
            folder, config.sources or settings.sources or [usual], settings, vintage, config.force
        )
        recipe = Recipe(inputs={}, settings={}, code_version=code_version())
        record = store.save(SOURCE_ASSET, source_result(intake), recipe, seed=None)
        return materialised(store, Outcome(record, reused=False))


def _forget_abandoned_attempts(store: Store, settings: Settings) -> None:
    """Or a variant that failed, and was then taken out of the settings, would fail for ever."""
    for asset, record in store.records().items():
        kind, _, rest = asset.partition(".")
        if kind == "variant" and not record.passed and rest.split(".")[0] not in settings.variants:
            store.forget(asset)


@dg.multi_asset(
    name=VARIANTS,
    specs=[
        asset_spec(
            VARIANTS,
            "Each NAIRU variant in the settings, with its scenarios and analysis.",
            "nairu",
            UPSTREAM[VARIANTS],
        )
    ],
    check_specs=[check_spec(VARIANTS, AssetCheck("gate", "Every variant passed its gate."))],
    pool=SAMPLING_POOL,
)
def variants(
    context: dg.AssetExecutionContext,
    warehouse: WarehouseResource,
    settings: dg.ResourceParam[Settings],
) -> Iterator[dg.MaterializeResult | dg.AssetCheckResult]:
    with plain_failures():
        store, versions, errors = warehouse.store(context.partition_key), {}, []
        _forget_abandoned_attempts(store, settings)
        for name in settings.variants:
            try:
                for step in variant_steps(name):
                    record = run_step(step, store, settings).record
                    if not record.passed:
                        raise MacroError(describe_failure(record))
                    versions[step.name] = record.data_version
            except MacroError as error:  # the other variants go on
                errors.append(type(error)(f"Variant {name}: {error}"))
        if not errors:
            yield dg.MaterializeResult(
                data_version=dg.DataVersion(digest(versions)[:32]),
                metadata={"variants": ", ".join(settings.variants) or "none in the settings"},
            )
        message = "\n".join(map(str, errors))
        yield dg.AssetCheckResult(check_name="gate", passed=not errors, description=message or None)
        if errors:
            raise type(errors[0])(message)


@dg.multi_asset(
    name=WAREHOUSE,
    specs=[
        asset_spec(
            WAREHOUSE,
            "macro.duckdb: each result that passed its checks and was built from the inputs "
            "published with it.",
            "publication",
            list(UPSTREAM),
            kinds={"duckdb"},
        )
    ],
    check_specs=[
        check_spec(
            WAREHOUSE, AssetCheck("all_current", "Nothing is stale or refused.", blocking=False)
        )
    ],
)
def warehouse_asset(
    context: dg.AssetExecutionContext, warehouse: WarehouseResource
) -> Iterator[dg.MaterializeResult | dg.AssetCheckResult]:
    with plain_failures():
        manifest = publish(warehouse.folder, warehouse.store(context.partition_key).vintage)
    stale = [name for name, each in manifest.results.items() if each.stale_reason]
    yield dg.MaterializeResult(
        data_version=dg.DataVersion(digest(manifest.model_dump())[:32]),
        metadata={
            "database": dg.MetadataValue.path(warehouse.folder.database),
            "kind": manifest.kind,
            "results": len(manifest.results),
        },
    )
    yield dg.AssetCheckResult(
        check_name="all_current",
        passed=not (stale or manifest.refused),
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"stale": ", ".join(stale), "refused": ", ".join(manifest.refused)},
    )


def all_assets() -> list[dg.AssetsDefinition]:
    return [source_files, *step_assets(STEPS), variants, warehouse_asset, report_asset(WAREHOUSE)]

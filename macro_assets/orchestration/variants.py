"""A family of variants as one Dagster asset, since only a run's settings say which there are."""

from collections.abc import Iterator

import dagster as dg

from macro_assets.common.errors import MacroError
from macro_assets.engine.runner import run_variant
from macro_assets.engine.step import AssetCheck
from macro_assets.engine.topic import Variants
from macro_assets.orchestration.assets import SAMPLING_POOL, asset_spec, check_spec, plain_failures
from macro_assets.orchestration.failures import describe_failure
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.registry import Settings
from macro_assets.warehouse.records import digest
from macro_assets.warehouse.store import Store


def _forget_abandoned_attempts(family: Variants, store: Store, settings: Settings) -> None:
    """Forget a failed variant that has left the settings, or it would fail for ever."""
    for asset, record in store.records().items():
        name = family.name_in(asset)
        if name and not record.passed and name not in family.names(settings):
            store.forget(asset)


def variants_asset(family: Variants) -> dg.AssetsDefinition:
    name = family.asset

    @dg.multi_asset(
        name=name,
        specs=[asset_spec(name, family.description, family.group, REGISTRY.upstream[name])],
        check_specs=[check_spec(name, AssetCheck("gate", "Every variant passed its gate."))],
        pool=SAMPLING_POOL,
    )
    def variants(
        context: dg.AssetExecutionContext,
        warehouse: WarehouseResource,
        settings: dg.ResourceParam[Settings],
    ) -> Iterator[dg.MaterializeResult | dg.AssetCheckResult]:
        with plain_failures():
            store, versions, errors = warehouse.store(context.partition_key), {}, []
            _forget_abandoned_attempts(family, store, settings)
            for variant in family.names(settings):
                try:
                    for record in run_variant(family, variant, store, settings, REGISTRY):
                        if not record.passed:
                            raise MacroError(describe_failure(record))
                        versions[record.asset] = record.data_version
                except MacroError as error:  # the other variants go on
                    errors.append(type(error)(f"Variant {variant}: {error}"))
            if not errors:
                listed = ", ".join(family.names(settings)) or "none in the settings"
                yield dg.MaterializeResult(
                    data_version=dg.DataVersion(digest(versions)[:32]),
                    metadata={"variants": listed},
                )
            message = "\n".join(map(str, errors))
            yield dg.AssetCheckResult(
                check_name="gate", passed=not errors, description=message or None
            )
            if errors:
                raise type(errors[0])(message)

    return variants

"""A user's variant that has the name of a model from a later release. The variant keeps it."""

from macro_assets.common.checks import Check
from macro_assets.engine.registry import Registry
from macro_assets.engine.settings import CoreSettings
from macro_assets.engine.step import Step
from macro_assets.warehouse.records import STOOD_ASIDE, Record
from macro_assets.warehouse.store import Store


def reason_to_stand_aside(
    step: Step, store: Store, settings: CoreSettings, registry: Registry
) -> Check | None:
    for family in registry.families:
        for name in family.names(settings):
            if step in registry.holders(name):
                place = f"{family.setting}.{name}"
                notice = (
                    f"Your variant has the name of the built-in model {name}, so that model and "
                    f"what depends on it were not built. To have both, rename [{place}] in your "
                    f"settings, say to [{family.setting}.my_{name}], and run again. The variant's "
                    "estimates under its old name then move to estimates_history."
                )
                return Check(STOOD_ASIDE, False, detail=notice, blocking=False)
    inputs = filter(None, map(store.record, step.inputs))
    return next((each.stood_aside for each in inputs if each.stood_aside), None)


def has_lost_its_name(asset: str, attempts: dict[str, Record], registry: Registry) -> bool:
    """Say whether an asset is a variant's, and the built-in model has been built in its place."""
    variant = registry.variant_of(asset)
    holders = registry.holders(variant[1]) if variant else []
    built = (attempts[step.name] for step in holders if step.name in attempts)
    return any(not name.startswith("_") for record in built for name in record.tables)

"""Storing a draft: each stage as a result of its vintage, and then the edition itself."""

from collections.abc import Collection, Mapping

from macro_assets.editions.archive import Edition, add_edition, withdraw_editions
from macro_assets.editions.assets import EDITION_ASSET, LATEST_DATA
from macro_assets.editions.making import Draft
from macro_assets.editions.new_data import NewData
from macro_assets.engine.parsed_sources import keep_parsed
from macro_assets.engine.registry import Registry
from macro_assets.engine.runner import recipe_for, save_result
from macro_assets.engine.settings import CoreSettings
from macro_assets.topics.fitted import keep_forecasts
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.raw import keep_sources, load_sources
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.store import Store


def store_new_data(
    folder: Folder, new: NewData, settings: CoreSettings, registry: Registry
) -> None:
    """Keep the files and note them first, so that work which is then stopped can be taken up."""
    if new.given:
        keep_sources(folder, new.given)
    store, step = Store(folder, new.manifest.vintage), registry.steps[LATEST_DATA]
    save_result(
        store,
        step.name,
        new.result,
        recipe_for(step, new.manifest.records, settings, registry.code_version(step.name)),
        registry,
    )


def store_stages(
    folder: Folder,
    draft: Draft,
    assets: Collection[str],
    settings: CoreSettings,
    registry: Registry,
) -> dict[str, Record]:
    """Store those of the draft's results that are among the assets, and return their records."""
    store, records = Store(folder, draft.new.manifest.vintage), dict(draft.new.manifest.records)
    for name, result in draft.results.items():
        if name == LATEST_DATA or name not in assets:
            earlier = store.record(name)
            records |= {name: earlier} if earlier else {}
            continue
        recipe = recipe_for(registry.steps[name], records, settings, registry.code_version(name))
        if isinstance(result, Record):
            records[name] = store.put(result.model_copy(update={"recipe": recipe}))
        else:
            records[name] = save_result(
                store, name, result, recipe, registry, draft.seeds.get(name)
            )
    return {name: records[name] for name in draft.results if name in assets}


def store_edition(folder: Folder, draft: Draft, records: Mapping[str, Record]) -> Edition | None:
    """Add the edition if it is new. Withdrawals are made with it, or not at all if it failed."""
    if EDITION_ASSET not in records:
        return None
    if not draft.is_new:
        withdraw_editions(folder, draft.new.withdraws)
        return None
    record, known = records[EDITION_ASSET], {**draft.new.manifest.records, **records}
    fits = {name: known[asset].posterior for name, asset in record.details["fits"].items()}
    return add_edition(
        folder, record, {name: x for name, x in fits.items() if x}, draft.new.withdraws
    )


def keep_for_next_time(folder: Folder, draft: Draft) -> None:
    keep_parsed(
        folder, [x for each in draft.new.layers for x in load_sources(folder, each.listing)]
    )
    if draft.fitted:
        keep_forecasts(folder, draft.fitted)

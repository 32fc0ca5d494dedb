"""The way from new files to a published edition, for commands and Dagster alike.

It imports no Dagster, so that a command's brief need not wait for that to start.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from macro_assets.common.errors import MacroError
from macro_assets.compat import update as older
from macro_assets.editions.archive import Edition
from macro_assets.editions.assets import EDITION_ASSET, EDITION_STEPS, LATEST_DATA
from macro_assets.editions.fits import updatable
from macro_assets.editions.making import Draft, make_edition
from macro_assets.editions.new_data import NewData, UpdateRequest, read_new_data
from macro_assets.editions.preview import preview
from macro_assets.editions.storing import (
    keep_for_next_time,
    store_edition,
    store_new_data,
    store_stages,
)
from macro_assets.engine.runner import recipe_for, save_failure, save_result
from macro_assets.engine.threads import one_blas_thread
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.outputs import draw_brief
from macro_assets.registry import Settings
from macro_assets.topics import pool
from macro_assets.warehouse import origins
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding, progress
from macro_assets.warehouse.publish import publish
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.store import Store

UPDATE = older.ASSET
UPDATE_ASSETS = (*EDITION_STEPS, UPDATE)


@dataclass(frozen=True)
class Updated:
    records: dict[str, Record] = field(default_factory=dict)
    """These are the attempts that were stored, by asset, whether or not they passed."""
    edition: Edition | None = None
    """This is the edition that was added, if any was."""
    has_brief: bool = False


def draft_edition(
    folder: Folder, vintage: str, request: UpdateRequest, settings: Settings
) -> Draft:
    """Make the edition that an update would, and store nothing."""
    with one_blas_thread():
        return make_edition(folder, pool(), _new_data(folder, vintage, request), settings)


def run_update(
    folder: Folder,
    vintage: str,
    request: UpdateRequest,
    settings: Settings,
    assets: Collection[str] = UPDATE_ASSETS,
) -> Updated:
    """Store an edition, draw its brief, and only then do the rest. Bad files raise first."""
    with holding(folder, vintage), holding(folder, "editions"), one_blas_thread():
        REGISTRY.recall_code_versions(folder)
        new, done = _new_data(folder, vintage, request), Updated()
        store_new_data(folder, new, settings, REGISTRY)
        if not set(assets).isdisjoint(EDITION_STEPS):
            draft = make_edition(folder, pool(), new, settings)
            records = store_stages(folder, draft, assets, settings, REGISTRY)
            done = Updated(records, store_edition(folder, draft, records))
            if done.edition:
                done = replace(done, has_brief=_draw_first_brief(folder, draft, done, settings))
            keep_for_next_time(folder, draft)
            REGISTRY.keep_code_versions(folder)
        if UPDATE in assets:
            done.records[UPDATE] = _older_update(folder, new, request, settings)
        if EDITION_ASSET in assets:
            publish(folder, vintage, REGISTRY.schema, only=assets)
    return done


def _new_data(folder: Folder, vintage: str, request: UpdateRequest) -> NewData:
    manifest = updatable(folder, vintage)
    if request.with_kept and Store(folder, vintage).record(LATEST_DATA) is None:
        # A release from before there were editions may have made the last update.
        request = replace(
            request, sources=[*older.last_sources(folder, manifest), *request.sources]
        )
    return read_new_data(folder, manifest, request)


def _draw_first_brief(folder: Folder, draft: Draft, done: Updated, settings: Settings) -> bool:
    assert done.edition
    lineage = origins.lineage(draft.new.manifest.records | done.records, EDITION_ASSET)
    custom = origins.SEPARATOR.join(origins.custom_settings(lineage, REGISTRY.present))
    try:
        with preview(
            folder, draft, REGISTRY.schema, done.edition.published_at, custom
        ) as published:
            path, _ = draw_brief(published, settings.brief)
    except MacroError:  # the database is missing or damaged, and publishing will build it again
        return False
    if path:
        progress.info("Edition %s is published. Its brief is %s", done.edition.number, path)
    return path is not None


def _older_update(
    folder: Folder, new: NewData, request: UpdateRequest, settings: Settings
) -> Record:
    """Fill the `update*` tables. If that fails they are marked stale, and the edition goes on."""
    store = Store(folder, new.manifest.vintage)
    recipe = recipe_for(older.STEP, new.manifest.records, settings, REGISTRY.code_version(UPDATE))
    try:
        result = older.update_result(folder, pool(), new, request, settings)
        return save_result(store, UPDATE, result, recipe, REGISTRY)
    except Exception as error:
        failure = save_failure(store, UPDATE, recipe, error)
        progress.warning(
            "Warning: the tables of `update` are not brought up to date: %s",
            failure.checks[0].detail,
        )
        return failure

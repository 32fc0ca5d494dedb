"""Checking each edition's files, and mending them from their other copies."""

from macro_assets.common.errors import StorageError
from macro_assets.common.files import write_bytes
from macro_assets.editions import archive
from macro_assets.editions.archive import Edition, describe_damage, whole_brief
from macro_assets.editions.assets import EDITION_ASSET
from macro_assets.editions.source_layers import earlier_layers
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.raw import is_whole_listing
from macro_assets.warehouse.records import Recipe, Record, StoredFile, now
from macro_assets.warehouse.schema import Findings
from macro_assets.warehouse.store import is_intact


def verify_editions(folder: Folder, withdraw_lost: bool, found: Findings) -> None:
    with holding(folder, "editions"):
        has_successor = False
        for number in range(archive.last_number(folder), 0, -1):
            found.checked += 1
            try:
                before = archive.read_record(folder, number)
            except StorageError as error:
                if not withdraw_lost:
                    found.damage.append(str(error))
                    continue
                before = _placeholder(number)
            if not (path := archive.record_paths(folder, number)[0]).is_file():
                found.mended.append(f"Wrote {path} again.")
            edition = _verify_tables(folder, before, not has_successor, withdraw_lost, found)
            edition = _verify_brief(folder, edition, withdraw_lost, found)
            if edition.withdrawn and not before.withdrawn:
                found.mended.append(f"Withdrew edition {number}.")
                edition = edition.model_copy(update={"is_only_lost": has_successor})
            archive.write_record(folder, edition)
            has_successor = has_successor or not edition.withdrawn
        if not found.damage:
            _verify_sources(folder, withdraw_lost, found)


def _verify_sources(folder: Folder, withdraw_lost: bool, found: Findings) -> None:
    """The next edition is laid over the files of earlier updates, so it cannot do without them."""
    while current := archive.current_edition(folder):
        layers = earlier_layers(archive.all_editions(folder))
        if all(each.is_vintage or is_whole_listing(folder, each.listing) for each in layers):
            return
        if not withdraw_lost:
            found.damage.append(describe_damage(folder, current.number, "A source file"))
            return
        archive.withdraw_editions(folder, [current.number])
        found.mended.append(f"Withdrew edition {current.number}.")


def _placeholder(number: int) -> Edition:
    recipe = Recipe(inputs={}, settings={}, code_version="")
    record = Record(asset=EDITION_ASSET, vintage="", recipe=recipe)
    return Edition(number=number, published_at=now(), record=record, posteriors={})


def _is_mended(folder: Folder, edition: Edition, file: StoredFile, found: Findings) -> bool:
    """Say whether a file is whole, after restoring it from the vintage's copy if need be."""
    found.checked += 1
    copy, path = archive.surviving_copy(folder, edition, file), folder.root / file.path
    if copy and copy != path:
        write_bytes(path, copy.read_bytes())
        found.mended.append(f"Restored {path} from its other copy.")
    return copy is not None


def _verify_tables(
    folder: Folder, edition: Edition, is_newest: bool, withdraw_lost: bool, found: Findings
) -> Edition:
    tables = edition.record.tables
    whole = {name: x for name, x in tables.items() if _is_mended(folder, edition, x, found)}
    if withdraw_lost and not (whole and whole == tables):
        record = edition.record.model_copy(update={"tables": whole})
        return edition.model_copy(update={"record": record, "withdrawn": True})
    if whole != tables:
        found.damage.append(describe_damage(folder, edition.number, "A table"))
    fits = edition.posteriors.values() if is_newest and not edition.withdrawn else ()
    if [file for file in fits if not _is_mended(folder, edition, file, found)]:
        remedy = folder.command("update --source kept")
        found.damage.append(f"The fits of edition {edition.number} are lost. Run `{remedy}`.")
    return edition


def _verify_brief(
    folder: Folder, edition: Edition, withdraw_lost: bool, found: Findings
) -> Edition:
    path = archive.brief_path(folder, edition.number)
    if not (edition.brief or path.exists()):
        return edition
    found.checked += 1
    if whole_brief(folder, edition):
        return edition
    latest = folder.brief(edition.vintage)
    if edition.brief and is_intact(
        folder, edition.brief.model_copy(update={"path": str(latest.absolute())})
    ):
        write_bytes(path, latest.read_bytes())
        found.mended.append(f"Restored {path} from its other copy.")
    elif withdraw_lost:
        path.unlink(missing_ok=True)
        found.mended.append(
            f"Gave up the brief of edition {edition.number}. It can be drawn again."
        )
        return edition.model_copy(update={"brief": None})
    else:
        found.damage.append(describe_damage(folder, edition.number, "The brief"))
    return edition

"""The files that an update reads: the vintage's own, with newer ones laid over them."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import dropwhile
from pathlib import Path

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.common.files import write_bytes
from macro_assets.engine.intake import (
    DEMO,
    KEPT,
    LIVE,
    SOURCE_ASSET,
    gather,
    holdings_in,
    kept_listing,
)
from macro_assets.engine.settings import CoreSettings
from macro_assets.sources.drop_folder import settled_files
from macro_assets.sources.holdings import Holdings, Source
from macro_assets.topics import POOL, pool
from macro_assets.topics.update.earlier_files import earlier_sources
from macro_assets.topics.update.latest import LatestData, read_latest
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import Manifest, published_vintages, read_manifest
from macro_assets.warehouse.raw import keep_sources, load_sources
from macro_assets.warehouse.records import Record, digest

ASSET = "update"


@dataclass(frozen=True)
class UpdateRequest:
    """What the next update of a vintage is to read. It is stored, as a step takes no arguments."""

    listing: str
    """It names the files that are laid over the vintage's."""
    withdraw_later: bool = False
    base: str = ""
    """It names the vintage's own files at the time. An earlier release left it out."""


def _request_path(folder: Folder, vintage: str) -> Path:
    return folder.raw / "updates" / f"{vintage}.json"


def save_request(folder: Folder, vintage: str, request: UpdateRequest) -> None:
    with holding(folder, "raw"):
        write_bytes(_request_path(folder, vintage), json.dumps(asdict(request)).encode())


def load_request(folder: Folder, vintage: str) -> UpdateRequest:
    with suppress(FileNotFoundError, ValueError, TypeError):
        return UpdateRequest(**json.loads(_request_path(folder, vintage).read_bytes()))
    return UpdateRequest("")


def request_in_force(folder: Folder, vintage: str) -> UpdateRequest:
    """Return the last update's request, unless a run has since given the vintage other files."""
    request, base = load_request(folder, vintage), kept_listing(folder, vintage) or ""
    manifest = read_manifest(folder, vintage)
    published = manifest.records[SOURCE_ASSET].details["listing"] if manifest else None
    if (request.base or published) == base:
        return replace(request, base=base)
    return UpdateRequest("", base=base)


def why_not_updatable(manifest: Manifest) -> str | None:
    for name in POOL:
        fit = manifest.results.get(name)
        if fit is None or fit.record.posterior is None:
            return f"has no {name} model"
        if fit.stale_reason:
            return f"has a stale {name} model ({fit.stale_reason})"
    return None


def fits_version(records: Mapping[str, Record]) -> str:
    return digest([records[name].data_version for name in POOL])[:12]


def newest_with_fits(folder: Folder) -> Manifest | None:
    """Return the newest vintage, passing over any in which the pool is waiting for a series."""
    for vintage in reversed(published_vintages(folder)):
        manifest = read_manifest(folder, vintage)
        if manifest and not any(
            x.waits_for for name, x in manifest.records.items() if name in POOL
        ):
            return manifest
    return None


def updatable(folder: Folder, vintage: str | None) -> Manifest:
    """Return the vintage that is named, or else the newest, if it has current fits."""
    manifest = read_manifest(folder, vintage) if vintage else newest_with_fits(folder)
    if manifest is None:
        what = f"vintage {vintage}" if vintage else "vintage"
        raise InputError(f"{folder.root} has no published {what} to update. Run `macro run` first.")
    if fault := why_not_updatable(manifest):
        command = folder.command(f"run --source kept --vintage {manifest.vintage} --only pooled")
        raise InputError(f"Vintage {manifest.vintage} {fault} to update. Run `{command}` first.")
    return manifest


def take_in_update(
    folder: Folder, vintage: str, specs: Sequence[str], settings: CoreSettings, insist: bool = False
) -> str:
    """Keep the files and return their listing. Nothing is written unless they can be used."""
    if DEMO in specs or any(spec.partition(":")[0] == LIVE for spec in specs):
        folder.require_compatible(simulated=DEMO in specs)
    given = [each for spec in specs for each in _gather(folder, vintage, spec, settings)]
    given = [replace(each, insisted=True) for each in given] if insist else given
    return keep_for_update(folder, vintage, given)[0]


def keep_for_update(
    folder: Folder, vintage: str, given: Sequence[Source]
) -> tuple[str, LatestData]:
    own = _vintage_sources(folder, vintage)
    held = {file.sha256 for each in own for file in each.files}
    # Sources that only repeat the vintage's keep their place, beneath any edits to them.
    added = dropwhile(lambda x: not x.insisted and {f.sha256 for f in x.files} <= held, given)
    kept = holdings_in((*own, *added)).worth_keeping()[len(own) :]
    try:
        latest = read_latest(holdings_in((*own, *kept)), pd.Period(vintage), pool().sources)
    except InputError:
        # A figure that is far from the vintage's last may follow well from an earlier update's.
        if not (earlier := earlier_sources(folder, vintage, kept)):
            raise
        kept = [*earlier, *kept]
        latest = read_latest(holdings_in((*own, *kept)), pd.Period(vintage), pool().sources)
    return keep_sources(folder, kept), latest


def holdings_for(folder: Folder, vintage: str, request: UpdateRequest | None) -> Holdings:
    return laid_over_vintage(folder, vintage, requested_sources(folder, request))


def requested_sources(folder: Folder, request: UpdateRequest | None) -> list[Source]:
    return load_sources(folder, request.listing) if request and request.listing else []


def laid_over_vintage(folder: Folder, vintage: str, later: Sequence[Source]) -> Holdings:
    return holdings_in((*_vintage_sources(folder, vintage), *later))


def with_last_downloads(folder: Folder, vintage: str, source: Source) -> Source:
    """Add the last update's downloads to a source, in which the file that ends latest wins."""
    fresh = {each.name for each in source.files if each.is_download}
    earlier = (file for each in _last_sources(folder, vintage) for file in each.files)
    carried = [file for file in earlier if file.is_download and file.name not in fresh]
    files = {each.sha256: each for each in (*carried, *source.files)}
    return replace(source, files=tuple(files.values()))


def _vintage_sources(folder: Folder, vintage: str) -> list[Source]:
    return gather(folder, KEPT, CoreSettings(), pd.Period(vintage))


def last_update(folder: Folder, vintage: str) -> Record | None:
    """Return the published update, since a killed run may have left a newer attempt."""
    manifest = read_manifest(folder, vintage)
    return manifest.records.get(ASSET) if manifest else None


def _last_sources(folder: Folder, vintage: str) -> list[Source]:
    last = last_update(folder, vintage)
    listing = last.details.get("files") if last else None
    return load_sources(folder, listing) if listing else []


def _gather(folder: Folder, vintage: str, spec: str, settings: CoreSettings) -> list[Source]:
    if spec == KEPT:
        return _last_sources(folder, vintage)
    if spec.partition(":")[0] != LIVE:
        return gather(folder, spec, settings, None)
    from macro_assets.sources.live.fetch import fetch_for_update, fetch_releases, releases_named

    cache, watch = folder.cache / "downloads", settings.watch
    if spec != LIVE:
        releases = releases_named(spec.removeprefix(f"{LIVE}:"))
        files, notices = fetch_releases(settings.live, cache, releases, None)
        return [Source(spec, tuple(files), notices=tuple(notices))]
    fetched = fetch_for_update(settings.live, cache)
    files, notices = list(fetched.files), list(fetched.notices)
    if fetched.outages and watch.drop_folder:
        try:
            files += settled_files(Path(watch.drop_folder).expanduser(), watch.settle_seconds)
        except InputError as error:
            notices.append(f"The drop folder could not stand in: {error}")
    return [with_last_downloads(folder, vintage, Source(LIVE, tuple(files), False, (*notices,)))]

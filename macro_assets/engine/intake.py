"""From `--source` values to a checked vintage whose raw files are kept."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.engine.parsed_sources import keep_parsed, parse_sources
from macro_assets.engine.screening import require_plausible_transforms
from macro_assets.engine.settings import CoreSettings
from macro_assets.sources.drop_folder import dropped_sources
from macro_assets.sources.folder import gather_path
from macro_assets.sources.source_contents import Source, SourceContents
from macro_assets.sources.vintages import Kind, Vintage, choose_vintage, describe_faults
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding, progress
from macro_assets.warehouse.manifest import Manifest, published_vintages, read_manifest
from macro_assets.warehouse.raw import keep_sources, load_sources, noted_listing
from macro_assets.warehouse.store import Store

SOURCE_ASSET = "source_files"
LIVE, DEMO, KEPT = "live", "demo", "kept"


@dataclass(frozen=True)
class GatheredSources:
    """These are the sources' bytes, not yet read."""

    sources: tuple[Source, ...]
    asked: pd.Period | None
    notices: tuple[str, ...]


@dataclass(frozen=True)
class Intake:
    vintage: Vintage
    kind: Kind
    sources: tuple[Source, ...]
    listing: str
    notices: tuple[str, ...]
    contents: SourceContents

    @property
    def as_source(self) -> str:
        """Return a source that names exactly these files, whatever happens to their originals."""
        return f"{KEPT}:{self.listing}"


def store_sources(
    folder: Folder,
    specs: Sequence[str],
    settings: CoreSettings,
    asked: pd.Period | None = None,
    force: bool = False,
    insist: bool = False,
) -> Intake:
    return accept(folder, gather_sources(folder, specs, settings, asked, insist), force)


def gather_sources(
    folder: Folder,
    specs: Sequence[str],
    settings: CoreSettings,
    asked: pd.Period | None,
    insist: bool,
) -> GatheredSources:
    if asked is None and KEPT in specs and (published := published_vintages(folder)):
        asked = pd.Period(published[-1])
    if DEMO in specs or LIVE in specs:
        folder.require_compatible(simulated=DEMO in specs)
    specs, skipped = _fill_in_vintage(specs, asked)
    sources = _gather_all(folder, specs, settings, asked)
    sources = [replace(source, insisted=True) for source in sources] if insist else sources
    return GatheredSources(tuple(sources), asked, tuple(skipped))


def accept(folder: Folder, gathered: GatheredSources, force: bool) -> Intake:
    """Choose the vintage and keep its files. Nothing is written unless the sources support one."""
    sources = gathered.sources
    simulated = any(source.label == DEMO for source in sources)
    folder.require_compatible(simulated)
    contents = parse_sources(folder, sources)
    vintage = choose_vintage(contents, gathered.asked)
    require_plausible_transforms(vintage, sources)
    kind: Kind = "simulated" if simulated else "truncated" if vintage.truncated else "as_published"
    standing = read_manifest(folder, str(vintage.quarter))
    if kind == "truncated" and standing and standing.kind == "as_published" and not force:
        refusal = (
            f"Vintage {vintage.quarter} is published from the data of its own time, and these "
            "sources would replace it with data cut from a later release. Add --force to do that, "
            "or use another --warehouse."
        )
        raise InputError(refusal)
    had = standing.records if standing else {}
    lost = [name for name in vintage.late if name in had and "late" not in had[name].details]
    if lost and not force:
        faults = describe_faults({name: vintage.series[name] for name in lost}, vintage.quarter)
        raise InputError(f"{faults}\nIt is published with them. To take them away, add --force.")
    with holding(folder, "publish"):
        folder.claim(simulated)
    kept = tuple(contents.worth_keeping())
    notices = (*gathered.notices, *contents.notices, *vintage.notices)
    listing = keep_sources(folder, kept)
    keep_parsed(folder, kept)
    return Intake(vintage, kind, kept, listing, notices, contents)


def _fill_in_vintage(specs: Sequence[str], asked: pd.Period | None) -> tuple[list[str], list[str]]:
    """Return the sources with {vintage} filled in, and a notice for each absent path."""
    present, notices = [], []
    for spec in specs:
        filled = spec.replace("{vintage}", str(asked))
        if filled != spec and asked is None:
            raise InputError(f"{spec} holds {{vintage}}, so name one with --vintage.")
        if filled == spec or Path(filled).expanduser().exists():
            present.append(filled)
        else:
            notices.append(f"Skipped {filled}: there is no such file or folder.")
            progress.info("%s", notices[-1])
    if not present:
        raise InputError(f"{' '.join(notices)} That leaves {asked} no source; add one.")
    return present, notices


def kept_listing(folder: Folder, vintage: str) -> str | None:
    """Return the listing of the files that the vintage was last built from, if there is one."""
    record = Store(folder, vintage).record(SOURCE_ASSET)
    if record is None and (manifest := read_manifest(folder, vintage)):
        published = manifest.results.get(SOURCE_ASSET)
        record = published.record if published else None
    return record.details["listing"] if record else noted_listing(folder, vintage)


def _gather_all(
    folder: Folder, specs: Sequence[str], settings: CoreSettings, asked: pd.Period | None
) -> list[Source]:
    # A mistyped path should be named before the downloads, and not after them.
    local = {x: gather(folder, x, settings, asked) for x in specs if x.partition(":")[0] != LIVE}
    if local.keys() == set(specs):
        return [source for spec in specs for source in local[spec]]
    from macro_assets.engine.live import gather_with_live

    return gather_with_live(folder, specs, settings, asked, local, partial(_published, folder))


def _published(folder: Folder, manifest: Manifest) -> list[Source]:
    """Load a vintage's files as `kept/…`, so `provenance` does not show them as today's downloads.

    A file that was a source by itself overrode the others for that run alone.
    """
    kept = []
    for source in load_sources(folder, manifest.results[SOURCE_ASSET].record.details["listing"]):
        if not source.named_alone:
            files = [
                replace(file, name=f"{KEPT}/{file.name.removeprefix(f'{KEPT}/')}")
                for file in source.files
            ]
            kept.append(replace(source, label=KEPT, files=tuple(files), notices=()))
    return kept


def gather(
    folder: Folder, spec: str, settings: CoreSettings, asked: pd.Period | None
) -> list[Source]:
    if spec == DEMO:
        from macro_assets.sources.demo.files import demo_files

        return [Source(DEMO, tuple(demo_files(settings.demo.seed)))]
    if spec == KEPT:
        listing = kept_listing(folder, str(asked)) if asked else None
        if listing is None:
            raise InputError(
                f"{folder.root} keeps no files for {asked or 'any published vintage'}. "
                "Give a --source."
            )
        return load_sources(folder, listing)
    if spec.startswith(f"{KEPT}:"):
        return load_sources(folder, spec.removeprefix(f"{KEPT}:"))
    if not spec.strip():
        raise InputError("--source is empty. Give live, demo, kept, or a file or folder.")
    path = Path(spec).expanduser()
    if path.resolve() == settings.watch.drop_path:
        return dropped_sources(path.resolve())
    files, notices = gather_path(path)
    return [Source(str(path.resolve()), tuple(files), path.is_file(), tuple(notices))]

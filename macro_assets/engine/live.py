"""`--source live`: the downloads, and what a warehouse can offer where a publisher fails."""

import shlex
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from macro_assets.engine.intake import KEPT, LIVE, SOURCE_ASSET
from macro_assets.engine.settings import CoreSettings
from macro_assets.sources.assemble import Source
from macro_assets.sources.drop_folder import settled_files
from macro_assets.sources.live.fallbacks import Fallbacks, FallbackSource
from macro_assets.sources.live.fetch import fetch_available, fetch_releases, releases_named
from macro_assets.sources.live.outages import UnmetOutagesError
from macro_assets.sources.live.settings import WatchSettings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.manifest import published_vintages, read_manifest
from macro_assets.warehouse.raw import load_sources


def gather_with_live(
    folder: Folder,
    specs: Sequence[str],
    settings: CoreSettings,
    asked: pd.Period | None,
    gather: Callable[[str], list[Source]],
) -> list[Source]:
    """Each spec's sources in order, after any that stand in. `gather` reads those not live."""
    # A mistyped path should be named before the downloads, and not after them.
    by_spec = {spec: gather(spec) for spec in specs if not _is_live(spec)}
    cache = folder.cache / "downloads"
    for spec in (each for each in specs if each.startswith(f"{LIVE}:")):
        releases = releases_named(spec.removeprefix(f"{LIVE}:"))
        try:
            files, notices = fetch_releases(settings.live, cache, releases, asked)
        except UnmetOutagesError as error:
            command = _command(folder, [each for each in specs if each != spec], asked)
            raise UnmetOutagesError(error.outages, command) from None
        by_spec[spec] = [Source(spec, tuple(files), notices=tuple(notices))]
    if LIVE not in specs:
        return [source for spec in specs for source in by_spec[spec]]

    progress.debug("Downloading from the publishers")
    fetched = fetch_available(settings.live, cache, vintage=asked)
    by_spec[LIVE] = [Source(LIVE, fetched.files, notices=fetched.notices)] if fetched.files else []
    sources = [source for spec in specs for source in by_spec[spec]]
    if not fetched.outages:
        return sources
    published = published_vintages(folder)
    newest = pd.Period(published[-1]) if published else None
    fallbacks = _fallback_sources(
        folder, settings.watch, asked if str(asked) in published else newest
    )
    return Fallbacks(fetched, asked, newest, fallbacks, _command(folder, specs, asked)).complete(
        sources
    )


def _is_live(spec: str) -> bool:
    return spec.partition(":")[0] == LIVE


def _fallback_sources(
    folder: Folder, watch: WatchSettings, vintage: pd.Period | None
) -> list[FallbackSource]:
    fallbacks = []
    if watch.drop_folder:
        drop = Path(watch.drop_folder).expanduser().resolve()
        load = partial(_dropped, drop, watch.settle_seconds)
        fallbacks.append(FallbackSource(f"the drop folder {drop}", load))
    if vintage and (manifest := read_manifest(folder, str(vintage))):
        listing = manifest.results[SOURCE_ASSET].record.details["listing"]
        fallbacks.append(
            FallbackSource(
                "the files kept from an earlier run", partial(_kept, folder, listing), is_kept=True
            )
        )
    return fallbacks


def _dropped(drop: Path, settle_seconds: float) -> list[Source]:
    return [Source(str(drop), tuple(settled_files(drop, settle_seconds)))]


def _kept(folder: Folder, listing: str) -> list[Source]:
    """Named `kept/…`, so that `provenance` does not show them as today's downloads.

    A file that was a source by itself overrode the others for that run alone.
    """
    kept = []
    for source in load_sources(folder, listing):
        if not source.named_alone:
            files = [
                replace(file, name=f"{KEPT}/{file.name.removeprefix(f'{KEPT}/')}")
                for file in source.files
            ]
            kept.append(replace(source, label=KEPT, files=tuple(files), notices=()))
    return kept


def _command(folder: Folder, specs: Sequence[str], asked: pd.Period | None) -> str:
    """The command that was typed, or in a daemon one that does the same, with these sources."""
    typed = sys.argv[1:]
    is_ours = Path(sys.argv[0]).stem == "macro" or "macro_assets" in Path(sys.argv[0]).parts
    if is_ours and typed[:1] == ["run"]:
        words = [
            word
            for before, word in zip(["", *typed], typed, strict=False)
            if before != "--source" and word.partition("=")[0] != "--source"
        ]
    else:
        vintage = ["--vintage", str(asked)] if asked else []
        words = ["run", *vintage, "--warehouse", str(folder.root)]
    return shlex.join(["macro", *words, *(word for spec in specs for word in ("--source", spec))])

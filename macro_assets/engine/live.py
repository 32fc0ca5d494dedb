"""`--source live`: the downloads, and what a warehouse can offer where a publisher fails."""

import shlex
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from macro_assets.engine.settings import CoreSettings
from macro_assets.sources.drop_folder import settled_sources
from macro_assets.sources.live.fallbacks import Fallbacks, FallbackSource
from macro_assets.sources.live.fetch import fetch_available, fetch_releases, releases_named
from macro_assets.sources.live.outages import UnmetOutagesError
from macro_assets.sources.source_contents import Source
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.manifest import Manifest, published_vintages, read_manifest


def gather_with_live(
    folder: Folder,
    specs: Sequence[str],
    settings: CoreSettings,
    asked: pd.Period | None,
    local: dict[str, list[Source]],
    load_published: Callable[[Manifest], list[Source]],
) -> list[Source]:
    """Download each spec that `local` lacks, and return all in order, after any fallbacks."""
    by_spec, cache = dict(local), folder.cache / "downloads"
    for spec in (each for each in specs if each not in local and ":" in each):
        releases = releases_named(spec.partition(":")[2])
        try:
            files, notices = fetch_releases(settings.live, cache, releases, asked)
        except UnmetOutagesError as error:
            command = _command(folder, [each for each in specs if each != spec], asked)
            raise UnmetOutagesError(error.outages, command) from None
        by_spec[spec] = [Source(spec, tuple(files), notices=tuple(notices))]
    live = next((spec for spec in specs if spec not in by_spec), None)  # it names no release
    if live is None:
        return [source for spec in specs for source in by_spec[spec]]

    progress.debug("Downloading from the publishers")
    fetched = fetch_available(settings.live, cache, vintage=asked)
    by_spec[live] = [Source(live, fetched.files, notices=fetched.notices)] if fetched.files else []
    sources = [source for spec in specs for source in by_spec[spec]]
    if not fetched.outages:
        return sources
    published, fallbacks = published_vintages(folder), []
    newest = pd.Period(published[-1]) if published else None
    if drop := settings.watch.drop_path:
        load = partial(settled_sources, drop, settings.watch.settle_seconds)
        fallbacks.append(FallbackSource(f"the drop folder {drop}", load))
    vintage = asked if str(asked) in published else newest
    if vintage and (manifest := read_manifest(folder, str(vintage))):
        load = partial(load_published, manifest)
        fallbacks.append(FallbackSource("the files kept from an earlier run", load, is_kept=True))
    command = _command(folder, specs, asked)
    return Fallbacks(fetched, asked, newest, fallbacks, command).complete(sources)


def _command(folder: Folder, specs: Sequence[str], asked: pd.Period | None) -> str:
    """Return the command that was typed, or a daemon's equivalent, with these sources."""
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

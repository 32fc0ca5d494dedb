"""What the drop folder's files are good for: a vintage, an update, or only a warning."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PurePath

import pandas as pd
from pydantic import BaseModel

from macro_assets.common.errors import InputError
from macro_assets.editions.dropped_files import last_read, without_withdrawn
from macro_assets.editions.new_data import UpdateRequest, read_new_data, vintage_listing
from macro_assets.engine.intake import SOURCE_ASSET, GatheredSources, Intake, accept
from macro_assets.engine.parsed_sources import parse_sources
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.planning import plan_run
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.checks.echoes import NOT_USED, UNREAD
from macro_assets.sources.drop_folder import INSIST, dropped_sources
from macro_assets.sources.merged_series import VintageSeries
from macro_assets.sources.readers.ids import IGNORED_IDS
from macro_assets.sources.source_contents import Source, SourceContents
from macro_assets.topics.data.series import series_versions
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest
from macro_assets.warehouse.migrations import upgrade
from macro_assets.warehouse.raw import checksums_by_origin, keep_sources

_TABLE_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".ods", ".numbers")


class ForVintage(BaseModel):
    vintage: str = ""
    source: str = ""
    refusal: str = ""
    only_later_issues: bool = False
    """Later issues call for an update, and their revisions wait for the next vintage."""
    is_meant: bool = False
    """The folder has the publisher's table of GDP, so someone expects a vintage of it."""
    ignored: list[str] = []


class ForUpdate(BaseModel):
    listing: str = ""
    refusal: str = ""
    is_unread: bool = False
    """Some file differs from what an edition last read from its path."""
    ignored: list[str] = []


def read_for_vintage(drop: Path, folder: Folder, published: Manifest | None) -> ForVintage:
    """Keep copies for the run to read, so nothing copied in later can reach it half written."""
    found = ForVintage()
    try:
        upgrade(folder, REGISTRY.schema)
        sources = tuple(without_withdrawn(folder, dropped_sources(drop))[0])
        contents = parse_sources(folder, sources)
        gdp = contents.pieces.get(BY_NAME["gdp_volume"].series_id, ())
        found.is_meant, found.ignored = any(not x.typed for x in gdp), list(_unread(contents))
        gathered = GatheredSources(sources, None, ())
        first = plan_run(folder, gathered, REGISTRY.select(), may_step_back=True)[0]
        intake = accept(folder, replace(gathered, asked=first.quarter), force=False)
    except InputError as error:
        found.refusal = _for_a_folder(error, drop)
        return found
    found.vintage, found.source = str(intake.vintage.quarter), intake.as_source
    found.only_later_issues = published is not None and _has_only_later_issues(intake, published)
    return found


def read_for_update(drop: Path, folder: Folder, manifest: Manifest) -> ForUpdate:
    try:
        sources, ignored = without_withdrawn(folder, dropped_sources(drop))
        if not sources:
            return ForUpdate(ignored=ignored)
        new = read_new_data(folder, manifest, UpdateRequest(sources, with_kept=False))
    except InputError as error:
        return ForUpdate(refusal=_for_a_folder(error, drop))
    ignored += [each for each in new.result.notices if NOT_USED in each or UNREAD in each]
    has_news = new.given and new.data and new.data.as_of > pd.Period(manifest.vintage).end_time
    return ForUpdate(
        listing=keep_sources(folder, new.given) if has_news else "",
        is_unread=_is_unread(folder, manifest, sources),
        ignored=ignored,
    )


def _for_a_folder(error: InputError, drop: Path) -> str:
    return str(error).replace("run again with --insist", f"move the file into {drop / INSIST}")


def _unread(contents: SourceContents) -> Iterator[str]:
    """Name the tables and rows from which nothing is read. Other files are no cause for alarm."""
    for each in contents.skipped:
        if each.is_faulty or PurePath(each.file.name).suffix.lower() in _TABLE_SUFFIXES:
            yield each.notice
    skipped = {each.notice for each in contents.skipped}
    yield from (each for each in contents.notices if IGNORED_IDS in each and each not in skipped)


def _is_unread(folder: Folder, manifest: Manifest, sources: Sequence[Source]) -> bool:
    read = last_read(folder)
    of_vintage = checksums_by_origin(folder, vintage_listing(manifest)).values()
    return any(
        file.sha256 not in ([read[file.origin].sha256] if file.origin in read else of_vintage)
        for source in sources
        for file in source.files
    )


def _has_only_later_issues(intake: Intake, manifest: Manifest) -> bool:
    """Say whether the series differ, and only where an unedited file runs past the vintage."""
    if manifest.vintage != str(intake.vintage.quarter):
        return False
    published = manifest.records[SOURCE_ASSET].together_with
    changed = [
        intake.vintage.series[name]
        for name, version in series_versions(intake).items()
        if published.get(name, version) != version
    ]

    def is_a_later_issue(series: VintageSeries) -> bool:
        notes = series.parts[-1].notes if series.parts else ()
        return not series.changes and any(note.startswith("cut at") for note in notes)

    return bool(changed) and all(map(is_a_later_issue, changed))

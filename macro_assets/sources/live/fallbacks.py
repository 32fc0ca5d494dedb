"""The gaps that publishers' failures leave are filled, but only with data that reach the vintage.

The run's other sources come first, then the drop folder, then the files kept from an earlier run.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import pandas as pd

from macro_assets.common.errors import InputError, MacroError
from macro_assets.sources.assemble import assemble
from macro_assets.sources.catalog import NATIONAL_ACCOUNTS, RBA_EXPECTATIONS, Release
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.downloads import series_of
from macro_assets.sources.live.fetch import Fetched, is_needed
from macro_assets.sources.live.outages import Outage, UnmetOutagesError
from macro_assets.sources.live.rba_site import RBA_FORECASTS
from macro_assets.sources.live.reference_periods import month_for
from macro_assets.sources.merged_series import VintageSeries
from macro_assets.sources.readers.outside.smp_archive import is_from_archive
from macro_assets.sources.readers.results import OutsideTable
from macro_assets.sources.source_contents import SPEC_OF_ID, Source, read_our_series, read_sources
from macro_assets.sources.vintages import LONGEST_WAIT


@dataclass(frozen=True)
class FallbackSource:
    """These files are named by no --source, and are loaded only if a publisher fails."""

    title: str
    load: Callable[[], Sequence[Source]]
    is_kept: bool = False
    """Nobody chose kept files for this run, so they get no benefit of the doubt."""
    problems: list[str] = field(default_factory=list)

    def holding(self, release: Release, present: Collection[str]) -> list[Source]:
        """Return its files of a release, but for those whose checksums are `present` already."""
        new = _with_files(self._sources, lambda file: file.sha256 not in present)
        return _with_files(new, lambda file: release in self._releases_in(file))

    @cached_property
    def _sources(self) -> Sequence[Source]:
        try:
            return self.load()
        except (MacroError, OSError) as error:
            self.problems.append(str(error))
            return []

    @cached_property
    def _releases_in(self) -> Callable[[SourceFile], set[Release]]:
        return cache(_releases_in)


@dataclass(frozen=True)
class _Coverage:
    """These are the series that a list of sources gives at the vintage."""

    vintage: pd.Period | None
    series: Mapping[str, VintageSeries]

    def of(self, release: Release) -> list[VintageSeries]:
        return [each for each in self.series.values() if each.spec.table.release == release]

    def files_of(self, release: Release) -> set[str]:
        return {part.sha256 for each in self.of(release) for part in each.parts}

    def is_enough(self, outage: Outage) -> bool:
        if not is_needed(outage.release):
            return True
        series = self.of(outage.release)
        # Any other fault lies in a file, and gets its own error later.
        gaps = [f for each in series for f in each.faults if f.name in ("coverage", "holes")]
        if self.vintage is None or gaps:
            return False
        # Series that may have holes pass their checks however old they are.
        if outage.consequence or not all(each.spec.span.holes_allowed for each in series):
            return True
        ends = [each.values.index[-1].asfreq("Q") for each in series if each.parts]
        return self.vintage in ends

    def is_up_to_date(self, release: Release, files: set[str]) -> bool:
        """Return whether each series that ends in one of `files` reaches the vintage.

        The lags that the catalogue allows are for data not yet released, which these may be.
        """
        if release == RBA_EXPECTATIONS:  # it ended in 2019
            return True
        has_required = any(spec.required for spec in series_of(release))
        for each in self.of(release):
            own = [part for part in each.parts if part.series_id == each.spec.series_id]
            if own and own[-1].sha256 in files and each.spec.required == has_required:
                end = each.spec.span.end
                due = pd.Period(end).asfreq("M") if end else month_for(release, self.vintage)
                if own[-1].values.index[-1].asfreq("M") < due:
                    return False
        return True


@dataclass(frozen=True)
class Fallbacks:
    fetched: Fetched
    asked: pd.Period | None
    published: pd.Period | None
    """This is the warehouse's newest vintage."""
    candidates: Sequence[FallbackSource]
    command: str
    _covers: dict[tuple[Source, ...], _Coverage] = field(default_factory=dict)

    def complete(self, named: list[Source]) -> list[Source]:
        """Return the sources with fallbacks added, or raise if a needed release is still lacking.

        A fallback comes first, and so gives way to all that was named or downloaded.
        """
        sources = named
        outcomes: dict[str, list[Outage]] = {}
        unmet, cover = [], self._cover(sources)
        # The National Accounts come first, since they settle the vintage.
        for release in dict.fromkeys(outage.release for outage in self.fetched.outages):
            outages = [each for each in self.fetched.outages if each.release == release]
            worst = min(outages, key=lambda each: bool(each.consequence))
            titles = []
            for fallback in self.candidates:
                if added := self._usable_files(fallback, worst, sources):
                    sources = [*added, *sources]
                    cover = self._cover(sources)
                    titles.append(fallback.title)
            if not cover.is_enough(worst):
                unmet += outages
            else:
                titles += [each.label for each in self._sources_used(named, cover, release)]
                told = outages if release == RBA_FORECASTS else [worst]  # its files are unrelated
                outcomes.setdefault(" and ".join(titles), []).extend(told)
        if unmet:
            raise UnmetOutagesError(unmet, self.command, self._why_no_fallback(cover))
        notices = [
            notice
            for title, outages in outcomes.items()
            for notice in self._describe(title, outages, cover)
        ]
        return [replace(sources[0], notices=(*notices, *sources[0].notices)), *sources[1:]]

    def _cover(self, sources: Sequence[Source]) -> _Coverage:
        if (key := tuple(sources)) not in self._covers:  # it takes about half a second
            self._covers[key] = self._assembled(sources)
        return self._covers[key]

    def _assembled(self, sources: Sequence[Source]) -> _Coverage:
        contents = read_sources(sources)
        failed = {each.release for each in self.fetched.outages}
        newest = contents.end_of("gdp_volume")
        may_wait = not self.asked and NATIONAL_ACCOUNTS not in failed
        if NATIONAL_ACCOUNTS in failed:
            newest = max(filter(None, (self.fetched.newest, newest)), default=None)
        vintage = self.asked or newest
        if vintage is None:
            return _Coverage(None, {})
        # A release that answered may hold the vintage back. One that failed may not.
        for back in range(1 + LONGEST_WAIT if may_wait else 0):
            series = assemble(contents, vintage - back)
            if not any(s.faults for s in series.values() if s.spec.table.release not in failed):
                return _Coverage(vintage - back, series)
        return _Coverage(vintage, assemble(contents, vintage))

    def _sources_used(
        self, sources: Sequence[Source], cover: _Coverage, release: Release
    ) -> list[Source]:
        if release == RBA_FORECASTS:
            used = set(_rba_workbooks(sources))
        else:
            # An edit of a few values is not a fallback.
            series = [each for each in cover.of(release) if each.parts]
            used = {max(each.parts, key=lambda part: len(part.values)).sha256 for each in series}
        used -= {file.sha256 for file in self.fetched.files}
        return _with_files(sources, lambda file: file.sha256 in used)

    def _usable_files(
        self, fallback: FallbackSource, outage: Outage, sources: list[Source]
    ) -> list[Source]:
        release = outage.release
        if fallback.is_kept and release == NATIONAL_ACCOUNTS:
            return []  # they could only repeat a vintage, and pass it off as the newest
        present = {file.sha256 for source in sources for file in source.files}
        offered = fallback.holding(release, present)
        if not offered:
            return []
        if release == RBA_FORECASTS:
            held, kinds = _rba_workbooks(sources).values(), _rba_workbooks(offered)
            return _with_files(offered, lambda file: kinds[file.sha256] not in held)
        try:
            cover = self._cover([*offered, *sources])
        except InputError as error:
            fallback.problems.append(str(error))
            return []
        if cover.vintage is None or not cover.is_enough(outage):
            return []
        if faulty := [each for each in cover.of(release) if each.faults]:
            fallback.problems.append(f"{faulty[0].spec.series_id}: {faulty[0].faults[0].detail}")
            return []
        is_unconfirmed = release == NATIONAL_ACCOUNTS and not (self.asked or self.fetched.newest)
        if is_unconfirmed and self.published and cover.vintage <= self.published:
            return []
        used = cover.files_of(release) - present
        if fallback.is_kept and not cover.is_up_to_date(release, used):
            return []
        return _with_files(offered, lambda file: file.sha256 in used)

    def _why_no_fallback(self, cover: _Coverage) -> list[str]:
        problems = [f"In {c.title}: {c.problems[0]}" for c in self.candidates if c.problems]
        if cover.vintage is None:
            unknown = "The newest quarter is unknown, so no earlier files were taken for current."
            return [unknown, *problems]
        places = " or ".join(["another --source", *(each.title for each in self.candidates)])
        return [f"They were not found, complete for {cover.vintage}, in {places}.", *problems]

    def _describe(self, title: str, outages: list[Outage], cover: _Coverage) -> list[str]:
        if not title:
            return [outage.notice for outage in outages]
        notices = []
        for source in dict.fromkeys(each.error.source for each in outages):
            own = [each for each in outages if each.error.source == source]
            names = ", ".join(dict.fromkeys(x.release.number or x.release.title for x in own))
            notices.append(
                f"{own[0].error.cause}. What is lacking of {names} comes from {title}, and may "
                "miss later revisions."
            )
        is_unconfirmed = not (self.asked or self.fetched.newest)
        if is_unconfirmed and any(each.release == NATIONAL_ACCOUNTS for each in outages):
            notices.append(f"The ABS could not say whether a quarter after {cover.vintage} is out.")
        return notices


def _releases_in(file: SourceFile) -> set[Release]:
    with suppress(InputError):
        reading = read_our_series(file)
        forecasts = {RBA_FORECASTS for table in reading.outside if _rba_workbook(table)}
        return {SPEC_OF_ID[each.series_id].table.release for each in reading.series} | forecasts
    return set()


def _rba_workbooks(sources: Sequence[Source]) -> dict[str, str]:
    """Return, by checksum, which of the RBA's two workbooks of forecasts each such file is."""
    found = read_sources(sources).outside
    return {each.sha256: which for each in found if (which := _rba_workbook(each.table))}


def _rba_workbook(table: OutsideTable) -> str | None:
    if table.kind == "history":  # no other file holds the history as each round knew it
        return "history"
    return "archive" if is_from_archive(table) else None


def _with_files(sources: Sequence[Source], wanted: Callable[[SourceFile], bool]) -> list[Source]:
    chosen = (replace(each, files=tuple(filter(wanted, each.files))) for each in sources)
    return [each for each in chosen if each.files]

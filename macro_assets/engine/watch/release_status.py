"""What is published against what the ABS has released: what is awaited, and what is late."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import pandas as pd

from macro_assets.engine.watch.state import Watch
from macro_assets.sources.calendar import coverage
from macro_assets.sources.calendar.entries import Entry, local_time
from macro_assets.sources.catalog import BY_NAME, MODELLERS, NATIONAL_ACCOUNTS, Release
from macro_assets.warehouse.connection import reading
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest

_NEWEST_ENDS = """
    SELECT vintage, series_id, max(last_period) FROM provenance
    WHERE vintage = (SELECT max(vintage) FROM vintages) GROUP BY 1, 2
"""


@dataclass(frozen=True)
class ReleaseStatus:
    watch: Watch
    newest: pd.Period | None
    """This is the newest published vintage."""
    held: Mapping[Release, pd.Period | None]
    """This says how far each release reaches in that vintage, not counting fallbacks."""
    given: Mapping[Release, pd.Period | None] = field(default_factory=dict)
    """This says how far each reaches in the files that were last given, which are not cut."""

    @property
    def reach(self) -> dict[Release, pd.Period | None]:
        known = (self.watch.reach, self.held, self.given)
        return {
            release: max(filter(None, (x.get(release) for x in known)), default=None)
            for release in coverage.ABS_RELEASES
        }

    @property
    def released(self) -> pd.Period | None:
        """Return the newest quarter for which GDP is known to be out."""
        gdp = self.reach[NATIONAL_ACCOUNTS]
        return gdp and coverage.last_whole_quarter(gdp)

    @property
    def next_vintage(self) -> pd.Period | None:
        return self.newest + 1 if self.newest else self.released

    def awaited(self, vintage: pd.Period, series: Collection[str]) -> dict[Release, pd.Period]:
        """Return those of the releases behind these series that a vintage still waits for."""
        read = {BY_NAME[name].table.release for name in series}
        return {x: month for x, month in coverage.awaited(vintage, self.reach).items() if x in read}

    def overdue(self, release: Release, now: datetime, grace: timedelta) -> Entry | None:
        entry = self.watch.calendar.due_by(release, now - grace)
        return entry if entry and not coverage.reaches(self.reach[release], entry.month) else None

    def when(self, release: Release, month: pd.Period, now: datetime) -> str:
        """Say in words when an issue is due."""
        entry = self.watch.calendar.entry(release, month)
        if entry is None:
            follows = "; it follows GDP by a day or more" if release == MODELLERS else ""
            return f"no date is known{follows}"
        if entry.listing == "withdrawn":
            return f"taken off the calendar; it was to come {local_time(entry.due)}"
        moved = f" (moved from {local_time(entry.moved_from)})" if entry.moved_from else ""
        if now < entry.due:
            return f"due {local_time(entry.due)}{moved}"
        return f"was due {local_time(entry.due)}{moved}; {self._last_look(release, entry)}"

    def _last_look(self, release: Release, entry: Entry) -> str:
        sighting = self.watch.sightings.get(release)
        if sighting is None or sighting.looked_at < entry.due:
            return "the ABS has not been asked since"
        outcome = "could not be checked" if sighting.problem else "not there"
        return f"{outcome} on {local_time(sighting.looked_at)}"

    def problems(self) -> list[str]:
        """List what could not be read from the ABS, each cause once."""
        causes = [each.problem for each in self.watch.sightings.values() if each.problem]
        lines = [f"Could not check {cause}." for cause in dict.fromkeys(causes)]
        if problem := self.watch.calendar.problem:
            lines.append(
                f"The release calendar could not be read ({problem}), so releases without a "
                "remembered date are checked once a day."
            )
        return lines


def release_status(folder: Folder, watch: Watch) -> ReleaseStatus:
    rows = []
    if folder.database.is_file():
        with reading(folder) as connection:
            rows = connection.execute(_NEWEST_ENDS).fetchall()
    ends = {series_id: pd.Period(last) for _, series_id, last in rows}
    held = {release: coverage.reach_of(release, ends) for release in coverage.ABS_RELEASES}
    manifest = read_manifest(folder, rows[0][0]) if rows else None
    for record in manifest.records.values() if manifest else ():
        ends |= {name: pd.Period(last) for name, last in record.details.get("held", {}).items()}
    given = {release: coverage.reach_of(release, ends) for release in coverage.ABS_RELEASES}
    return ReleaseStatus(watch, pd.Period(rows[0][0]) if rows else None, held, given)

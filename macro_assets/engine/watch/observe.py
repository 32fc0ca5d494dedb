"""Bringing what a warehouse knows of the ABS up to date."""

from datetime import datetime, timedelta

from macro_assets.engine.watch.state import Watch, load_watch, save_watch
from macro_assets.sources.calendar import pages, sightings
from macro_assets.sources.calendar.coverage import ABS_RELEASES
from macro_assets.sources.calendar.entries import Calendar
from macro_assets.sources.live.client import connect
from macro_assets.sources.live.settings import LiveSettings, WatchSettings
from macro_assets.warehouse.database import refresh_database
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.schema import Schema

# Dagster ends a sensor's evaluation after 60 s.
_CALENDAR_SECONDS, _LOOKING_SECONDS = 15, 30


def observe(
    folder: Folder,
    schema: Schema,
    live: LiveSettings,
    timing: WatchSettings,
    now: datetime,
    force: bool = False,
) -> Watch:
    """Read what is due to be read, or with `force` everything. Outages are noted, not raised."""
    before, cache = load_watch(folder), folder.cache / "downloads"
    no_retries = live.model_copy(update={"retries": 0})
    calendar = before.calendar
    if force or _is_old(calendar, timing, now):
        with connect(no_retries, cache, _CALENDAR_SECONDS) as client:
            calendar = pages.refresh(calendar, client, now)
    retry = timedelta(minutes=timing.retry_minutes)
    releases = sightings.worth_a_look(calendar, before.sightings, now, retry)
    with connect(no_retries, cache, _LOOKING_SECONDS * (10 if force else 1)) as client:
        seen = sightings.look(
            list(ABS_RELEASES) if force else releases, before.sightings, client, now
        )
    watch = Watch(calendar, seen)
    if watch != before:
        save_watch(folder, watch)
    if calendar.read_at != before.calendar.read_at:
        refresh_database(folder, schema)
    return watch


def _is_old(calendar: Calendar, timing: WatchSettings, now: datetime) -> bool:
    if calendar.tried_at is None:
        return True
    hours = min(timing.calendar_hours, 1) if calendar.problem else timing.calendar_hours
    return abs(now - calendar.tried_at) >= timedelta(hours=hours)

"""The ABS calendar has a web page for each month ahead, with a row for each release."""

from dataclasses import replace
from datetime import UTC, datetime

import pandas as pd
from bs4 import Tag

from macro_assets.sources.calendar.entries import SYDNEY, Calendar, Entry, remember
from macro_assets.sources.catalog import RELEASES, Release
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.client import BadReplyError, Client
from macro_assets.sources.live.discovery import parse_page
from macro_assets.sources.live.publishers import NotFoundError, PublisherError, publisher
from macro_assets.sources.live.reference_periods import final_month

PATH = "/release-calendar/future-releases-calendar"
MONTHS_AHEAD = 6


def refresh(calendar: Calendar, client: Client, now: datetime) -> Calendar:
    """Return the calendar with today's pages laid over it, or unchanged with the problem noted."""
    try:
        pages = read_pages(client, now)
    except PublisherError as error:
        return replace(calendar, tried_at=now, problem=error.cause)
    listed = [entry for entries in pages.values() for entry in entries]
    return Calendar(remember(calendar.entries, listed, pages.keys(), now), now, now)


def parse_month(page: SourceFile) -> list[Entry]:
    """Return the catalogue's releases on one page, without "Updated information" follow-ups."""
    soup = parse_page(page)
    rows = soup.select(".exportable-element")
    if not rows and not soup.select_one(".view-release-calendar"):
        raise BadReplyError("is not the release calendar")
    titles = {_plain(r.title): r for r in RELEASES if r.publisher == "ABS"}
    entries = []
    for row in rows:
        release = titles.get(_plain(_text(row, ".event-name")))
        labels = [_plain(label.get_text()) for label in row.select("strong")]
        if release is not None and "updated information" not in labels:
            entries.append(_entry(release, row))
    return entries


def read_pages(client: Client, now: datetime) -> dict[str, list[Entry]]:
    source = publisher("ABS", client.settings)
    first = pd.Period(f"{now.astimezone(SYDNEY):%Y-%m}", "M")
    pages: dict[str, list[Entry]] = {}
    for month in pd.period_range(first, periods=MONTHS_AHEAD).strftime("%Y%m"):
        try:
            pages[month] = client.get(source, f"{source.base}{PATH}/{month}", parse_month)
        except NotFoundError:
            if not pages:
                raise
            break  # past the end of the calendar
    if not any(pages.values()):
        # Labour Force and the CPI are monthly, so the layout or the titles must have changed.
        raise PublisherError(source, f"{source.base}{PATH} lists none of the releases we use")
    return pages


def _entry(release: Release, row: Tag) -> Entry:
    period = _text(row, ".reference-period-value")
    month = final_month(period)
    stamp = row.select_one("time[datetime]")
    try:
        due = datetime.fromisoformat(str(stamp["datetime"]) if stamp else "")
    except ValueError:
        raise BadReplyError(f"gives no readable time for {release.title}") from None
    if month is None:
        raise BadReplyError(f"gives {period!r} as the period of {release.title}")
    return Entry(release, period, month, due.replace(tzinfo=due.tzinfo or UTC).astimezone(UTC))


def _text(row: Tag, selector: str) -> str:
    found = row.select_one(selector)
    return " ".join(found.get_text().split()) if found else ""


def _plain(title: str) -> str:
    return " ".join(title.replace("’", "'").casefold().split())

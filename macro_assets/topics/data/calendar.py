"""The ABS release calendar, which belongs to no vintage."""

from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from macro_assets.engine.watch.state import load_watch
from macro_assets.sources.calendar.entries import local_time
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.schema import PERIOD, TableSpec, text, timestamp


def _utc(moment: datetime | None) -> datetime | None:
    return moment and moment.astimezone(UTC).replace(tzinfo=None)


def _rows(root: Path) -> pd.DataFrame:
    rows = [
        {
            "release": entry.release.key,
            "period": str(entry.month),
            "catalogue_number": entry.release.number,
            "title": entry.release.title,
            "reference_period": entry.reference_period,
            "due_at": _utc(entry.due),
            "due_local": local_time(entry.due),
            "moved_from": _utc(entry.moved_from),
            "listing": entry.listing,
        }
        for entry in load_watch(Folder(root)).calendar.entries
    ]
    columns = [column.name for column in RELEASE_CALENDAR.supplied]
    return pd.DataFrame(rows, columns=columns, dtype=object)


RELEASE_CALENDAR = TableSpec(
    "release_calendar",
    "When each issue of the ABS releases in use is or was due, kept after it leaves the ABS's page",
    (
        text("release", "The release, such as national_accounts", key=True),
        text("period", "Last month of the issue's reference period, such as 2025-12", key=True),
        PERIOD[1],
        text("catalogue_number", "The ABS catalogue number"),
        text("title", "The release's title"),
        text("reference_period", "The reference period, as the ABS writes it"),
        timestamp("due_at", "When it is due"),
        text("due_local", "When it is due, in Sydney and Canberra time"),
        timestamp("moved_from", "When it was due before the ABS last moved it, if it did"),
        text("listing", "listed; past (left the page once due); or withdrawn (left it before)"),
    ),
    load=_rows,
)

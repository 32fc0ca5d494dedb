"""What users' edits did to the source series: the table, and its rows in the summary and report."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.engine.intake import Intake
from macro_assets.report import blocks
from macro_assets.report.wording import counted
from macro_assets.sources.edits import old_to_new
from macro_assets.warehouse.schema import PERIOD, flag, number, result_table, text
from macro_assets.warehouse.snapshot import Snapshot

_MOST_IN_A_SUMMARY = 20

EDITS = result_table(
    "edits",
    "Each value that a few rows in a later source replaced or added",
    text("name", "The series", key=True),
    *PERIOD,
    number("old_value", "What the other sources hold; null if the period was added"),
    number("new_value", "What is used"),
    text("place", "The file and row that it came from"),
    text("sha256", "Checksum of that file, and its name under raw/"),
    flag("insisted", "True if the series failed a check, and the user insisted"),
)


def edit_rows(intake: Intake) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": name,
            "period": str(change.period),
            "old_value": change.old,
            "new_value": change.new,
            "place": change.edit.place_of(change.period),
            "sha256": change.edit.sha256,
            "insisted": series.is_insisted_on and intake.sources[change.edit.source].insisted,
        }
        for name, series in intake.vintage.series.items()
        for change in series.changes
    )


def edit_tables(published: Snapshot, most: int | None = None) -> Iterator[blocks.Table]:
    """Yield a table of the edited values, or nothing if none was edited."""
    edits = published.rows(EDITS.name).sort_values(["name", "period"])
    if edits.empty:
        return
    rows = [
        [
            row.name,
            row.period,
            old_to_new(row.old_value, row.new_value),
            row.place + (" (implausible; you insisted)" if row.insisted else ""),
        ]
        for row in edits.iloc[:most].itertuples()
    ]
    note = ""
    if unlisted := len(edits) - len(rows):
        note = f"The table {EDITS.name} has {counted(unlisted, 'more edit')}."
    yield blocks.Table("Edited values", ["Series", "Period", "Old → new", "From"], rows, note)


def summarise_edits(published: Snapshot) -> Iterator[blocks.Table]:
    return edit_tables(published, _MOST_IN_A_SUMMARY)

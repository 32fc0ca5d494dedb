"""These limits say how much input is accepted. Each is well above any real release."""

from macro_assets.common.errors import InputError

MEGABYTE = 1_000_000

FILE_BYTES = 1_000 * MEGABYTE
"""The largest real download, the Labour Force zip, is about 390 MB."""
TEXT_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 4_000 * MEGABYTE
"""This limit covers all the members of one zip, those of zips inside it included."""
WORKBOOK_UNPACKED_BYTES = 1_000 * MEGABYTE
ZIP_MEMBERS = 2_000
ZIP_DEPTH = 2
ROWS = 1_000_000
CELLS = 20_000_000
"""This limit is on the rows times the columns of one sheet, as it is held in memory."""
STRAY_BYTES = 100 * MEGABYTE
"""In a folder, a larger file is read only if it, or a file in it, is named like a table."""
FOLDER_FILES = 2_000
FOLDER_BYTES = 4_000 * MEGABYTE

_REMEDY = "Supply only the tables that are needed."


def enforce_count(name: str, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"{name} is over the limit of {limit:,} {things}. {_REMEDY}")


def enforce_size(name: str, size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(
            f"{name} is over the limit of {limit / MEGABYTE:,.0f} MB {what}. {_REMEDY}"
        )


def enforce_extent(name: str, rows: int, columns: int) -> None:
    enforce_count(name, rows, ROWS, "rows")
    if rows * columns > CELLS:
        raise InputError(
            f"{name} spans {rows:,} rows by {columns:,} columns, over the limit of {CELLS:,} "
            "cells. Delete any stray cells far from the table, or supply a smaller table."
        )

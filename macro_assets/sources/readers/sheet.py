"""A sheet is a grid of cells from a workbook or a text file, with ways to compare its text."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import lru_cache

from macro_assets.common.errors import InputError
from macro_assets.sources.catalog import CATALOG, SeriesSpec

Row = list[object]

HEADER_SEARCH_ROWS = 200
PERIOD_LABELS = frozenset(
    {"period", "date", "quarter", "month", "year", "time", "timeperiod", "obs", "observationdate"}
)
ID_LABELS = frozenset({"seriesid", "mnemonic"})
DECISIONS_ID = "ARBAMPCNCRT"
"""RBA table A2 lists each new cash rate target under this ID, by day."""

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad\x1a"))
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")


@dataclass(frozen=True)
class Sheet:
    file: str
    title: str
    """The title is empty for a text file."""
    rows: list[Row]
    separator: str = ""
    """The separator is empty for a workbook."""
    ends_abruptly: bool = False
    """The text has no final line break, and its last number is shorter than the one above."""
    decimal_marks: set[str] = field(default_factory=set)
    """These are the decimal marks that reading has so far shown the sheet to use."""
    counts_from_1904: bool = False
    """The workbook's serial dates start in 1904, as in early Excel for the Mac."""
    turned_row: int | None = None
    """If `across` made this sheet, it was this row of the file."""

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.title}" if self.title else self.file

    def at(self, row: int) -> str:
        if self.turned_row is not None:
            return f"{self.place}, row {self.turned_row + 1}, column {row + 1}"
        return f"{self.place}, row {row + 1}"

    def across(self, row: int) -> "Sheet":
        """Turn one row into a column, for reading the periods along the top of a table."""
        cells = [self.cell(row, column) for column in range(max(map(len, self.rows)))]
        return replace(self, rows=[[cell] for cell in cells], turned_row=row)

    def fault(self, row: int, message: str) -> InputError:
        return InputError(f"{self.at(row)}: {message}")

    def cell(self, row: int, column: int) -> object:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""


def text_of(cell: object) -> str:
    """Return the cell as it looks, without invisible characters, odd spaces or text markers."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    if not text.isascii() or "\x1a" in text:
        # Superscripts are footnote marks: folded to digits, they would change a number.
        text = "".join(
            char if unicodedata.category(char) == "No" else unicodedata.normalize("NFKC", char)
            for char in unicodedata.normalize("NFC", text).translate(_INVISIBLE | _DASHES)
        )
    text = " ".join(text.split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.removeprefix("'")


def shown(cell: object) -> str:
    text = text_of(cell)
    return repr(text if len(text) <= 40 else text[:40] + "…")


def label_of(cell: object) -> str:
    """Reduce a heading to a label that `Series ID`, `series_id` and `SERIES-ID:` all share."""
    return _label(cell) if isinstance(cell, str) else ""


@lru_cache(maxsize=4096)
def _label(text: str) -> str:
    return re.sub(r"[\W_]+", "", text_of(text).casefold())


def id_key(cell: object) -> str:
    """Reduce an ID to a key without its case, spacing or the World Bank's footnote stars."""
    return text_of(cell).casefold().replace(" ", "").replace("_", "").rstrip("*")


_SPECS = {id_key(spec.series_id): spec for spec in CATALOG}


def spec_of(cell: object) -> SeriesSpec | None:
    return _SPECS.get(id_key(cell))


def names_a_catalogue_series(sheet: Sheet) -> bool:
    """Tell whether a catalogue ID is in the rows where headings are looked for."""
    texts = {cell for row in sheet.rows[:HEADER_SEARCH_ROWS] for cell in row if type(cell) is str}
    return any(map(spec_of, texts))

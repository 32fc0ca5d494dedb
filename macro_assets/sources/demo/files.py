"""The simulated series are written in the publishers' layouts, for the real readers to read."""

import csv
import io
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime

import pandas as pd
import xlsxwriter

from macro_assets.sources.catalog import CATALOG, SeriesSpec, SourceTable
from macro_assets.sources.demo.series import simulate
from macro_assets.sources.files import SourceFile

Rows = list[list[object]]
_TITLE = "SIMULATED DATA: these are not real statistics"
_ABS_FREQUENCY = {
    "monthly": "Month",
    "quarterly": "Quarter",
    "half_yearly": "Biannual",
    "annual": "Annual",
}


def demo_files(seed: int) -> list[SourceFile]:
    return publisher_files(simulate(seed).series, origin=f"simulated with seed {seed}")


def publisher_files(series: Mapping[str, pd.Series], origin: str) -> list[SourceFile]:
    tables: dict[SourceTable, list[SeriesSpec]] = {}
    for spec in CATALOG:
        if spec.name in series:
            tables.setdefault(spec.table, []).append(spec)
    files = []
    for table, specs in tables.items():
        frame = pd.DataFrame({spec.series_id: series[spec.name] for spec in specs}).round(4)
        suffix, write = _WRITERS[table.release.publisher]
        name = f"simulated-{table.name.removesuffix('.CSV')}{suffix}"
        files.append(SourceFile(name, write(specs, frame.sort_index()), origin))
    return files


def _body(frame: pd.DataFrame, label: Callable[[pd.Period], object]) -> Rows:
    cells = frame.astype(object).where(frame.notna(), None)
    return [[label(period), *values] for period, *values in cells.itertuples()]


def _abs(specs: Sequence[SeriesSpec], frame: pd.DataFrame) -> bytes:
    day = 15 if specs[0].frequency == "half_yearly" else 1
    header: Rows = [
        [None, *(f"{spec.description} (simulated)" for spec in specs)],
        ["Unit", *(spec.unit for spec in specs)],
        ["Frequency", *(_ABS_FREQUENCY[spec.frequency] for spec in specs)],
        ["Series ID", *frame.columns],
    ]
    body = _body(frame, lambda period: date(period.year, period.month, day))
    return _workbook({"Index": [[_TITLE]], "Data1": header + body})


def _rba(specs: Sequence[SeriesSpec], frame: pd.DataFrame) -> bytes:
    header: Rows = [
        [_TITLE],
        ["Title", *(spec.description for spec in specs)],
        ["Frequency", *(spec.frequency.capitalize() for spec in specs)],
        ["Units", *(spec.unit for spec in specs)],
        [],
        ["Series ID", *frame.columns],
    ]
    return _csv(header + _body(frame, lambda period: period.strftime("%d/%m/%Y")))


def _world_bank(specs: Sequence[SeriesSpec], frame: pd.DataFrame) -> bytes:
    header: Rows = [[_TITLE], [], [None, *frame.columns], [None, *(f"({s.unit})" for s in specs)]]
    return _workbook({"Monthly Prices": header + _body(frame, lambda p: p.strftime("%YM%m"))})


def _new_york_fed(specs: Sequence[SeriesSpec], frame: pd.DataFrame) -> bytes:
    body = _body(frame, lambda period: period.strftime("%d-%b-%Y"))
    return _workbook({"Overview": [[_TITLE]], "Monthly Data": [["Date", *frame.columns], *body]})


def _observations(specs: Sequence[SeriesSpec], frame: pd.DataFrame) -> bytes:
    return _csv([["OBS", *frame.columns], *_body(frame, str)])


def _csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def _workbook(sheets: Mapping[str, Rows]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(
        content, {"in_memory": True, "default_date_format": "mmm-yyyy"}
    ) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same seed, the same bytes
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


_WRITERS = {
    "ABS": (".xlsx", _abs),
    "RBA": (".csv", _rba),
    "World Bank": (".xlsx", _world_bank),
    "New York Fed": (".xlsx", _new_york_fed),
    "MacroDave/NAIRU": (".csv", _observations),
}

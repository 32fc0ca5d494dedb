"""Small invented files in the publishers' layouts, and short ways to read them."""

import csv
import io
import zipfile
from datetime import date

import openpyxl

from macro_assets.sources.files import SourceFile
from macro_assets.sources.readers import read_file

GDP, HOURS, CASH = "A2304402X", "A2304428W", "FIRMMCRT"
HEADER = ["series_id", "period", "value"]

ABS_ROWS = [
    ["", "Gross domestic product ;", "Hours worked ;"],
    ["Unit", "$ Millions", "Index Numbers"],
    ["Frequency", "Quarter", "Quarter"],
    ["Collection Month", 3, 3],
    ["No. Obs", 3, 2],
    ["Series ID", GDP, HOURS],
    [date(2024, 9, 1), 600100, ""],
    [date(2024, 12, 1), 601200, 99.5],
    [date(2025, 3, 1), 602300, 100.25],
    [date(2025, 6, 1), "", ""],
]
ABS_VALUES = {
    GDP: {"2024Q3": 600100, "2024Q4": 601200, "2025Q1": 602300},
    HOURS: {"2024Q4": 99.5, "2025Q1": 100.25},
}


def as_text(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


def as_workbook(edit=None, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    if edit:
        edit(workbook.worksheets[0])
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def as_zip(members, compression=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", compression) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def tidy(*lines):
    return "\n".join([",".join(HEADER), *lines, ""])


def read(content, name="table.csv", wanted=None):
    content = content.encode() if isinstance(content, str) else content
    return read_file(SourceFile(name, content, name), wanted)


def values_of(reading):
    return {
        found.series_id: {str(period): value for period, value in found.values.items()}
        for found in reading.series
    }


def values(content, name="table.csv", wanted=None):
    return values_of(read(content, name, wanted))

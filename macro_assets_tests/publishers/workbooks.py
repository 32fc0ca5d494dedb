"""Workbooks and replies that the real data lack, and the values to fill them with."""

import csv
import io
from datetime import date
from functools import cache

import pandas as pd
import xlsxwriter
from python_calamine import CalamineWorkbook

from macro_assets.sources.catalog import BY_ID

_FREQUENCY = {
    "monthly": "Month",
    "quarterly": "Quarter",
    "half_yearly": "Biannual",
    "annual": "Annual",
}
_ARCHIVE_SHEETS = {
    "gdp_growth": ("RGDP", "Gross domestic product"),
    "unemployment": ("UR", "Unemployment rate (quarterly, %)"),
    "inflation": ("TMI", "Trimmed mean inflation"),
    "cash_rate": ("CR", "Cash rate (%)"),
}
STAR_VARIABLES = """J1 MARKET ECONOMISTS' FORECASTS,,,,,
Title,NAIRU – median,NAIRU – mean,Nominal neutral rate – median,Potential growth – median,Output gap
Frequency,Quarterly,Quarterly,Quarterly,Quarterly,Quarterly
Units,Per cent,Per cent,Per cent,Per cent,Per cent
Publication date,06-Feb-2026,06-Feb-2026,06-Feb-2026,06-Feb-2026,06-Feb-2026
Series ID,JSVNEMED,JSVNEMN,JSVNNIREMED,JSVPGDPEMED,JSVOGMED
01/11/2025,4.25,4.31,3.35,2.2,
01/02/2026,4.4,4.46,3.6,2.1,-0.1
""".encode()
"""The figures are invented, and so are the titles. The medians' IDs are the RBA's."""


def abs_workbook(series):
    """`series` maps each ID to its values by month; a quarter is dated by its last month."""
    frame = pd.DataFrame(series).sort_index()
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "mmm-yyyy"}) as book:
        book.set_properties({"created": pd.Timestamp("2026-01-01").to_pydatetime()})
        book.add_worksheet("Index").write(1, 1, "Time Series Workbook")
        sheet = book.add_worksheet("Data1")
        labels = ["", "Unit", "Series Type", "Data Type", "Frequency", "Collection Month"]
        sheet.write_column(0, 0, [*labels, "Series Start", "Series End", "No. Obs", "Series ID"])
        sheet.write_column(10, 0, [_first_day(month) for month in frame.index])
        for column, (series_id, values) in enumerate(frame.items(), start=1):
            spec, held = BY_ID.get(series_id, BY_ID["A130400381L"]), values.dropna()
            header = [f"{spec.description} ;", spec.unit, "Original", "DERIVED"]
            header += [_FREQUENCY[spec.frequency], 3]
            header += [_first_day(held.index[0]), _first_day(held.index[-1]), len(held), series_id]
            sheet.write_column(0, column, header)
            sheet.write_column(10, column, [None if pd.isna(v) else v for v in values])
    return buffer.getvalue()


def workbook(sheets):
    """Write each list of rows to the sheet of its name."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "mmm-yyyy"}) as book:
        book.set_properties({"created": pd.Timestamp("2026-01-01").to_pydatetime()})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


def workbook_of_csv(**tables):
    """Put each CSV file on a sheet, as the RBA's workbook of a table has them."""
    lines = {name: content.decode("utf-8-sig").splitlines() for name, content in tables.items()}
    return workbook({name: list(csv.reader(each)) for name, each in lines.items()})


def archive_sheet(title, rounds):
    """Lay out a sheet of the forecast archive from each round's values by target month."""
    frame = pd.DataFrame(rounds)
    frame = frame.sort_index(key=lambda months: pd.to_datetime(months, format="%b-%Y"))
    body = frame.astype(object).where(frame.notna(), None).reset_index().to_numpy().tolist()
    return [[title], [], [], ["Publication date", *frame.columns], [], *body]


@cache
def forecast_archive(path, last_round):
    """Return `smp-forecast-archive.xlsx`, as other clients describe it, from a tidy file."""
    rows = pd.read_csv(path).query("forecast_date <= @last_round")
    rows["round"] = pd.to_datetime(rows["forecast_date"]).dt.strftime("%b-%Y")
    rows.index = pd.PeriodIndex(rows["period"], freq="Q").strftime("%b-%Y")
    sheets = {"Contents": [["Forecast archive"], [], [], [], ["Series", "Data Sheet"]]}
    for variable, (name, title) in _ARCHIVE_SHEETS.items():
        own = rows[rows["variable"] == variable].groupby("round", sort=False)["value"]
        sheets[name] = archive_sheet(title, dict(list(own)))
    return workbook(sheets)


def api_reply(dataflow, key, values):
    """As the ABS Data API sends a series, which is not always in order."""
    item = "DATA_ITEM" if dataflow == "ANA_AGG" else "INDEX"
    lines = [f"DATAFLOW,MEASURE,{item},TSEST,REGION,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS"]
    lines += [
        f"ABS:{dataflow}(1.0.0),{key.replace('.', ',')},{month.year}-Q{month.quarter},{value},"
        for month, value in values[::-1].items()
    ]
    return "".join(f"{line}\r\n" for line in lines).encode()


@cache
def bond_history(folder):
    """F2 to May 2013, with an indexed yield from July 1986 that gives the old G3's break-even."""
    nominal = rba_column(folder / "RBA_bonds.xls", "FCMYGBAG10")[:"2013-05"]
    breakeven = rba_column(folder / "g03hist.xls", "GBONYLD")
    indexed = (nominal - breakeven.reindex(nominal.index).bfill())["1986-07":]
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "mmm-yyyy"}) as book:
        sheet = book.add_worksheet("Data")
        sheet.write_row(10, 0, ["Mnemonic", "FCMYGBAG10", "FCMYGBAGI"])
        for row, (month, value) in enumerate(nominal.items(), start=11):
            real = indexed.get(month)
            sheet.write_row(row, 0, [month.end_time.date(), value, None if pd.isna(real) else real])
    return buffer.getvalue()


def rba_column(path, series_id):
    """By month, read without the package's reader."""
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    column = next(row for row in rows if series_id in row).index(series_id)
    dated = [row for row in rows if isinstance(row[0], date) and row[column] != ""]
    return pd.Series({pd.Period(row[0], "M"): row[column] for row in dated})


@cache
def tidy_series(path):
    rows = pd.read_csv(path, converters={"value": float})
    rows.index = pd.PeriodIndex(rows["period"], freq="Q").asfreq("M", "end")
    return {series_id: group["value"] for series_id, group in rows.groupby("series_id")}


@cache
def workbook_series(path):
    """The catalogue's series in a real ABS workbook, read without the package's reader."""
    book = CalamineWorkbook.from_path(path)
    found = {}
    for name in book.sheet_names:
        if name.startswith("Data"):
            ids, *rows = book.get_sheet_by_name(name).to_python()[9:]
            for column, series_id in enumerate(ids):
                if series_id in BY_ID:
                    values = {pd.Period(r[0], "M"): r[column] for r in rows if r[column] != ""}
                    found[series_id] = pd.Series(values)
    return found


def _first_day(month):
    return date(month.year, month.month, 1)


def daily_rates(until):
    """RBA table F1, with the targets of 2026, to the last business day up to `until`."""
    changes = {"2025-08-13": 3.6, "2026-02-04": 3.85, "2026-03-18": 4.1, "2026-05-06": 4.35}
    targets = pd.Series(changes).rename(pd.Timestamp)
    rates = targets.reindex(pd.bdate_range("2025-07-01", until), method="ffill").fillna(3.85)
    head = "F1 INTEREST RATES\nTitle,Cash Rate Target\nFrequency,Daily\nSeries ID,FIRMMCRTD\n"
    return (head + "".join(f"{day:%d-%b-%Y},{x:.2f}\n" for day, x in rates.items())).encode()

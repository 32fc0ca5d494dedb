"""What else lies in a Downloads folder stops nothing. A fault in one of our tables still does."""

import zipfile

import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources import limits
from macro_assets.sources.folder import gather_path
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets_tests.sources.layering import (
    SERIES,
    file_of,
    laid_over,
    published_files,
    vintage_with,
)
from macro_assets_tests.sources.readers.samples import ABS_ROWS, as_text, as_workbook, as_zip

DAILY = "Frequency,Daily\nSeries ID,FXRUSD\n02-Jan-2026,0.66\n05-Jan-2026,0.67\n"
BUDGET = [["id", "date", "value"], [1, "2026-01-05", 12], ["", "Sum", 12]]
WORKBOOK = as_workbook(Data1=ABS_ROWS)


def annual_prices(scale):
    years = [[year, scale * (year - 2000)] for year in range(2020, 2026)]
    return [["Annual prices"], ["", "Crude oil, average"], ["", "($/bbl)"], *years]


STRAYS = {
    "daily.csv": DAILY,
    "CMO-Historical-Data-Annual.xlsx": as_workbook(Nominal=annual_prices(3), Real=annual_prices(2)),
    "budget.csv": as_text(BUDGET),
    "budget.xlsx": as_workbook(Sheet1=BUDGET),
    "contacts.csv": 'name,date\n"Smith,2026-01-05\nJones,2026-01-06\n',
    "empty.csv": "",
    "half a budget.xlsx": as_workbook(Sheet1=BUDGET)[:-200],
    "plan.ods": as_zip(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}, zipfile.ZIP_STORED
    ),
    "papers.zip": as_zip({"budget.csv": as_text(BUDGET), "notes.txt": "Hello"}),
    "series.csv": "vintage,kind,name,period,value\n2025Q4,as_published,gscpi,2025-12,9.9\n",
    "query.csv": "name,period,value\ngscpi,2025-12,9.9\n",
    "exported forecasts.csv": "vintage,kind,source,forecast_date,variable,period,value\n"
    "2025Q4,as_published,rba,2025-11-01,inflation,2026Q2,3.2\n",
}


@pytest.mark.parametrize("name", STRAYS)
def test_a_stray_file_is_skipped_with_a_notice(name):
    holdings = laid_over(base=(*published_files(), file_of(STRAYS[name], name)))
    assert [
        notice for notice in holdings.notices if notice.startswith("Skipped") and name in notice
    ]
    assert not holdings.wrong_frequency
    assert not holdings.outside
    assert all(len(found) == 1 for found in holdings.pieces.values())


def test_all_of_them_together_change_no_series():
    strays = [file_of(content, name) for name, content in STRAYS.items()]
    for name, series in vintage_with(base=(*published_files(), *strays)).series.items():
        assert series.values.to_dict() == SERIES[name].to_dict()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("5206001_Key_Aggregates.xlsx", "<html><title>403</title></html>"),
        ("f1.1-data (2).csv", ""),
        ("renamed.xlsx", WORKBOOK[:-200]),
        ("tables.zip", as_zip({"a.xlsx": WORKBOOK})[:-30]),
        ("mine.csv", "series_id,period,value\na2304402x,2025Q4,70o000\n"),
        ("wide.csv", "series_id,period,value\nFIRMMCRT,2025-13,3.6\n".encode("utf-16")),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 30 else "",
)
def test_a_fault_in_a_file_of_ours_still_stops_the_folder(name, content):
    with pytest.raises(InputError, match=name[:5]):
        laid_over(base=(*published_files(), file_of(content, name)))


def test_an_unread_file_is_named_when_a_series_is_missing():
    files = (*published_files()[1:], file_of("<html>403</html>", "download.xlsx"))
    with pytest.raises(InputError, match=r"(?s)A2304402X.*download\.xlsx .*error page"):
        vintage_with(base=files)


def test_the_wrong_edition_is_a_fault_when_it_is_named_or_is_the_only_one():
    with pytest.raises(InputError, match="holds daily data"):
        vintage_with(file_of(DAILY))
    assert "usd_per_aud" in read_sources([Source("folder", (file_of(DAILY),))]).wrong_frequency


def test_media_and_very_large_files_are_not_loaded(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "STRAY_BYTES", 100)
    large = {
        "backup.bin": bytes(200),
        "5206001.xlsx": WORKBOOK,
        "all.zip": as_zip({"6202001.xlsx": WORKBOOK}),
    }
    for name, content in (large | {"holiday.JPG": b"picture"}).items():
        (tmp_path / name).write_bytes(content)
    files, [notice] = gather_path(tmp_path)
    assert [file.name for file in files] == ["5206001.xlsx", "all.zip"]
    assert notice.startswith("Skipped backup.bin, holiday.JPG")

"""Zips, failed downloads, files of other kinds, and the limits."""

import gzip
import io
import struct
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from macro_assets.common.errors import InputError
from macro_assets.sources import limits
from macro_assets.sources.readers import NoTimeSeries
from macro_assets_tests.sources.readers.samples import (
    ABS_ROWS,
    ABS_VALUES,
    as_text,
    as_workbook,
    as_zip,
    read,
    values,
)

TEXT = as_text(ABS_ROWS)
WORKBOOK = as_workbook(Data1=ABS_ROWS)
PAGE = "\n<!DOCTYPE html><html><title>403 Forbidden</title></html>"


def test_each_member_of_a_zip_gives_its_own_series():
    members = {"a.xlsx": WORKBOOK, "in.zip": as_zip({"b.csv": TEXT}), "read me.txt": "Hello"}
    members |= {"__MACOSX/._a.xlsx": "\0", "~$a.xlsx": "\0"}
    reading = read(as_zip(members), "all.zip", ["A2304402X"])
    assert [found.file for found in reading.series] == ["all.zip/a.xlsx", "all.zip/in.zip/b.csv"]
    assert reading.notices == ("Skipped all.zip/read me.txt: it holds no time series.",)


def test_members_are_never_written_to_the_paths_they_name(tmp_path, monkeypatch):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "inner")
    archive = as_zip({"../up.csv": TEXT, str(tmp_path / "absolute.csv"): TEXT})
    assert len(read(archive, "all.zip").series) == 4
    assert list(tmp_path.rglob("*")) == [tmp_path / "inner"]


@pytest.mark.parametrize(
    "parts",
    [
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet"},
        {"[Content_Types].xml": "", "xl/workbook.bin": ""},
    ],
)
def test_other_workbook_formats_are_refused_with_the_remedy(parts):
    with pytest.raises(InputError, match=r"Save it as \.xlsx or CSV"):
        read(as_zip(parts, zipfile.ZIP_STORED), "book")


def test_gzip():
    assert values(gzip.compress(TEXT.encode()), "table.csv.gz") == ABS_VALUES


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("t.xlsx", PAGE, "error page.*403 Forbidden"),
        ("t.csv", PAGE.encode("utf-16"), "error page.*403 Forbidden"),
        ("t.zip", as_zip({"t.xls": PAGE}), "t.zip/t.xls .*error page"),
        ("t.csv", "<?xml version='1.0'?><Error>NoSuchKey</Error>", "error page"),
        ("t.csv", "404: Not Found", "error page"),
        ("t.xlsx", '{"status": 429}', "error page"),
        ("t.xlsx", b"", "empty"),
        ("t.csv", TEXT.encode() + bytes(5000), "damaged"),
        ("t.zip", as_zip({"t.csv": TEXT})[:-30], "truncated download"),
        ("t.csv.gz", gzip.compress(TEXT.encode())[:-9], "truncated download"),
        ("t.xls", '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "Save it as"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_failed_downloads_are_named_and_never_skipped(name, content, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read(content, name)
    assert not isinstance(raised.value, NoTimeSeries)


@given(st.integers(4, len(WORKBOOK) - 1))
def test_a_workbook_cut_anywhere_is_a_truncated_download(kept):
    with pytest.raises(InputError, match="truncated download"):
        read(WORKBOOK[:kept], "t.xlsx")


@given(st.integers(0, 4000), st.integers(0, 255))
def test_a_damaged_workbook_is_refused_or_unharmed(position, byte):
    try:
        found = values(WORKBOOK[:position] + bytes([byte]) + WORKBOOK[position + 1 :], "t.xlsx")
    except InputError as error:
        assert "t.xlsx" in str(error)
    else:
        assert found == ABS_VALUES


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("notes.txt", 'Ask about "GDP, and A2304402X\nin 2025Q4\n'),
        ("README.md", f"For example:\n\n{TEXT}"),
        ("page.html", PAGE),
        ("paper.pdf", b"%PDF-1.7\n"),
        ("chart.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        ("memo.docx", as_zip({"[Content_Types].xml": "", "word/document.xml": ""})),
        ("staff.csv", "name,floor\nAda,3\n"),
        ("budget.xlsx", as_workbook(Costs=[["Item", "Cost"], ["Desk", 2000]])),
        ("photos.zip", as_zip({"a.txt": "a"})),
        ("empty.txt", ""),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 12 else "",
)
def test_files_of_other_kinds(name, content):
    with pytest.raises(NoTimeSeries, match=f"{name} holds no time series"):
        read(content, name)


@pytest.mark.parametrize(
    ("limit", "value", "content", "cause"),
    [
        ("FILE_BYTES", 100, TEXT, "for a file"),
        ("FILE_BYTES", 1000, as_zip({"t.csv": TEXT * 50}), "when unpacked"),
        ("TEXT_BYTES", 100, TEXT, "for a text file"),
        ("TEXT_BYTES", 100, gzip.compress(TEXT.encode()), "when unpacked"),
        ("UNPACKED_BYTES", 400, as_zip({"a.csv": TEXT, "b.csv": TEXT}), "when unpacked"),
        ("WORKBOOK_UNPACKED_BYTES", 1000, WORKBOOK, "when unpacked"),
        ("ZIP_MEMBERS", 1, as_zip({"a.csv": TEXT, "b.csv": TEXT}), "1 files in a zip"),
        ("ROWS", 9, WORKBOOK, "9 rows"),
        ("CELLS", 10, TEXT, "10 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_limits(monkeypatch, limit, value, content, cause):
    assert read(content).series
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=f"over the limit of .*{cause}"):
        read(content)


def test_too_many_rows():
    with pytest.raises(InputError, match="1,000,000 rows"):
        read(TEXT + "\n" * limits.ROWS)


def test_a_zip_is_refused_on_its_stated_size_before_unpacking():
    archive = bytearray(as_zip({"t.csv": TEXT}))
    struct.pack_into("<I", archive, archive.index(b"PK\x01\x02") + 24, 4_100_000_000)
    with pytest.raises(InputError, match="4,000 MB when unpacked"):
        read(bytes(archive), "t.zip")


def test_zips_nest_only_so_deep():
    with pytest.raises(InputError, match="zips inside zips"):
        read(as_zip({"a.zip": as_zip({"b.zip": as_zip({"t.csv": TEXT})})}), "t.zip")


def test_a_stray_far_cell_is_refused_before_the_sheet_is_loaded():
    content = as_workbook(lambda sheet: sheet.cell(900_000, 16_000, "x"), Data1=ABS_ROWS)
    with pytest.raises(InputError, match="900,000 rows by 16,000 columns"):
        read(content, "t.xlsx")


def test_a_workbook_whose_zip_gives_two_times_for_each_part_is_read():
    content = bytearray(WORKBOOK)
    for part in zipfile.ZipFile(io.BytesIO(WORKBOOK)).infolist():
        content[part.header_offset + 10] ^= 1
    assert values(bytes(content), "table.xlsx") == ABS_VALUES

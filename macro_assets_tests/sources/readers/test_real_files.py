"""The publishers' own files."""

import io
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from macro_assets.common.errors import InputError
from macro_assets.sources.catalog import BY_ID, CATALOG
from macro_assets.sources.checks.ranges import describe_unit_jump
from macro_assets.sources.folder import gather_path
from macro_assets.sources.readers import read_file
from macro_assets.sources.source_contents import describe_wrong_frequency
from macro_assets_tests.sources.readers.samples import as_text, as_zip, read, values, values_of

pytestmark = pytest.mark.filterwarnings("ignore:The default engine for reading")

WANTED = {*BY_ID, *(spec.stand_in for spec in CATALOG if spec.stand_in)}
FORMATS = {
    # name: series, frequency, and one observation
    "5206007_income_from_gdp.xls": (90, "quarterly", "A2303556W", "1959Q3", 1848),
    "640106.xlsx": (130, "quarterly", "A2325846C", "2025Q3", 143.6),
    "CMO-Historical-Data-Monthly.xlsx": (87, "monthly", "Crude oil, average", "2025-11", 62.336333),
    "Time-series-spreadsheets-all.zip": (1348, "monthly", "A130393720C", "2025-09", 100),
    "a2-data.csv": (6, "daily", "ARBAMPCNCRT", "2023-05-03", 3.85),
    "f11-data.csv": (25, "monthly", "FXRUSD", "2010-01", 0.8909),
    "g1-data.csv": (20, "quarterly", "GCPIAG", "1922Q4", 2.7),
}


def read_path(path, wanted=None):
    return read(path.read_bytes(), path.name, wanted)


@pytest.fixture(scope="module")
def vintage(shared_data):
    files, _ = gather_path(shared_data / "2025Q4")
    return {file.name: read_file(file, WANTED) for file in files}


def test_every_file_of_the_formats_folder_has_a_case(shared_data):
    assert {path.name for path in (shared_data / "formats").iterdir()} == set(FORMATS)


@pytest.mark.parametrize("name", FORMATS)
def test_formats(shared_data, name):
    count, frequency, series_id, period, value = FORMATS[name]
    series = read_path(shared_data / "formats" / name).series
    assert len(series) == count
    assert {found.frequency for found in series} == {frequency}
    found = next(found for found in series if found.series_id == series_id)
    assert found.values[period] == pytest.approx(value)


def test_ranges_in_number_cells_are_missing_with_a_notice(shared_data):
    reading = read_path(shared_data / "formats/a2-data.csv", ["ARBAMPCNCRT"])
    assert reading.series[0].values.index[0] == pd.Period("1990-08-02")
    assert "'17.00 to 17.50' in 3 of its cells" in reading.notices[0]


def test_the_vintage_holds_every_series_with_one_notice(vintage):
    held = {found.series_id for reading in vintage.values() for found in reading.series}
    indexes, house_prices = (
        {"A130400381L", "A3604509L", "A130607789R"},
        {"A83728455L", "A83728647F"},
    )
    assert held == WANTED - indexes - house_prices  # these are optional
    [notice] = [notice for reading in vintage.values() for notice in reading.notices]
    assert "FCMYGBAG10 has 2013-05 twice" in notice


@pytest.mark.parametrize(
    ("name", "series_id", "period", "value"),
    [
        ("abs/extra-series.csv", "A2303369R", "1959Q3", 694),
        ("rba/PIE_RBAQ.CSV", "PIE_RBAQ", "2019Q1", 0.57519),
        ("rba/f2.1-data.csv", "FCMYGBAG10", "2013-05", 3.324),
        ("rba/f11hist-1969-2009.xls", "FXRUSD", "1969-07", 1.1138),
        ("rba/g01hist.xlsx", "GCPIAG", "1922Q2", 1.93),
        ("world/CMO-Historical-Data-Monthly.xlsx", "Crude oil, average", "2026-05", 100.43),
        ("world/gscpi_data.xls", "GSCPI", "1998-01", -1.0855128),
    ],
)
def test_known_values(vintage, name, series_id, period, value):
    assert values_of(vintage[name])[series_id][period] == pytest.approx(value)


def test_no_false_alarm_on_any_real_series(vintage, shared_data):
    others = [*(shared_data / "revisions").iterdir(), *(shared_data / "formats").iterdir()]
    for reading in (*vintage.values(), *(read_path(path, BY_ID) for path in others)):
        for found in reading.series:
            if spec := BY_ID.get(found.series_id):
                assert describe_unit_jump(spec, found.values) is None
                assert describe_wrong_frequency(spec, found) is None


def assert_agrees_with_readabs(archive, folder):
    import readabs

    path = folder / "tables.zip"
    path.write_bytes(archive)
    tables, metadata = readabs.read_abs_cat("", zip_file=str(path))
    theirs = {
        (table, series_id): column.dropna()
        for table, frame in tables.items()
        for series_id, column in frame.items()
        if column.notna().any()
    }
    units = dict(zip(metadata["Series ID"], metadata["Unit"], strict=True))
    ours = {(Path(found.file).stem, found.series_id): found for found in read_path(path).series}
    assert set(ours) == set(theirs)
    for key, found in ours.items():
        expected = theirs[key]
        index = expected.index
        if isinstance(index, pd.DatetimeIndex):
            index = index.to_period("D")
        assert found.values.index.equals(index.asfreq(found.values.index.freq, "end")), key
        assert found.values.tolist() == expected.astype(float).tolist(), key
        assert found.unit == units[found.series_id].strip()
    return len(ours)


def test_agrees_with_readabs_on_the_zip_it_ships(tmp_path):
    import readabs

    shipped = next((Path(readabs.__file__).parent / ".test-data").glob("*.zip"))
    with zipfile.ZipFile(shipped) as archive:
        # readabs needs half a minute for the whole zip.
        smallest = sorted(archive.infolist(), key=lambda member: member.file_size)[:3]
        members = {member.filename: archive.read(member) for member in smallest}
    assert assert_agrees_with_readabs(as_zip(members), tmp_path) > 20


def test_agrees_with_readabs_on_every_abs_workbook(shared_data, tmp_path):
    paths = [*shared_data.glob("2025Q4/abs/*.xlsx"), *shared_data.glob("formats/[0-9]*.xls*")]
    # Numbered, since two releases may use one file name for different tables.
    members = {f"{number}.xlsx": path.read_bytes() for number, path in enumerate(paths)}
    with zipfile.ZipFile(shared_data / "formats/Time-series-spreadsheets-all.zip") as archive:
        members |= {name: archive.read(name) for name in archive.namelist()}
    assert assert_agrees_with_readabs(as_zip(members), tmp_path) == 2937


@pytest.mark.parametrize(
    ("name", "sheet", "spelling"),
    [
        ("abs/6401017.xlsx", "Data1", "%b-%Y"),
        ("abs/6401017.xlsx", "Data1", "%b-%y"),
        ("abs/6401017.xlsx", "Data1", "%m/%d/%Y"),
        ("abs/5204013_Productivity.xlsx", "Data1", "%d/%m/%Y"),
        ("abs/6302001.xlsx", "Data1", "%b-%Y"),
        ("rba/g01hist.xlsx", "Data", "%d-%b-%y"),
        ("world/gscpi_data.xls", "GSCPI Monthly Data", ""),
    ],
)
def test_a_workbook_saved_again_as_european_csv(shared_data, name, sheet, spelling):
    def saved(cell):
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0").replace(".", ",")
        return cell if isinstance(cell, str) else cell.strftime(spelling)

    content = (shared_data / "2025Q4" / name).read_bytes()
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(sheet).to_python()
    text = as_text([map(saved, row) for row in rows], ";")
    assert values(text.encode("cp1252", "replace")) == values(content, name)


@pytest.mark.parametrize("kept", [512, 20_000, 20_480, 50_176])
def test_a_truncated_xls_is_named(shared_data, kept):
    content = (shared_data / "2025Q4/rba/g03hist.xls").read_bytes()
    with pytest.raises(InputError, match="truncated download"):
        read(content[:kept], "g03hist.xls")

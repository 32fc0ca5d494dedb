"""Damaged copies of small files end in a result or in one clear error, and keep to the limits."""

import os
import random
import re
import zipfile
from io import BytesIO

import numpy as np
import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources import limits
from macro_assets.sources.outside import OutsideFile, combine, read_curves
from macro_assets.sources.readers import read_file
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets_tests.sources.layering import file_of
from macro_assets_tests.sources.readers.outside_samples import every_layout
from macro_assets_tests.sources.readers.samples import (
    ABS_ROWS,
    CASH,
    GDP,
    as_text,
    as_workbook,
    as_zip,
    read,
    tidy,
)

CASES = int(os.environ.get("FUZZ_CASES", 25))
SDMX = (
    "DATAFLOW,MEASURE,DATA_ITEM,TSEST,REGION,FREQ,TIME_PERIOD,OBS_VALUE,UNIT_MULT\n"
    "ABS:ANA_AGG(1.1.0),M1,GPM,20,AUS,Q,2019-Q1,500100,6\n"
    "ABS:ANA_AGG(1.1.0),M1,GPM,20,AUS,Q,2019-Q2,501200,6\n"
)
OPTIONAL = every_layout() | {"sdmx.csv": SDMX.encode()}
SAMPLES = OPTIONAL | {
    "abs.csv": as_text(ABS_ROWS).encode(),
    "abs.xlsx": as_workbook(Data1=ABS_ROWS),
    "tidy.csv": tidy(f"{GDP},2025Q1,600100", f"{CASH},2025-01,4.1", f"{CASH},2025-02,4").encode(),
    "all.zip": as_zip({"a.csv": as_text(ABS_ROWS), "b.csv": OPTIONAL["later.csv"]}),
}
ODD_CELLS = (
    *(b"", b"0", b"-1", b"1e999", b"9" * 30, b"NaN", b"#REF!", b'"', b"\xff", b"1,5", b"99.5"),
    *(b"2019Q5", b"1800-01-01", b"2199-12-31", b"2019", b"31/02/2019", b"Dec-19", b"43500"),
    *(b"Series ID", b"period", b"value", b"forecast_date", b"Forecast date:", GDP.encode()),
)


def damaged_bytes(content, rng):
    at, end = sorted(rng.randrange(len(content) + 1) for _ in range(2))
    cells = re.split(rb"([,\n<>])", content)
    lines = content.splitlines(keepends=True)
    match rng.randrange(7):
        case 0:
            return content[:at]
        case 1:
            return content[:at] + content[end:]
        case 2:
            return content[:at] + rng.randbytes(1) + content[at + 1 :]
        case 3:
            return b"".join(rng.choices(lines, k=len(lines)))
        case 4:
            cells[rng.randrange(0, len(cells), 2)] = rng.choice(cells[::2])
        case _:
            cells[rng.randrange(0, len(cells), 2)] = rng.choice(ODD_CELLS)
    return b"".join(cells)


def damaged(content, rng):
    """A workbook is mostly damaged inside, where its checksums do not give the damage away."""
    if not content.startswith(b"PK") or rng.random() < 0.2:
        for _ in range(rng.randint(1, 3)):
            content = damaged_bytes(content, rng)
        return content
    with zipfile.ZipFile(BytesIO(content)) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    name = rng.choice([name for name in parts if re.search("sheet|workbook.xml$|csv", name)])
    return as_zip(parts | {name: damaged_bytes(parts[name], rng)})


def sound_reading(file):
    reading = read_file(file)
    for found in reading.series:
        assert found.values.index.is_unique
        assert np.isfinite(found.values).all()
    outside = combine([OutsideFile(table, "", 0) for table in reading.outside])
    for rows in (outside.forecasts, outside.history, outside.curves):
        assert rows["value"].between(-25, 30).all()
        assert rows["period"].notna().all()


def in_a_folder(file):
    read_sources([Source("folder", (file,))])


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_result_or_one_clear_error(name):
    for seed in range(CASES):
        file = file_of(damaged(SAMPLES[name], random.Random(f"{name} {seed}")), name)
        for attempt in (sound_reading, in_a_folder, read_curves):
            try:
                attempt(file)
            except InputError as error:
                assert name in str(error) or attempt is in_a_folder, seed
                assert len(str(error)) < 1500, seed


@pytest.mark.parametrize("limit", ["ROWS", "CELLS", "FILE_BYTES"])
@pytest.mark.parametrize("name", OPTIONAL)
def test_forecasts_curves_and_sdmx_keep_to_the_limits(name, limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="over the limit"):
        read(OPTIONAL[name], name)

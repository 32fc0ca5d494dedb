import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources.readers import NoTimeSeries
from macro_assets_tests.sources.readers.samples import (
    GDP,
    as_text,
    as_workbook,
    read,
    values,
    values_of,
)

NOMINAL = "A2304418T"
CODES = ["MEASURE", "DATA_ITEM", "TSEST", "REGION", "FREQ"]
LABELS = ["Measure", "Data Item", "Adjustment Type", "Region", "Frequency"]
OBSERVATIONS = [
    ("M1.GPM.20.AUS.Q", "2024-Q2", 601200),
    ("M1.GPM_PCA.20.AUS.Q", "2024-Q1", 22300),
    ("M1.GPM.10.AUS.Q", "2024-Q1", 580900),
    ("M1.GPM.20.AUS.Q", "2024-Q1", 600100),
    ("M3.GPM.20.AUS.Q", "2024-Q1", 650400),
    ("M1.GPM.20.AUS.Q", "2024-Q3", ""),
]
EXPECTED = {GDP: {"2024Q1": 600100, "2024Q2": 601200}, NOMINAL: {"2024Q1": 650400}}


def codes_only(observations=OBSERVATIONS, multiplier=6, dataflow="ABS:ANA_AGG(1.1.0)"):
    return [
        ["DATAFLOW", *CODES, "TIME_PERIOD", "OBS_VALUE", "UNIT_MEASURE", "UNIT_MULT"],
        *(
            [dataflow, *key.split("."), period, value, "AUD", multiplier]
            for key, period, value in observations
        ),
    ]


def labels_in_cells():
    header, *rows = codes_only()
    return [
        [cell if cell in ("DATAFLOW", "OBS_VALUE") else f"{cell}: Words" for cell in header],
        *([cell if at in (0, 7) else f"{cell}: a, b" for at, cell in enumerate(r)] for r in rows),
    ]


def labels_in_columns():
    header = ["STRUCTURE", "STRUCTURE_ID", "STRUCTURE_NAME", "ACTION"]
    header += [heading for pair in zip(CODES, LABELS, strict=True) for heading in pair]
    rows = [[*header, "TIME_PERIOD", "Time Period", "OBS_VALUE", "Observation Value"]]
    for key, period, value in OBSERVATIONS:
        codes = [cell for code in key.split(".") for cell in (code, "Words, and more")]
        rows.append(["DATAFLOW", "ABS:ANA_AGG(1.0.0)", "Key", "I", *codes, period, "", value, ""])
    return rows


@pytest.mark.parametrize("layout", [codes_only, labels_in_cells, labels_in_columns])
@pytest.mark.parametrize(
    "save",
    [
        as_text,
        lambda rows: as_text(rows, ";"),
        lambda rows: as_text(rows).lower(),
        lambda rows: as_text([row[::-1] for row in rows]),
        lambda rows: as_text([["Downloaded in March"], [], *rows, rows[0], [], ["Source: ABS"]]),
        lambda rows: as_workbook(Data=rows),
    ],
)
def test_each_layout_gives_the_known_keys_and_names_the_rest(layout, save):
    reading = read(save(layout()), "export")
    assert values_of(reading) == EXPECTED
    [notice] = reading.notices
    assert "ABS:ANA_AGG M1.GPM_PCA.20.AUS.Q, ABS:ANA_AGG M1.GPM.10.AUS.Q" in notice


def test_only_the_series_asked_for_is_read():
    assert values(as_text(codes_only()), wanted=[NOMINAL]) == {NOMINAL: EXPECTED[NOMINAL]}


@pytest.mark.parametrize(
    "rows",
    [
        codes_only(dataflow="ABS:ANA_SFD(1.0.0)"),
        codes_only(dataflow="OECD:ANA_AGG(1.0.0)"),
        [row[1:] for row in codes_only()],
        [row[:3] + row[4:] for row in codes_only()],
    ],
)
def test_the_same_codes_elsewhere_or_a_part_of_a_key_are_no_series(rows):
    with pytest.raises(NoTimeSeries, match=r"M1\.GPM\."):
        read(as_text(rows))
    reading = read(as_text(rows), wanted=[GDP])
    assert reading.series == ()
    assert "M1.GPM." in reading.notices[0]


@pytest.mark.parametrize(
    ("multiplier", "value"),
    [(9, 600.5), (3, 600500000), (0, 600500000000), (0, 600500), ("", 600500)],
)
def test_values_come_in_the_catalogues_unit(multiplier, value):
    rows = codes_only([("M1.GPM.20.AUS.Q", "2024-Q1", value)], multiplier)
    assert values(as_text(rows)) == {GDP: {"2024Q1": 600500}}


def test_a_row_marked_as_deleted_is_no_observation():
    rows = labels_in_columns()
    rows[1][3] = "D"
    assert values(as_text(rows))[GDP] == {"2024Q1": 600100}


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text.replace("601200", "601,200"), "row 2: the value looks split"),
        (lambda text: text.replace("601200", "6o1200"), "row 2: '6o1200' is not a number"),
        (lambda text: text.replace("2024-Q2", "2024-Q5"), "row 2: '2024-Q5' is not a period"),
        (lambda text: text.replace("2024-Q2", "2024-Q1"), "2024Q1 twice"),
        (lambda text: text.replace("601200,AUD,6", "601200,AUD,3"), "UNIT_MULT '3' and '6'"),
        (lambda text: text[: text.index("650400") + 5], "row 6: the file stops partway"),
        (lambda text: text + as_text(labels_in_columns()), "row 8: a second table"),
    ],
)
def test_a_fault_names_its_row(spoil, message):
    with pytest.raises(InputError, match=message):
        read(spoil(as_text(codes_only())))


def test_a_tidy_table_may_use_the_sdmx_headings():
    text = f"series_id,TIME_PERIOD,OBS_VALUE\n{GDP},2024-Q1,600100\n"
    assert values(text) == {GDP: {"2024Q1": 600100}}


@pytest.mark.parametrize("name", ["sdmx.csv", "sdmx_labels.csv"])
def test_data_explorer_exports(shared_data, name):
    found = values((shared_data / "faults" / name).read_bytes())
    assert found == {GDP: {"2025Q3": 688317, "2025Q4": 693772}}


def test_a_real_reply_of_the_data_api(shared_data):
    path = shared_data / "faults/abs-cpi_q-3.999902.20.50.Q.csv"
    expected = pd.read_csv(path, index_col="TIME_PERIOD")["OBS_VALUE"]
    expected.index = expected.index.str.replace("-", "")
    assert values(path.read_bytes()) == {"A3604511X": expected.to_dict()}
    assert expected["2025Q4"] == 3.4

"""Small invented files of forecasts and curves."""

from datetime import date

from macro_assets_tests.sources.readers.samples import as_text, as_workbook

FORECAST_HEADER = "source,forecast_date,variable,period,value"
QUARTERS = ["2018Q1", "2018Q2", "2018Q3", "2018Q4", "2019Q1", "2019Q2", "2019Q3"]
ROUNDS = [date(2018, 12, 1), date(2019, 2, 1)]
"""The first was made after its quarter's National Accounts came out, and the second before."""

ECONOMISTS = [
    ["J1 MARKET ECONOMISTS' FORECASTS", "", "", ""],
    ["Title", "Target quarter", "Unemployment rate forecasts – mean", "Unemployment rate – median"],
    ["Frequency", "Quarterly", "Quarterly", "Quarterly"],
    ["Series ID", "JURTQF", "JURFMN", "JURFMED"],
    ["01/02/2019", "01/06/2019", 5.13, 5.1],
    ["01/02/2019", "01/12/2019", 5.04, 5.0],
    ["01/05/2019", "01/12/2019", 5.26, 5.3],
]
FORWARD_RATES = [
    ["F17 ZERO-COUPON INTEREST RATES", "", "", ""],
    ["Frequency", "Daily", "Daily", "Daily"],
    ["Series ID", "FZCF0D", "FZCF25D", "FZCF100D"],
    ["30-Jan-2019", 1.5, 1.48, 1.41],
    ["31-Jan-2019", 1.5, 1.47, 1.39],
]
DATED_FUTURES = [
    ["", "2019-01", "2019-02", "2019-03", "2019-04"],
    ["2019-01-30", 1.5, 1.495, 1.48, ""],
    ["2019-02-14", "", 1.5, 1.475, 1.45],
]


def rounds_sheet(first, second, measures=("", "")):
    rows = [list(row) for row in zip(QUARTERS, first, second, strict=True)]
    label = "Measure:" if any(measures) else ""
    return [["Forecast date:", *ROUNDS], [label, *measures], ["Source:", "JEFG", "SMP"], *rows]


def rba_workbook(edit=None):
    sheets = {
        "GDP - 1 quarter change": rounds_sheet(
            [1.0, 2.0, 0.5, -1.0, 0.7, "", ""], [1.1, 2.0, 0.4, 0.3, 0.6, 0.8, 0.9]
        ),
        "CPI - 4 quarter change": rounds_sheet([9.0] * 7, [9.0] * 7),
        "Underlying - 4 quarter change": rounds_sheet(
            ["--", "--", 1.8, 1.9, 2.0, 2.1, ""],
            [1.6, 1.7, 1.8, 1.7, 1.8, 1.9, 2.0],
            measures=("WM, nsa", "TM, sa"),
        ),
        "Unemployment rate - Level": rounds_sheet(
            [5.5, 5.4, 5.2, 5.1, 5.0, "", ""], [5.5, 5.4, 5.2, 5.0, 4.9, 4.8, 4.7]
        ),
        "Notes": [["Data Collection"], ["Made up for a test."]],
    }
    return as_workbook(edit, **sheets)


def forecasts(*lines):
    return "\n".join([FORECAST_HEADER, *lines, ""])


def every_layout():
    return {
        "rounds.xlsx": rba_workbook(),
        "later.csv": forecasts(
            "RBA,2019-05-01,inflation,2019Q4,1.75", "Treasury,2019-04-02,gdp_growth,2020Q2,2.75"
        ).encode(),
        "j1.csv": as_text(ECONOMISTS).encode(),
        "f17.csv": as_text(FORWARD_RATES).encode(),
        "futures.csv": as_text(DATED_FUTURES).encode(),
        "curve.csv": b"month,implied_rate\n2019-03,1.48\n2019-04,1.45\n",
    }

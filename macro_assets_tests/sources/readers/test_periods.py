from datetime import date, datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macro_assets.common.errors import InputError
from macro_assets.sources.readers.periods import parse_period
from macro_assets_tests.sources.readers.samples import CASH, GDP, HEADER, as_text, read, tidy

DAY_FORMS = ["%Y-%m-%d", "%Y/%m/%d", "%d-%b-%Y", "%d %B %Y", "%b %d, %Y", "%Y%m%d", "%d%b%Y"]
DAY_FORMS += ["%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00+11:00"]
MONTH_FORMS = ["%Y-%m", "%YM%m", "%b-%Y", "%B %Y", "%m/%Y", "%Y %b", "%Y%m"]
QUARTER_FORMS = ["%YQ%q", "%Y-Q%q", "%Y q%q", "Q%q %Y", "%qQ%Y", "%b qtr %Y", "%B quarter %Y"]
days = st.dates(date(1920, 1, 1), date(2045, 12, 31))


def series(series_id, periods):
    rows = ([series_id, period, number] for number, period in enumerate(periods, start=1))
    return read(as_text([HEADER, *rows])).series[0]


@given(days, st.sampled_from(DAY_FORMS), st.sampled_from([str, str.upper, " {}\xa0".format]))
def test_days(day, form, retype):
    assert parse_period(retype(day.strftime(form))) == (day.year, day.month, day.day, "day")


@given(days, st.sampled_from(MONTH_FORMS))
def test_months(day, form):
    assert parse_period(day.strftime(form)) == (day.year, day.month, 1, "month")


@given(days, st.sampled_from(QUARTER_FORMS))
def test_quarters(day, form):
    quarter = pd.Period(day, "Q")
    assert parse_period(quarter.strftime(form)) == (day.year, 3 * quarter.quarter, 1, "quarter")


@given(days)
def test_spreadsheet_serials(day):
    serial = day.toordinal() - date(1899, 12, 30).toordinal()
    assert parse_period(float(serial))[:3] == (day.year, day.month, day.day)


@given(
    days,
    st.integers(3, 40),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%b-%y", "%d/%m/%y"]),
    st.sampled_from(["start", "end"]),
    st.sampled_from([("Q", GDP), ("M", CASH)]),
    st.booleans(),
)
def test_a_column_settles_day_order_and_century(last, count, form, edge, kind, newest_first):
    expected = pd.period_range(end=max(last, date(1950, 1, 1)), periods=count, freq=kind[0])
    written = expected.asfreq("M").asfreq("D", edge).strftime(form)
    found = series(kind[1], written[::-1] if newest_first else written)
    assert found.values.index.equals(expected)


@given(st.text("0123456789-/.: QqMTdec", max_size=14) | st.text(max_size=12))
def test_any_text_is_one_period_or_a_message(text):
    try:
        reading = read(as_text([HEADER, [GDP, "2000Q1", ""], ["X", text, 1]]))
    except InputError as error:
        assert "table.csv" in str(error)
    else:
        assert [len(found.values) for found in reading.series] == [1]


@pytest.mark.parametrize(
    "text",
    ["2025Q5", "2025-13", "31/02/2025", "Nov qtr 2025", "2025.4", "2025-3", "0025Q1", "Total"],
)
def test_not_periods(text):
    assert parse_period(text) is None


def test_a_moment_short_of_midnight_is_the_next_day():
    assert parse_period(datetime(2025, 9, 30, 23, 59, 59, 999000))[:3] == (2025, 10, 1)


@pytest.mark.parametrize(
    ("periods", "cause"),
    [
        (["03/06/2025", "04/07/2025"], "row 2.*day or the month first"),
        (["31/03/2025", "06/30/2025"], "row 3.*month first, but '31/03/2025' in row 2"),
        (["Dec-85", "Dec-25"], "century"),
        (["25-09-30", "25-12-31"], "year first or last"),
        (["2025-01-12"], "a spreadsheet may have changed it"),
        (["2026-03-25", "2026-06-25"], "a spreadsheet may have changed it"),
        (["20241"], "quarter or a spreadsheet's date"),
        (["2025-09-30T14:00:00Z"], "time zone UTC"),
        (["2025Q3", "2025-10"], "row 2.*one frequency"),
        (["2024", "2025Q1"], "row 2.*one frequency"),
        (["2025Q3", "2025-09-30"], "row 3.*2025Q3 twice"),
    ],
)
def test_ambiguous_periods_are_refused(periods, cause):
    with pytest.raises(InputError, match=cause):
        series(GDP, periods)


def test_a_lone_first_of_the_month_is_read_with_a_notice():
    reading = read(tidy(f"{CASH},01/06/2025,3.85"))
    assert str(reading.series[0].values.index[0]) == "2025-06"
    assert "day first" in reading.notices[0]


@pytest.mark.parametrize(
    ("series_id", "periods", "frequency", "first"),
    [
        (GDP, ["2025Q4"], "quarterly", "2025Q4"),
        (GDP, ["2024Q2", "2025Q2"], "quarterly", "2024Q2"),
        (GDP, ["2025-12-01"], "quarterly", "2025Q4"),
        (GDP, ["2025-07-01", "2025-10-01"], "quarterly", "2025Q3"),
        (GDP, ["Sep-2025", "Dec-2025"], "quarterly", "2025Q3"),
        (GDP, ["2025-12"], "monthly", "2025-12"),
        (GDP, ["2025-10-01", "2025-11-01", "2025-12-01"], "monthly", "2025-10"),
        (CASH, ["2025-06", "2025-09"], "monthly", "2025-06"),
        (CASH, ["2024-12", "2025-03", "2025-06", "2025-09", "2025-12"], "quarterly", "2024Q4"),
        (CASH, ["2025Q4"], "quarterly", "2025Q4"),
        (CASH, ["2025-06-02", "2025-06-03"], "daily", "2025-06-02"),
        ("A2422529T", ["1989Q2"], "annual", "1989Q2"),
        ("A2422529T", ["1988", "1989"], "annual", "1988Q2"),
        ("A2421374T", ["2010-11", "2011-12", "2012-13"], "annual", "2011Q2"),
        ("A84990044V", ["2025-05", "2025-11"], "half_yearly", "2025-05"),
    ],
)
def test_frequency(series_id, periods, frequency, first):
    found = series(series_id, periods)
    assert (found.frequency, str(found.values.index[0])) == (frequency, first)

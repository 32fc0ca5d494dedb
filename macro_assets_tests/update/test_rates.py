"""The cash rate in force, and the path that markets price."""

import numpy as np
import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.forecasting.forecast import HORIZON, Forecast
from macro_assets.forecasting.update.market import market_path
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets.sources.decisions import decisions_in
from macro_assets.sources.files import SourceFile
from macro_assets.sources.folder import gather_path
from macro_assets.sources.market_curves import (
    Curve,
    cautions,
    choose_curve,
    current_curve,
    describe_implausible,
    named_curve,
)
from macro_assets.sources.meetings import MEETINGS
from macro_assets.sources.outside import OutsideFile, combine, read_curves, read_outside
from macro_assets.sources.readers import read_file
from macro_assets.sources.source_contents import Source, read_sources

VINTAGE, MAY = pd.Period("2025Q4"), pd.Timestamp("2026-05-31")
NO_DECISIONS = decisions_in([])


def by_month(first, *values):
    return pd.Series(values, pd.period_range(first, periods=len(values), freq="M"))


def read_decisions(path):
    return decisions_in(read_sources([Source("", tuple(gather_path(path)[0]), True)]).outside)


def test_decisions_give_the_averages_that_the_rba_later_published(shared_data):
    decisions = read_decisions(shared_data / "formats/a2-data.csv")
    found = cash_rate_now(by_month("2025-11", 3.6, 3.6), decisions)
    assert list(found.monthly["2026-01":]) == pytest.approx([3.60, 3.83, 3.96, 4.1], abs=0.006)
    assert (found.in_force, str(found.date.date())) == (4.1, "2026-03-18")


def test_an_old_table_of_decisions_gives_way_to_later_averages():
    decisions = pd.Series({pd.Timestamp("2025-08-13"): 3.6})
    assert cash_rate_now(by_month("2025-11", 3.6, 3.6), decisions).is_decided
    found = cash_rate_now(by_month("2026-02", 3.83, 3.96), decisions)
    assert (found.in_force, found.is_exact) == (3.96, False)


def test_one_decision_may_be_typed(tmp_path):
    file = tmp_path / "decision.csv"
    file.write_text("series_id,period,value\nARBAMPCNCRT,2026-05-06,4.35\n")
    found = cash_rate_now(by_month("2026-03", 3.96, 4.1), read_decisions(file))
    assert found.in_force == 4.35
    assert found.monthly["2026-05"] == pytest.approx((3 * 4.1 + 18 * 4.35) / 21)
    file.write_text("series_id,period,value\nARBAMPCNCRT,2026-05-06,435\n")
    with pytest.raises(InputError, match="in per cent"):
        read_decisions(file)


def test_the_board_meets_on_eight_tuesdays_a_year():
    assert {day.day_name() for day in MEETINGS} == {"Tuesday"}
    assert list(pd.DatetimeIndex(MEETINGS).year.value_counts()) == [8, 8]


@pytest.mark.parametrize(
    ("day", "next_meeting", "known_to"),
    [
        ("2026-05-06", "2026-06-16", "2026-05"),
        ("2026-06-17", "2026-08-11", "2026-07"),
        ("2026-08-12", "2026-09-29", "2026-08"),
        ("2026-09-30", "2026-11-03", "2026-10"),
        ("2026-12-09", "2027-02-09", "2027-01"),
        ("2027-12-15", None, "2027-12"),
        ("2025-08-13", None, "2025-08"),
    ],
)
def test_the_rate_in_force_runs_to_the_next_meeting(day, next_meeting, known_to):
    averages = by_month(pd.Period(day, "M") - 2, 3.0, 3.0)
    found = cash_rate_now(averages, pd.Series({pd.Timestamp(day): 3.25}))
    assert found.next_meeting == (next_meeting and pd.Timestamp(next_meeting))
    assert (str(found.monthly.index[-1]), str(found.last_observed)) == (known_to, day[:7])
    assert (found.monthly[found.last_observed + 1 :] == 3.25).all()


@pytest.mark.parametrize(
    ("first", "averages", "rate", "day"),
    [
        ("2026-01", (3.0, 3.23), 3.25, "2026-02-04"),
        ("2026-01", (3.0, 3.23, 3.02), 2.75, "2026-03-18"),
        ("2026-04", (3.0, 3.21, 3.25), 3.25, "2026-06-17"),
        ("2026-07", (3.0, 3.0, 3.01), 3.25, "2026-09-30"),
    ],
)
def test_an_average_and_the_meetings_date_give_the_target(first, averages, rate, day):
    found = cash_rate_now(by_month(first, *averages), NO_DECISIONS)
    assert (found.in_force, str(found.date.date()), found.is_implied) == (rate, day, True)


def test_a_move_on_a_months_last_day_is_not_hidden_by_an_older_table_of_decisions():
    old = pd.Series({pd.Timestamp("2026-03-18"): 3.0})
    assert cash_rate_now(by_month("2026-07", 3.0, 3.0, 3.01), old).in_force == 3.25


def test_an_average_that_no_usual_move_explains_is_not_taken_for_the_target():
    found = cash_rate_now(by_month("2026-05", 3.0, 3.0, 3.0, 3.08), NO_DECISIONS)
    assert (found.in_force, found.is_exact, str(found.monthly.index[-1])) == (
        3.08,
        False,
        "2026-08",
    )


def test_the_rbas_averages_alone_give_its_decisions(shared_data):
    [file], _ = gather_path(shared_data / "2026Q1/rba/f1.1-data.csv")
    averages = read_file(file, ["FIRMMCRT"]).series[0].values
    for day, rate in read_decisions(shared_data / "formats/a2-data.csv")["2026":].items():
        found = cash_rate_now(averages[: day.to_period("M")], NO_DECISIONS)
        assert (found.date, found.in_force) == (day, rate)
    assert cash_rate_now(averages, NO_DECISIONS).in_force == 4.35


def curves_of(*files):
    """Each file is a later source, and lists its curves as a date and a first month."""
    found = []
    for place, curves in enumerate(files):
        rows = [f"{day},{pd.Period(first) + n},4.1" for day, first in curves for n in range(9)]
        text = "\n".join(["curve_date,month,implied_rate", *rows, ""])
        [table] = read_file(SourceFile(f"{place}.csv", text.encode(), "")).outside
        found.append(OutsideFile(table, "", place))
    return combine(found).curves


@pytest.mark.parametrize(
    ("files", "chosen", "notice"),
    [
        ([[("2026-06-25", "2026-06"), ("2026-07-02", "2026-07")]], "2026-06-25, from 0", None),
        ([[("2026-02-02", "2026-02")]], "2026-02-02, from 0", None),
        ([[("2026-01-29", "2026-01")]], None, "out of date"),
        ([[("2026-08-03", "2026-08")]], None, "well after the data"),
        ([[("2026-06-25", "2026-06")], [("", "2026-05")]], "undated, from 1", "used instead"),
        ([[("2026-06-25", "2026-06")], [("", "2026-09")]], "undated, from 1", "used instead"),
        ([[("", "2026-05")], [("2026-06-25", "2026-06")]], "2026-06-25, from 1", "used instead"),
        ([[("", "2026-06")], [("", "2026-05")]], "undated, from 1", "used instead"),
        ([[("2026-06-25", "2026-06")], [("", "2025-05")]], "2026-06-25, from 0", "out of date"),
    ],
)
def test_a_curve_is_of_about_the_datas_date(files, chosen, notice):
    curve, notices = current_curve(curves_of(*files), MAY)
    assert chosen in curve.name if chosen else curve is None
    assert [notice in each for each in notices] == [True] * bool(notice)


def test_a_quarters_data_may_have_the_curve_of_the_day_that_they_came_out():
    curve, _ = current_curve(curves_of([("2026-03-04", "2026-03")]), pd.Timestamp("2025-12-31"))
    assert curve.date == pd.Timestamp("2026-03-04")


def test_forward_rates_stop_after_eighteen_months():
    tenors = range(0, 1001, 25)
    text = f"Series ID,{','.join(f'FZCF{x}D' for x in tenors)}\n29-May-2026{',4.2' * len(tenors)}\n"
    curves = read_curves(SourceFile("f17.csv", text.encode(), "")).curves
    for curve in (current_curve(curves, MAY)[0], choose_curve(curves, VINTAGE)):
        assert str(curve.rates.index[-1]) == "2027-11"


@pytest.mark.parametrize(
    ("rates", "cause"),
    [
        ((0.0362, 0.037), r"3.6 points from the cash rate of 3.60 .* as 3.62"),
        ((0.02, 0.1), "starts at 0.02"),
        ((6.32, 3.7), "starts at 6.32"),
        ((3.62, 7.3), "from 3.62 in 2026-05 to 7.3 in 2026-06"),
    ],
)
def test_a_named_curve_that_cannot_be_right_is_refused(rates, cause):
    text = "month,rate\n2026-05,{}\n2026-06,{}\n".format(*rates)
    curves = read_curves(SourceFile("mine.csv", text.encode(), "")).curves
    with pytest.raises(InputError, match=f"mine.csv .*{cause}"):
        named_curve(curves, by_month("2026-04", 3.6), MAY)
    with pytest.raises(InputError, match="out of date"):
        named_curve(curves, by_month("2026-04", 3.6), pd.Timestamp("2026-12-31"))


def test_no_real_curve_is_refused_even_with_the_cash_rate_two_months_behind(shared_data):
    [file], _ = gather_path(shared_data / "2026Q1/rba/f1.1-data.csv")
    averages = read_file(file, ["FIRMMCRT"]).series[0].values
    curves = read_outside(shared_data / "markets/asx_cash_rate_futures.csv").curves
    for day, rows in list(curves.groupby("curve_date"))[::3]:
        curve = Curve("futures", day, "", rows.set_index("period")["value"])
        assert describe_implausible(curve, averages[: day.to_period("M") - 2]) is None


@pytest.mark.parametrize(
    ("vintage", "kind", "month"),
    [
        ("2025Q4", "futures", "2026-03"),
        ("2023Q1", "futures", "2023-06"),
    ],
)
def test_which_curve_is_used(shared_data, vintage, kind, month):
    curves = read_outside(shared_data / "markets").curves
    curve = choose_curve(curves, pd.Period(vintage))
    assert (curve.kind, f"{curve.date:%Y-%m}") == (kind, month)
    assert choose_curve(curves, pd.Period("2019Q4")) is None
    assert choose_curve(curves, pd.Period("2026Q4")) is None


def test_the_path_runs_from_actual_rates_along_the_curve_and_on_to_the_model():
    def ahead(rates):
        rule = np.where(np.isnan(rates), 3.0, rates)[None]
        return Forecast(VINTAGE, {"cash_rate": rule})

    curve = Curve("futures", None, "mine.csv", by_month("2026-02", 9, 9, 4, 4.2, 4.4, 4.6, 5))
    path = market_path(curve, by_month("2026-02", 3.83, 3.96), VINTAGE, ahead)
    assert path[:6] == pytest.approx([3.96, 4.4, 5, 4.5, 4, 3.5])
    assert np.isnan(path[6:]).sum() == HORIZON - 6
    assert "straight line" in cautions(curve, pd.Period("2025-10"))[0]
    assert "older" in cautions(curve, pd.Period("2026-03"))[0]

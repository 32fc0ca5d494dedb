"""Meetings that are past, the daily target, and curves and surveys of another day than the data."""

import pandas as pd
import pytest

from macro_assets.editions.data import current_views
from macro_assets.editions.data_dates import NextEvent, newest_day, next_event
from macro_assets.forecasting.update.meeting_odds import meeting_odds, why_no_odds
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets.sources.curve_and_rate import from_the_rate_in_force
from macro_assets.sources.market_curves import Curve, current_curve
from macro_assets.sources.outside import read_outside
from macro_assets_tests.publishers.workbooks import daily_rates
from macro_assets_tests.update.test_rates import NO_DECISIONS, by_month, curves_of, read_decisions

day = pd.Timestamp
TO_MAY = by_month("2026-03", 4.1, 4.1, 4.31)
JUNE = day("2026-06-30")


def decided(**targets):
    return pd.Series({day(name.replace("_", " ") + " 2026"): x for name, x in targets.items()})


def test_the_daily_target_shows_each_move_and_each_hold(tmp_path):
    (file := tmp_path / "f1.csv").write_bytes(daily_rates("2026-06-17"))
    found = read_decisions(file)
    assert found[day("2025-08-13")] == 3.6, "a change counts in a year whose meetings are unlisted"
    assert (
        found["2026":].to_dict()
        == decided(Feb_4=3.85, Mar_18=4.1, May_6=4.35, Jun_17=4.35).to_dict()
    )
    file.write_bytes(daily_rates("2026-06-16"))
    assert cash_rate_now(TO_MAY, read_decisions(file)).next_meeting == day("2026-06-16")


def test_a_few_days_of_the_daily_target_give_the_rate_in_force(shared_data):
    found = cash_rate_now(TO_MAY, read_decisions(shared_data / "mornings/f1_daily.csv"))
    assert (found.in_force, found.date, found.next_meeting) == (
        4.6,
        day("2026-09-30"),
        day("2026-11-03"),
    )
    assert list(found.monthly["2026-06":"2026-08"]) == [4.35] * 3


@pytest.mark.parametrize(
    ("today", "holds", "next_meeting"),
    [
        ("2026-06-16", [], "2026-06-16"),
        ("2026-06-17", ["2026-06-16"], "2026-08-11"),
        ("2026-08-20", ["2026-06-16", "2026-08-11"], "2026-09-29"),
    ],
)
def test_a_meeting_that_is_past_is_taken_as_a_hold(today, holds, next_meeting):
    found = cash_rate_now(TO_MAY, NO_DECISIONS, day(today))
    assert (list(found.assumed_holds), found.next_meeting) == (
        [*map(day, holds)],
        day(next_meeting),
    )
    assert found.monthly.get(pd.Period("2026-06")) == (4.35 if holds else None)
    assert str(found.last_observed) == "2026-05"


def test_the_data_give_the_day_and_what_comes_next():
    ends = {"monthly_unemployment_rate": "2026-06", "monthly_trimmed_mean": "2026-05"}
    ends = {
        k: pd.Period(x) for k, x in (ends | {"monthly_cpi": "2026-01", "twi": "2026-06"}).items()
    }
    assert (today := newest_day(ends)) == day("2026-07-23")
    assert next_event(ends, today, day("2026-08-11")).day == day("2026-07-29")


def test_a_curve_from_before_a_rise_gives_no_odds_and_starts_from_the_new_rate(shared_data):
    curves = read_outside(shared_data / "markets/asx_cash_rate_futures.csv").curves
    curve, _ = current_curve(curves[curves["curve_date"] <= "2026-01-23"], day("2026-02-28"))
    rate = cash_rate_now(by_month("2025-12", 3.6, 3.6), decided(Feb_4=3.85))
    moved, said = from_the_rate_in_force(curve, rate)
    assert curve.rates["2026-03"] < 3.85 <= moved.rates["2026-03":"2026-12"].min()
    assert "older than the RBA's meeting of 2026-02-03" in said
    for each in (curve, moved):
        assert meeting_odds(each, rate).empty and "older than" in why_no_odds(each, rate)


@pytest.mark.parametrize(("may", "has_odds"), [(4.31, True), (4.10, False)])
def test_an_undated_curve_is_checked_when_meetings_fall_in_consecutive_months(may, has_odds):
    rate = cash_rate_now(by_month("2026-03", 4.1, 4.1), decided(May_6=4.35))
    curve = Curve("futures", None, "mine.csv", by_month("2026-05", may, may + 0.05, may + 0.1))
    moved, said = from_the_rate_in_force(curve, rate)
    assert len(meeting_odds(moved, rate)) == has_odds and (said is None) == has_odds
    assert moved.rates["2026-06"] >= 4.35


def test_a_curve_that_knows_a_decision_we_lack_is_left_as_it_is():
    rate = cash_rate_now(TO_MAY, NO_DECISIONS, day("2026-06-24"))
    curve = Curve("futures", JUNE, "mine.csv", by_month("2026-07", 4.6, 4.6, 4.6))
    same, said = from_the_rate_in_force(curve, rate)
    assert same is curve and "prices a cash rate of 4.60, and not 4.35" in said


@pytest.mark.parametrize(
    ("known_to", "today", "reason"),
    [
        ("2026-04", "2026-06-02", "prices a cash rate of 4.35, and not 4.10"),
        ("2026-02", "2026-05-01", "the decision of 2026-03-17 is not known"),
    ],
)
def test_a_rise_that_the_sources_lack_is_not_passed_off_as_the_next(known_to, today, reason):
    averages = by_month(pd.Period(known_to) - 1, 4.1, 4.1)
    curve = Curve("futures", day(today), "", by_month(today[:7], 4.35, 4.35, 4.35))
    assert reason in why_no_odds(curve, cash_rate_now(averages, NO_DECISIONS, day(today)))


def test_the_asxs_own_odds_of_2_november():
    rate = cash_rate_now(TO_MAY, decided(Sep_30=4.6))
    curve = Curve("futures", day("2026-11-02"), "", by_month("2026-10", 4.6, 4.78, 4.835))
    for known in (rate, cash_rate_now(TO_MAY, NO_DECISIONS)):
        assert meeting_odds(curve, known)["p_rise"][0] == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("files", "chosen"),
    [
        ([["2026-07-16", "2026-07-28", "2026-07-31"]], "2026-07-28"),
        ([["2026-07-31"], ["2026-07-20"]], "2026-07-20"),
        ([["2026-07-31", "2026-08-07"]], "2026-07-31"),
    ],
)
def test_a_curve_from_after_the_next_release_serves_only_if_there_is_no_other(files, chosen):
    curves = curves_of(*([(each, "2026-08") for each in days] for days in files))
    assert current_curve(curves, JUNE, day("2026-07-29"))[0].date == day(chosen)


def test_a_fresh_curve_serves_in_the_weeks_before_the_next_release():
    curves = curves_of([("2026-06-30", "2026-07")], [("2026-07-10", "2026-07")])
    assert current_curve(curves, day("2026-05-31"), day("2026-07-23"))[0].date == day("2026-07-10")


def test_a_survey_from_after_the_next_release_gives_way_or_is_named():
    rounds = [("a", "2026-07-20"), ("a", "2026-07-30"), ("b", "2026-07-30")]
    rounds += [("rba", "2026-05-01"), ("rba", "2026-08-01")]
    rows = pd.DataFrame(rounds, columns=["source", "forecast_date"])
    rows = rows.assign(variable="inflation", period="2026Q4", value=3.0)
    views, said = current_views(rows, JUNE, NextEvent(day("2026-07-29"), "the CPI"))
    assert [f"{x:%m-%d}" for x in views["forecast_date"]] == ["07-20", "07-30", "05-01"]
    [warning] = said.warnings
    assert "mixed dates: they have the forecasts of b from 2026-07-30, but not the CPI" in warning
    # The RBA's workbook dates August's round the 1st, but it comes with the meeting of the 11th.
    views, _ = current_views(rows, JUNE, NextEvent(day("2026-08-11"), "the decision"))
    assert views["forecast_date"].iloc[-1] == day("2026-05-01")

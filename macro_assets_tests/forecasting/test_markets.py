"""Market prices as evidence, and the odds on the cash rate."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from macro_assets.forecasting.backtest.rate_scores import rate_odds_scores
from macro_assets.forecasting.forecast import Forecast
from macro_assets.forecasting.rate_odds import OUTCOMES, odds, rate_odds
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.update.market_evidence import (
    WEIGHT,
    after_surprise,
    market_shifts,
    two_year_path,
    with_market,
)
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets_tests.forecasting.test_draws import (
    NAMES,
    ORIGIN,
    covariance,
    exact,
    moments,
    pooled,
    state_of,
)

SHIFTS = pd.Series([0.2, 0.7], pd.PeriodIndex(["2026Q2", "2026Q4"], freq="Q"))
SPREAD = norm.ppf((np.arange(4000) + 0.5) / 4000)


def cash_rate(last_month, decisions=None):
    monthly = pd.Series(4.0, pd.period_range(end=last_month, periods=12, freq="M"))
    days = pd.DatetimeIndex(list(decisions or {}))
    return cash_rate_now(monthly, pd.Series(list((decisions or {}).values()), days, dtype=float))


def test_prices_move_the_mean_as_evidence_would_with_the_estimates_held_and_narrow_nothing():
    state = state_of(0, (*NAMES, "nairu"))
    held = [{("nairu", quarter): 1} for quarter in range(1, 5)]
    readings = [{("cash_rate", 2): 1}, {("cash_rate", 4): 1}, *held]
    mean, _ = exact(state, covariance(state), readings, [3.2, 3.7, 3, 3, 3, 3])
    moved = with_market(state, SHIFTS, ORIGIN)
    assert moved.mean == pytest.approx(mean)
    assert abs(moved.expected({("inflation", 4): 1}) - 3) > 0.01
    assert covariance(moved) == pytest.approx(covariance(state))


def test_a_later_release_counts_in_full():
    state = state_of(0)
    jobs = [Reading("jobs", ORIGIN, {("unemployment", 1): 1.0}, 4.0, 0)]
    effects = []
    for market in (None, SHIFTS):
        before, after = (moments(state, pooled(state).given(x, market)()) for x in ([], jobs))
        effects.append((after[0] - before[0])[state.places["cash_rate", 4]])
    assert abs(effects[0]) > 0.05 and effects[1] == pytest.approx(effects[0], abs=0.002)


def test_each_quarters_last_month_draws_the_cash_rate_by_the_weight():
    priced = pd.Series(np.arange(9) / 10 + 3, pd.period_range("2025-12", periods=9, freq="M"))
    shifts = market_shifts(priced, state_of(0), ORIGIN)
    assert shifts.rename(str).to_dict() == pytest.approx(
        {"2026Q1": 0.3 * WEIGHT, "2026Q2": 0.6 * WEIGHT}
    )


def test_the_two_year_yield_is_its_paths_average():
    yields = pd.Series([4.5], pd.PeriodIndex(["2025-12"], freq="M"))
    path = two_year_path(yields, cash_rate("2025-12"))
    assert (path.iloc[0], path.iloc[3::3].mean()) == pytest.approx((4.0, 4.5))


def test_a_decision_that_prices_did_not_foresee_fades_as_policy_does():
    state = state_of(0, policy_response={"cash_rate": np.array([1, 0.8, 0.3, 0])})
    priced = pd.Series(4.0, pd.period_range("2026-01", periods=12, freq="M"))
    after = after_surprise(priced, 0.5, pd.Period("2026-05"), state)
    assert list(after.iloc[2::3]) == pytest.approx([4, 4.5, 4.4, 4.15])


def test_the_odds_count_only_draws_beyond_a_band_that_fades():
    assert odds(0.1 + 0.3 * SPREAD, 1) == pytest.approx(
        np.diff([0, *norm(0.1, 0.3).sf([0.325, -0.325]), 1]), abs=1e-3
    )
    assert odds(SPREAD, 8)[0] == pytest.approx(norm.sf(0.15), abs=1e-3)


def test_the_markets_odds_chain_its_meetings_and_a_quarter_with_none_left_has_no_row():
    rate = cash_rate("2026-05", {"2026-06-17": 4.0})
    draws = dict.fromkeys(["cash_rate", "inflation"], 4 + np.outer(SPREAD, [0, 0.3, 0.5]))
    days = pd.to_datetime(["2026-08-11", "2026-09-29"]).date
    priced = pd.DataFrame({"meeting": days, "p_rise": [0.4, 0], "p_cut": [0, 0.25]})
    rows = rate_odds(Forecast(pd.Period("2026Q1"), draws), rate, priced).set_index("period")
    assert list(rows.index) == ["2026Q3", "2026Q4"]
    assert list(rows[OUTCOMES].sum(axis=1)) == pytest.approx([1, 1])
    theirs = rows.filter(like="market_")
    assert list(theirs.loc["2026Q3"]) == pytest.approx([0.4 * 0.75, 0.6 * 0.75 + 0.1, 0.6 * 0.25])
    assert theirs.loc["2026Q4"].isna().all()


def test_a_meeting_on_the_quarters_last_days_has_its_share_of_the_next_quarters_variance():
    rate = cash_rate("2026-07", {"2026-08-12": 4.0})
    draws = dict.fromkeys(["cash_rate", "inflation"], 4 + np.outer(SPREAD, [0, 0.3]))
    none_priced = pd.DataFrame(columns=["meeting"])
    row = rate_odds(Forecast(pd.Period("2026Q2"), draws), rate, none_priced).iloc[0]
    share = (29 / 30) / (29 / 30 + 2)  # of the three meetings that December's average adds
    assert row["higher"] == pytest.approx(norm.sf(0.325 * 0.5**0.5, 0, 0.3 * share**0.5), abs=1e-3)


def test_brier_scores_follow_from_the_odds_and_from_what_each_origin_knew():
    rates = pd.Series([5, 5, 5, 6, 6, 5, 4.0], pd.period_range("2000Q1", periods=7, freq="Q"))
    said = pd.DataFrame({"origin": [pd.Period("2001Q1")], "quantiles": [[5.5, 5.8, 6.0, 6.5]]})
    said = said.assign(model="pooled", variable="cash_rate", horizon=1)
    [row] = rate_odds_scores(said, rates).query("sample == 'all'").itertuples()
    assert row.brier == pytest.approx(0.25**2 + 0.5**2 + 0.75**2)
    assert row.uncalibrated_brier == pytest.approx(0.25**2 + 0.25**2 + 0.5**2)
    assert row.frequency_brier == pytest.approx(0.25**2 + 0.75**2 + 1)
    assert (row.p_same, row.share_same) == (0.5, 0)

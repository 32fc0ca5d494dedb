"""Meeting odds, risks, the monthly CPI and release days, against figures worked by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from macro_assets.forecasting import risks
from macro_assets.forecasting.rows import bands
from macro_assets.forecasting.update.meeting_odds import meeting_odds, why_no_odds
from macro_assets.forecasting.update.monthly_cpi import MonthlyCpi
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets.sources.market_curves import Curve


def monthly(first, values):
    return pd.Series(values, pd.period_range(first, periods=len(values), freq="M"), float)


HELD = cash_rate_now(monthly("2026-06", [4.35, 4.35]), pd.Series([], pd.DatetimeIndex([]), float))
RATES = monthly("2026-08", [4.40, 4.43, 4.55, 4.46])


def test_meeting_odds_are_those_worked_by_hand():
    odds = meeting_odds(Curve("futures", pd.Timestamp("2026-07-31"), "", RATES), HELD)
    # August has 11 days at 4.35 and 20 at the new rate. The decision of 29 September has one day
    # in its month, so October prices it. November has 3 days at 4.55 and 27 at the new rate.
    after = [(31 * 4.40 - 11 * 4.35) / 20, 4.55, (30 * 4.46 - 3 * 4.55) / 27]
    assert list(map(str, odds["meeting"])) == ["2026-08-11", "2026-09-29", "2026-11-03"]
    assert list(odds["rate_after"]) == pytest.approx(after)
    assert list(odds["p_rise"]) == pytest.approx([0.31, 0.49, 0])
    assert list(odds["p_cut"]) == pytest.approx([0, 0, 0.4])


def test_odds_need_futures_and_stop_where_they_do():
    day = pd.Timestamp("2026-07-31")
    assert "forward rates" in why_no_odds(Curve("forward", day, "", RATES), HELD)
    assert "lack the months" in why_no_odds(Curve("futures", day, "", RATES[2:]), HELD)
    assert "no current cash rate futures" in why_no_odds(None, HELD)
    assert len(meeting_odds(Curve("futures", day, "", RATES[:2]), HELD)) == 1
    later = meeting_odds(Curve("futures", pd.Timestamp("2026-08-20"), "", RATES), HELD)
    assert list(later["p_rise"]) == pytest.approx([0.49, 0]), "August's meeting is over"


@pytest.mark.parametrize(("july", "count"), [(4.35, 3), (4.10, 0)])
def test_a_curve_that_misprices_the_rate_in_force_gives_no_odds(july, count):
    held = cash_rate_now(
        monthly("2026-04", [4.1, 4.31]), pd.Series({pd.Timestamp("2026-06-17"): 4.35})
    )
    curve = Curve("futures", pd.Timestamp("2026-06-30"), "", monthly("2026-07", [july, *RATES]))
    assert len(meeting_odds(curve, held)) == count


def test_risks_are_counted_over_paths():
    growth = np.array([[-1, 1, -1, 1], [1, -1, -1, 1], [1, 1, -1, -1], [1, 1, 1, 1]])
    assert risks.two_negative_quarters(growth) == 0.5
    assert risks.unemployment_rises(np.array([[4.6, 4.0], [4.4, 4.4], [4.0, 4.5]]), 4.0) == 2 / 3


def test_a_quarter_is_finished_with_the_trend_and_last_years_season():
    season = np.tile([0, 0, 0, 0.5, 0, 2, 0, 0, 0, 0, 0, 0], 3)
    adjusted = monthly("2024-01", 100 * np.exp(0.002 * np.arange(36)))
    index = adjusted * np.exp(season / 100)
    series = {"monthly_cpi_adjusted": adjusted, "trimmed_mean_qq": pd.Series([0.6, 0.6])}
    cpi = MonthlyCpi.of(series | {"monthly_cpi": index[:"2026-04"]})
    truth = 400 * np.log(index["2026-04":"2026-06"].mean() / index["2026-01":"2026-03"].mean())
    assert cpi.quarter_as_known(pd.Period("2026-04")) == pytest.approx(truth)
    assert np.isnan(cpi.quarter_as_known(pd.Period("2024-02")))


def test_the_errors_of_an_unfinished_quarter_are_those_of_a_simulation():
    random, found = np.random.default_rng(0), []
    for _ in range(300):
        index = monthly("2023-01", 100 * np.exp(random.normal(0, 0.004, 42).cumsum()))
        cpi = MonthlyCpi.of({"monthly_cpi": index, "trimmed_mean_qq": pd.Series([0.0])})
        found.append([cpi.quarter_as_known(month) for month in index.index[-3:]])
    errors = np.array(found) - np.array(found)[:, -1:]
    expected = cpi.covariance * (0.4 / cpi.surprise) ** 2
    assert np.cov(errors.T) == pytest.approx(expected, rel=0.25, abs=1e-9)


def test_a_skewed_band_is_the_shortest_and_its_ends_are_steady():
    skewed = stats.gamma(6)
    tail = optimize.minimize_scalar(
        lambda low: skewed.ppf(low + 0.7) - skewed.ppf(low), bounds=(0, 0.3), method="bounded"
    ).x
    draws = skewed.rvs((4000, 200), random_state=0)
    lows, ranked = bands(draws)["hdi70_low"], np.sort(draws, axis=0)
    plain = ranked[np.argmin(ranked[2800:] - ranked[:1200], axis=0), np.arange(200)]
    assert lows.mean() == pytest.approx(skewed.ppf(tail), abs=0.02 * skewed.std())
    assert lows.std() < 0.75 * plain.std()

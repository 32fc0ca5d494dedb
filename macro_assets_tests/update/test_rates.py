"""The cash rate in force, and the path that markets price."""

import numpy as np
import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.forecasting.forecast import HORIZON, Forecast
from macro_assets.forecasting.update.cash_rate import cash_rate_now
from macro_assets.forecasting.update.market import Curve, cautions, choose_curve, market_path
from macro_assets.sources.decisions import decisions_in
from macro_assets.sources.folder import gather_path
from macro_assets.sources.holdings import Source, read_sources
from macro_assets.sources.outside import read_outside

VINTAGE = pd.Period("2025Q4")


def by_month(first, *values):
    return pd.Series(values, pd.period_range(first, periods=len(values), freq="M"))


def read_decisions(path):
    return decisions_in(read_sources([Source("", tuple(gather_path(path)[0]), True)]).outside)


def test_decisions_give_the_averages_that_the_rba_later_published(shared_data):
    decisions = read_decisions(shared_data / "formats/a2-data.csv")
    found = cash_rate_now(by_month("2025-11", 3.6, 3.6), decisions)
    assert list(found.monthly["2026-01":]) == pytest.approx([3.60, 3.83, 3.96], abs=0.006)
    assert (found.in_force, str(found.date.date())) == (4.1, "2026-03-18")


def test_an_old_table_of_decisions_gives_way_to_later_averages():
    decisions = pd.Series({pd.Timestamp("2025-08-13"): 3.6})
    assert cash_rate_now(by_month("2025-11", 3.6, 3.6), decisions).is_decided
    found = cash_rate_now(by_month("2026-02", 3.83, 3.96), decisions)
    assert (found.in_force, found.may_straddle_a_decision) == (3.96, True)


def test_one_decision_may_be_typed(tmp_path):
    file = tmp_path / "decision.csv"
    file.write_text("series_id,period,value\nARBAMPCNCRT,2026-05-06,4.35\n")
    found = cash_rate_now(by_month("2026-03", 3.96, 4.1), read_decisions(file))
    assert found.in_force == 4.35
    assert found.monthly["2026-05"] == pytest.approx((3 * 4.1 + 18 * 4.35) / 21)
    file.write_text("series_id,period,value\nARBAMPCNCRT,2026-05-06,435\n")
    with pytest.raises(InputError, match="in per cent"):
        read_decisions(file)


@pytest.mark.parametrize(
    ("vintage", "newest", "kind", "month"),
    [
        ("2025Q4", False, "futures", "2026-03"),
        ("2025Q4", True, "forward", "2026-08"),
        ("2023Q1", True, "futures", "2023-06"),
    ],
)
def test_which_curve_is_used(shared_data, vintage, newest, kind, month):
    curves = read_outside(shared_data / "markets").curves
    curve = choose_curve(curves, pd.Period(vintage), newest)
    assert (curve.kind, f"{curve.date:%Y-%m}") == (kind, month)
    assert choose_curve(curves, pd.Period("2019Q4"), newest) is None
    assert choose_curve(curves, pd.Period("2026Q4"), newest) is None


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

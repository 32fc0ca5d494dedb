"""The CPI's classes: trimming by hand, the ABS's own trimmed mean, and the files."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.cpi_nowcast import nowcast_errors, quarterly_gaps, weights_in
from macro_assets.common.errors import InputError
from macro_assets.models.cpi_nowcast.nowcast import Basket, nowcasts, tracking_error, trimmed_mean
from macro_assets.sources.cpi_class_ids import CLASSES
from macro_assets.sources.cpi_classes import PriceClasses
from macro_assets.sources.readers.outside.cpi_weights import read_cpi_weights
from macro_assets.sources.readers.sheet import Sheet

MONTHS = pd.period_range("2025-01", "2026-05", freq="M")
PACES = {"a": -0.01, "b": 0.002, "c": 0.003, "d": 0.02}


def classes(without=()):
    rows = [
        (name, str(month), 100 * (1 + pace) ** (month - MONTHS[-4]).n)
        for name, pace in PACES.items()
        for month in MONTHS
        if (name, str(month)) not in without
    ]
    weights = pd.DataFrame({"name": list(PACES), "period": "2026-02", "value": [10, 40, 40, 10]})
    return PriceClasses(pd.DataFrame(rows, columns=["name", "period", "value"]), weights)


def test_a_class_that_straddles_the_cut_counts_in_part():
    changes, shares = pd.Series([9, -5, 1, 2]), pd.Series([0.2, 0.1, 0.3, 0.4])
    assert trimmed_mean(changes, shares) == pytest.approx((0.25 * 1 + 0.4 * 2 + 0.05 * 9) / 0.7)


def test_steady_classes_are_carried_to_the_quarters_end():
    published = pd.Series({pd.Period("2026Q1"): 1.0})
    found = nowcasts(Basket.of(classes()), published)
    trim = 100 * (1.002**3 + 1.003**3 - 2) / 2
    assert list(found["class_trimmed_mean"]["2026-04":]) == pytest.approx([trim] * 2, abs=1e-4)
    assert found["share_above_3"]["2026-05"] == pytest.approx(0.5, abs=1e-4)
    last = found["class_trimmed_mean"]["2026-03"]
    assert found["nowcast"]["2026-05"] == pytest.approx(1.0 + trim - last, abs=1e-4)
    assert tracking_error(found, published) == pytest.approx(1.0 - last)


def test_a_month_that_lacks_much_of_the_basket_is_not_used():
    prices = Basket.of(classes(without=[("b", "2026-05")]))
    assert prices.coverage().iloc[-1] == pytest.approx(0.6)
    assert str(nowcasts(prices, pd.Series([], pd.PeriodIndex([], freq="Q"))).index[-1]) == "2026-04"


def test_the_quarterly_classes_give_the_abs_trimmed_mean(shared_data):
    gaps = quarterly_gaps(shared_data)
    assert len(gaps) == 33 and np.sqrt((gaps**2).mean()) < 0.06


def test_on_first_prints_the_nowcast_beats_both_rules(shared_data):
    errors = np.sqrt((nowcast_errors(shared_data) ** 2).groupby(level=0).mean())
    assert list(errors.idxmin(axis=1)) == ["Nowcast", "Nowcast"]
    assert list(errors["Nowcast"]) == pytest.approx([0.09, 0.08], abs=0.005)


def test_the_weights_name_every_class_and_a_short_list_is_refused(shared_data):
    weights = weights_in(shared_data)
    assert set(weights["name"]) == set(CLASSES.values()) and set(weights["period"]) == {"2024-12"}
    title = [
        "Table 1. CPI weights, December quarter 2023, Weighted average of eight capital cities"
    ]
    sheet = Sheet("w.xlsx", "Table 1", [title, ["", "", "Bread", "", "", 60.0]])
    with pytest.raises(InputError, match=r"sum to 60\.0"):
        read_cpi_weights(sheet, [])

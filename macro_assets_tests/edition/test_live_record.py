"""Published forecasts, scored as their outcomes arrive."""

import pandas as pd
import pytest

from macro_assets_tests.support import invoke, query

pytestmark = [pytest.mark.slow, pytest.mark.extended]
YEAR = {
    "2026Q2": (0.9, 3.6, 698700, {"2026-05": 4.4, "2026-06": 4.5, "2026-04": 4.45}),
    "2026Q3": (1.0, 3.7, 701900, {"2026-07": 4.5, "2026-08": 4.5, "2026-09": 4.65}),
    "2026Q4": (0.7, 3.5, 705400, {"2026-10": 4.6, "2026-11": 4.6, "2026-12": 4.6}),
    "2027Q1": (0.7, 3.4, 708900, {"2027-01": 4.6, "2027-02": 4.7, "2027-03": 4.8}),
}
"""Quarterly and year-ended inflation, GDP, and the months' unemployment."""


def test_a_year_of_releases_is_scored_as_by_hand(copy, typed):
    lines = []
    for quarter, (quarterly, yearly, gdp, months) in YEAR.items():
        lines += [f"A3604510W,{quarter},{quarterly}", f"A3604511X,{quarter},{yearly}"]
        lines += [f"A2304402X,{quarter},{gdp}", *(f"A84423050A,{x},{months[x]}" for x in months)]
        if quarter == "2027Q1":
            lines[lines.index("A84423050A,2026-09,4.65")] = "A84423050A,2026-09,4.5"
        invoke("update", "--source", typed(*lines), "--warehouse", copy)

    # First print, and newest outcome.
    outcomes = {("inflation", quarter): (x[1], x[1]) for quarter, x in YEAR.items()}
    for quarter, figures in zip(
        YEAR, [(4.45, 4.45), (4.55, 4.5), (4.6, 4.6), (4.7, 4.7)], strict=True
    ):
        outcomes["unemployment", quarter] = figures
    key = ["edition", "variable", "period"]
    published = query(copy, "FROM edition_forecasts WHERE path = 'model'").set_index(key)
    expected = {}
    for edition in (1, 2, 3, 4):
        for horizon, quarter in enumerate(list(YEAR)[edition - 1 :], start=1):
            for variable in ("inflation", "unemployment"):
                said, (first, newest) = (
                    published.loc[edition, variable, quarter],
                    outcomes[variable, quarter],
                )
                held = said["hdi_low"] <= newest <= said["hdi_high"]
                errors = said["median"] - first, said["median"] - newest
                expected[edition, variable, quarter] = [horizon, first, newest, *errors, held]
    live = query(copy, "FROM live_record WHERE variable IN ('inflation', 'unemployment')")
    columns = ["horizon", "first_print", "outcome", "first_print_error", "error", "in_band"]
    scored = live.dropna(subset="outcome").set_index(key)[columns].astype(float)
    assert set(scored.index) == set(expected)
    for cell, figures in expected.items():
        assert list(scored.loc[cell]) == pytest.approx([float(x) for x in figures]), cell
    assert live.query("edition == 5")["outcome"].isna().tolist() == [True] * 24

    rmse = (
        pd.Series([x[4] ** 2 for cell, x in expected.items() if "inflation" in cell]).mean() ** 0.5
    )
    page = (copy / "reports/2026Q1.html").read_text("utf-8")
    assert f"error of {rmse:.2f} on 10 forecasts of 4 quarters" in page


def test_the_brief_shows_the_average_with_the_rba(mid_2026):
    where = "variable = 'inflation' AND period = '2027Q2'"
    ours = query(mid_2026, f"FROM edition_forecasts WHERE path = 'model' AND {where}")["median"]
    rba = query(mid_2026, f"FROM edition_outside_forecasts WHERE source = 'rba' AND {where}")
    [average] = query(mid_2026, f"FROM edition_combined WHERE {where}")["combined"]
    assert average == pytest.approx((ours.item() + rba["value"].item()) / 2)
    assert "Combined is half the model" in (mid_2026 / "reports/2026Q1.html").read_text("utf-8")

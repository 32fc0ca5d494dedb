"""The trimmed mean, continued from its other forms."""

import pandas as pd
import pytest

from macro_assets.editions.latest_figures import read_latest
from macro_assets.forecasting.inputs import unrounded
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.folder import gather_path
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.sources.vintages import choose_vintage
from macro_assets.topics import pool

# 2025's quarters are published as 0.7, 0.6, 1.0 and 0.9, and the year as 3.4.
SO_FAR = 1.006 * 1.01 * 1.009 * (1.034 / (1.007 * 1.006 * 1.01 * 1.009)) ** 0.75


def holdings(*paths):
    return read_sources([Source(str(x), tuple(gather_path(x)[0]), x.is_file()) for x in paths])


@pytest.mark.parametrize(
    ("rows", "quarterly", "year_ended"),
    [
        (["A3604510W,2026Q1,1.1"], 1.1, 100 * (SO_FAR * 1.011 - 1)),
        (["A3604511X,2026Q1,3.8"], 100 * (1.038 / SO_FAR - 1), 3.8),
        (["A3604509L,2025Q4,140", "A3604509L,2026Q1,141.4"], 1.0, 100 * (SO_FAR * 1.01 - 1)),
    ],
)
def test_one_form_gives_the_others(shared_data, tmp_path, rows, quarterly, year_ended):
    (tmp_path / "typed.csv").write_text("\n".join(["series_id,period,value", *rows]))
    held = holdings(shared_data / "2025Q4/abs/extra-series.csv", tmp_path / "typed.csv")
    names = ("trimmed_mean_qq", "trimmed_mean_yy")
    found = [merged(BY_NAME[name], held, carried=True).values["2026Q1"] for name in names]
    assert found == pytest.approx([quarterly, year_ended], abs=1e-3)


def test_once_the_quarterly_series_ceases_the_monthly_index_carries_on(shared_data):
    later = (shared_data / "2026Q1" / x for x in ("abs/national-accounts.csv", "abs/monthly.csv"))
    held = holdings(shared_data / "2025Q4", *later, shared_data / "2026Q1/rba")
    vintage = choose_vintage(held)
    assert str(vintage.quarter) == "2026Q1" and not vintage.late.keys() & set(pool().sources)
    assert vintage.series["trimmed_mean_qq"].values["2026Q1"] == pytest.approx(0.8, abs=0.15)
    assert vintage.series["trimmed_mean_yy"].values["2026Q1"] == pytest.approx(3.5, abs=0.15)
    warning = read_latest(held, vintage.quarter).warnings[0]
    assert "2026Q1 is worked out from the monthly index" in warning and "6 quarters" in warning


def test_the_index_gives_a_rate_its_decimals_only_where_the_two_agree():
    quarters = pd.period_range("2025Q1", periods=4)
    index = pd.Series([100, 100.74, 101.7], quarters[:3])
    rates = pd.Series([0.5, 0.7, 0.8, 0.9], quarters)
    assert list(unrounded(rates, index)) == pytest.approx([0.5, 0.74, 0.8, 0.9])

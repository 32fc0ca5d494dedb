"""A year of releases in the order of the ABS's calendar, cut from the real files."""

import numpy as np
import pandas as pd
import pytest

from macro_assets.editions.changes import REESTIMATION, change_rows
from macro_assets.editions.data import OUTSIDE_COLUMNS, EditionData
from macro_assets.editions.latest_figures import read_latest
from macro_assets.editions.rows import KEY, history_and_forecast, updated_forecasts
from macro_assets.forecasting.backtest.fitting import ShortFitter
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.update.indicators import CASH_RATE, INDICATORS
from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets.sources.folder import gather_path
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.topics import pool

DAYS_LATE = {name: each.days_late for name, each in INDICATORS.items()} | {
    "trimmed_mean_yy": 28,
    "hours_index": 63,
}
YEAR = pd.date_range("2025-03-10", "2026-03-09")


@pytest.fixture(scope="module")
def everything(shared_data):
    folders = (shared_data / name for name in ("2025Q4", "2026Q1"))
    holdings = read_sources([Source(str(x), tuple(gather_path(x)[0])) for x in folders])
    return read_latest(holdings, pd.Period("2026Q1"), pool().sources).series


def known_on(day, everything):
    series = {
        name: each[each.index.end_time + pd.Timedelta(days=DAYS_LATE.get(name, 5)) < day]
        for name, each in everything.items()
    }
    rate = cash_rate_now(series[CASH_RATE], pd.Series(index=pd.DatetimeIndex([]), dtype=float))
    series[CASH_RATE] = rate.monthly
    return EditionData(series, rate, None, pd.DataFrame(columns=OUTSIDE_COLUMNS))


def release_days(everything):
    days = {YEAR[0]}
    for name in (x for x in INDICATORS if INDICATORS[x].days_late > 10):
        ends = everything[name].index.end_time.normalize()
        days.update(YEAR.intersection(ends + pd.Timedelta(days=DAYS_LATE[name] + 1)))
    return sorted(days)


def test_the_fit_moves_on_when_the_cpi_is_out_and_nothing_is_ever_overdue(everything):
    for day in release_days(everything):
        data = known_on(day, everything)
        assert data.last_whole_quarter == (day - pd.Timedelta(days=28)).to_period("Q") - 1
        assert data.overdue == []
        stored = EditionData.from_tables(data.to_tables().get)
        assert (stored.ends, stored.cash_rate.date) == (data.ends, data.cash_rate.date)


def test_a_missing_month_or_late_accounts_hold_the_fit_back(everything):
    data = known_on(pd.Timestamp("2026-02-05"), everything)
    for name, dropped, quarter in (
        ("monthly_unemployment_rate", "2025-08", "2025Q2"),
        ("gdp_volume", "2025Q3", "2025Q3"),
    ):
        series = {**data.series, name: data.series[name].drop(dropped)}
        assert (
            str(EditionData(series, data.cash_rate, None, data.outside).last_whole_quarter)
            == quarter
        )


@pytest.mark.slow
@pytest.mark.extended
def test_each_edge_gives_a_whole_edition_whose_change_the_release_explains(everything):
    fits, last, edges = {}, None, set()
    for day in release_days(everything):
        data = known_on(day, everything)
        quarter, is_refitted = data.last_whole_quarter, False
        for model in pool().models:
            series = data.transformed(quarter, model.series)
            inputs = model.inputs(series, model.default_settings.start, quarter)
            if model.name not in fits or not inputs.equals(fits[model.name].data):
                declared = model.declare(inputs, model.default_settings, model.name)
                posterior = ShortFitter(400, 3200).fit(model.name, declared, 1)
                fits, is_refitted = {**fits, model.name: Fitted(inputs, posterior, 2)}, True
        fitted = pool().fitted(fits) if is_refitted else last[0]
        edges.add(frozenset(fitted.lead.data.columns[fitted.lead.data.iloc[-1].isna()]))
        forecaster = fitted.given(data.readings(fitted.lead.data))
        updates, _ = updated_forecasts(forecaster, data.cash_rate, None)
        rows = history_and_forecast(forecaster, data, updates)
        rows = rows.query("path == 'model'").set_index(KEY)

        wide = rows["median"].unstack("variable").loc["2000Q1":]
        assert set(wide) == {*VARIABLES, *ESTIMATES} and np.isfinite(wide).all(axis=None)
        assert wide["inflation"][str(quarter)] == data.series["trimmed_mean_yy"][quarter]
        is_out = data.ends["gdp_volume"] == quarter
        assert rows["status"]["gdp_growth", str(quarter)] == ("actual" if is_out else "forecast")
        if last:
            total = (rows["median"] - last[2]).dropna()
            total = total[total.index.get_level_values("period") >= str(last[1].last_whole_quarter)]
            split = change_rows(last[0], last[1], data, total)
            left = split[(split["cause"] == REESTIMATION) & (split["variable"] != "cash_rate")]
            # A refit learns from the cash rate too, and these short ones are noisy.
            assert left["change"].abs().max() < (0.2 if is_refitted else 1e-6), day
        last = fitted, data, rows["median"]
    late = (
        "log_gdp",
        "usual_growth",
        "terms_of_trade_growth",
        "ulc_inflation",
        "wage_growth",
        "import_inflation",
    )
    assert edges == {frozenset(x) for x in (late, late[:5], late[:4], late[3:4], ())}

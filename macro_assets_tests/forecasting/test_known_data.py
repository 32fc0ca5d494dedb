"""Nothing that an origin could not have known may reach its forecasts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macro_assets.editions.answer import answer_tables
from macro_assets.editions.data import OUTSIDE_COLUMNS, EditionData
from macro_assets.editions.market_prices import shifts_on_their_day
from macro_assets.engine.step import setting_at
from macro_assets.forecasting.backtest.fitting import ShortFitter
from macro_assets.forecasting.backtest.known_data import known_at
from macro_assets.forecasting.backtest.origin import no_change
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.inference.seeds import derive_seed
from macro_assets.record.steps import STEP, backtest_groups
from macro_assets.registry import Settings
from macro_assets.sources.calendar.entries import Calendar
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets.sources.demo.series import simulate
from macro_assets.topics import pool

ORIGIN = pd.Period("2001Q2")
SOURCES = simulate(1).series
SETTINGS = {path: setting_at(Settings(), path) for path in STEP.settings}
OURS, HELD = backtest_groups(pool(), SETTINGS)
KNOWN_TO_THE_ORIGIN = {
    *("headline_cpi", "trimmed_mean_qq", "trimmed_mean_yy", "weighted_median_yy"),
    *("participation_rate", "monthly_unemployment_rate", "monthly_employed", "monthly_hours"),
    *("cash_rate_target", "interbank_rate", "bond_yield", "indexed_bond_yield"),
    *("business_survey", "market_1y_survey", "market_yoy_survey", "rba_breakeven"),
    *("twi", "usd_per_aud", "oil_price", "coal_price", "trimmed_mean_index"),
    *(
        "monthly_cpi",
        "monthly_cpi_adjusted",
        "adult_population",
        "two_year_yield",
        "iron_ore_price",
    ),
}
GDP_AND_PARTS = (
    *("gdp_volume", "consumption_volume", "dwelling_investment", "business_investment"),
    *("government_consumption", "public_investment", "exports", "imports", "inventory_change"),
)


def workbook(later=0.0):
    """This round's history, which holds GDP at the origin as some rounds' does, and the next's."""
    quarters, rounds = pd.period_range("1995Q1", ORIGIN, freq="Q"), []
    rate = SOURCES["monthly_unemployment_rate"].resample("Q").mean()[quarters] + 0.1
    growth = 100 * SOURCES["gdp_volume"].pct_change()[quarters] + 0.05
    for date, shift in (("2001-08-01", 0.0), ("2001-11-01", later)):
        values = {"unemployment": rate, "gdp_growth_qq": growth + later * (quarters == ORIGIN)}
        for variable, each in values.items():
            columns = {"variable": variable, "period": quarters, "value": each.to_numpy() + shift}
            rounds.append(pd.DataFrame({"forecast_date": pd.Timestamp(date), **columns}))
    return pd.concat(rounds, ignore_index=True)


def with_the_unknown_changed():
    random, changed = np.random.default_rng(0), {}
    for name, values in SOURCES.items():
        quarters = values.index.asfreq("Q")
        unknown = quarters > (ORIGIN if name in KNOWN_TO_THE_ORIGIN else ORIGIN - 1)
        if name in ("monthly_unemployment_rate", "unemployed"):
            unknown = quarters >= pd.Period("1995Q1")  # revisions made since the round
        changed[name] = values.mask(unknown, values * random.uniform(1.1, 1.3, len(values)))
    # The parts of GDP are known as shares of it. Powers of two leave those exactly the same.
    gdp = SOURCES["gdp_volume"]
    revision = gdp.pow(0).mask(gdp.index >= "1995Q1", 2.0 ** random.integers(1, 3, len(gdp)))
    return changed | {name: (changed[name] * revision).dropna() for name in GDP_AND_PARTS}


def said(sources, history):
    known = known_at(ORIGIN, sources, history)
    rows = pd.concat([*(each(known, 1, 400, 1600)[0] for each in (OURS, HELD)), no_change(known)])
    return rows.drop(columns="quantiles").set_index(["model", "variable", "horizon"]).sort_index()


@pytest.fixture(scope="module")
def original():
    return said(SOURCES, workbook())


def test_changing_all_that_was_unknown_changes_no_forecast(original):
    assert set(original.index.unique("model")) == {
        *("outlook", "var", "pooled", "pooled_rule", "no_change", "nairu_hold")
    }
    changed = said(with_the_unknown_changed(), workbook(later=3.0))
    pd.testing.assert_frame_equal(changed, original, check_exact=True)


def test_the_origins_own_cpi_does_reach_them(original):
    prices = SOURCES["trimmed_mean_qq"].copy()
    prices[ORIGIN] += 0.5
    changed = said({**SOURCES, "trimmed_mean_qq": prices}, workbook())
    rise = (changed["median"] - original["median"]).xs(("inflation", 1), level=[1, 2])
    assert rise[["outlook", "var", "pooled", "nairu_hold"]].min() > 0.4


def test_the_records_forecast_at_the_newest_origin_is_an_editions_on_the_same_data():
    newest, models = pd.Period("2025Q4"), OURS.args[0]
    known = known_at(newest, SOURCES, workbook())
    scored = OURS(known, 1, 400, 1600)[0].query("model == 'pooled'")
    fits = {
        x.name: x.forecast(known, ShortFitter(400, 1600), derive_seed(1, x.name, newest)).fit
        for x in models
    }
    no_decisions = pd.Series(index=pd.DatetimeIndex([]), dtype=float)
    rate = cash_rate_now(
        known.sources["cash_rate_target"].combine_first(SOURCES["interbank_rate"]), no_decisions
    )
    series = {**known.sources, "cash_rate_target": rate.monthly}
    data = EditionData(series, rate, None, pd.DataFrame(columns=OUTSIDE_COLUMNS))
    for model in pool().models:
        inputs = model.inputs(data.transformed(newest), SETTINGS[model.name].start, newest)
        assert inputs.equals(fits[model.name].data), "an edition would fit the same data"
    fitted = pool().fitted(fits)
    data = replace(data, market=shifts_on_their_day(data, fitted, lambda: fitted))
    assert data.market.abs().max() > 0.05
    rows = answer_tables(fitted, data, {}, Calendar())["edition_forecasts"]
    published = rows.query("path == 'model'").set_index(["variable", "period"])
    keys = [(x.variable, str(newest + x.horizon)) for x in scored.itertuples()]
    bands = ["median", "hdi_low", "hdi_high", "hdi70_low", "hdi70_high"]
    assert len(keys) == 8 * len(VARIABLES)
    np.testing.assert_allclose(scored[bands], published.loc[keys, bands], atol=1e-9)


def test_the_pool_is_the_plain_average_whatever_the_outcomes(original):
    median = original["median"]
    for variable in ("inflation", "unemployment", "gdp_growth"):
        average = (median["outlook", variable] + median["var", variable]) / 2
        assert median["pooled_rule", variable].to_numpy() == pytest.approx(average, abs=0.005)


def test_gdp_and_unemployment_are_as_known_with_earlier_history_spliced_on():
    known, cut = (known_at(ORIGIN, SOURCES, each) for each in (workbook(), workbook().iloc[:0]))
    assert (known.as_known, cut.as_known) == (True, False)
    growth, later = (100 * each.sources["gdp_volume"].pct_change() for each in (known, cut))
    assert growth.index[-1] == later.index[-1] == ORIGIN - 1
    assert (growth - later)[["1994Q4", "1995Q1", "2001Q1"]].tolist() == pytest.approx(
        [0, 0.05, 0.05]
    )
    rates = known.series["unemployment_average"] - cut.series["unemployment_average"]
    assert rates[["1994Q4", "1995Q1", "2001Q2"]].tolist() == pytest.approx([0, 0.1, 0.1])
    unchanged = no_change(known).groupby("variable")["median"].first()
    assert unchanged["gdp_growth"] == pytest.approx(100 * (1 + growth[-4:] / 100).prod() - 100)
    assert unchanged["inflation"] == SOURCES["trimmed_mean_yy"][ORIGIN]


def test_a_fit_that_fails_the_gate_is_reported_and_forecasts_nothing():
    rows, fits = OURS(known_at(ORIGIN, SOURCES, workbook()), 1, 10, 20)
    assert rows.empty
    assert dict(zip(fits["model"], fits["passed"], strict=True)) == dict.fromkeys(
        ["outlook", "var", "pooled"], False
    )
    assert "after 20 draws a chain. Raise max_draws" in fits["detail"][0]
    assert fits["ess_bulk"][0] < 400

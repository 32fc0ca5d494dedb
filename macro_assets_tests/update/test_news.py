"""The arithmetic of an update, against statsmodels, simulation and a full refit."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import multivariate_normal

from macro_assets.forecasting.forecast import HORIZON
from macro_assets.forecasting.pool import Pool
from macro_assets.forecasting.update.gaussian_state import PAST, Shock, from_draws
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.update.months import another_measure, by_quarter, own_months
from macro_assets.forecasting.update.news import read_news, take_in_turn
from macro_assets.forecasting.update.readings import quarters_since, readings_since
from macro_assets.models.outlook.projection import project
from macro_assets.models.var.forecasting import forecast as var_forecast
from macro_assets.topics import pool
from macro_assets.warehouse.snapshot import snapshot

VINTAGE = pd.Period("2025Q4")
OUTLOOK, VAR = pool().models


def test_on_a_linear_model_the_news_is_that_of_statsmodels():
    """Two noisy measures of a hidden factor."""
    loadings, noises, persistence, ahead = np.array([1, -0.6]), np.array([0.5, 0.8]), 0.9, 3
    quarters = pd.period_range(end=VINTAGE, periods=30)
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 2)), quarters, ["a", "b"])
    model = sm.tsa.DynamicFactor(data, k_factors=1, factor_order=1)
    theirs = model.smooth([*loadings, *noises**2, persistence])

    decay = persistence ** np.arange(ahead)
    spread = np.sqrt(theirs.smoothed_state_cov[0, 0, -1] / 2) * np.array([[-1], [1]])
    factor = np.pad(
        (theirs.smoothed_state[0, -1] + spread) * persistence * decay, [(0, 0), (PAST, 0)]
    )
    calm = {name: size * factor for name, size in zip("ab", loadings, strict=True)}
    own = np.diag(noises)[..., None] * (np.arange(ahead) == 0)
    shocks = [
        Shock({"a": np.tile(a, (2, 1)), "b": np.tile(b, (2, 1))}, np.ones(ahead))
        for a, b in (np.outer(loadings, decay), *own)
    ]
    releases = [("a", 1, 1.5), ("a", 2, -0.4), ("b", 1, 0.9)]
    readings = [Reading(x, VINTAGE + h, {(x, h): 1.0}, y, y) for x, h, y in releases]
    states, expected = take_in_turn(from_draws(calm, shocks), readings)

    data = data.reindex(pd.period_range(quarters[0], VINTAGE + 2))
    first = theirs = theirs.apply(data.copy())
    target = {"impact_date": VINTAGE + 3, "impacted_variable": "b", "comparison_type": "previous"}
    ours = [each.expected({("b", 3): 1.0}) for each in states]
    for place, (name, horizon, value) in enumerate(releases):
        data.loc[VINTAGE + horizon, name] = value
        before, theirs = theirs, theirs.apply(data.copy())
        news = theirs.news(before, **target)
        assert expected[place] == pytest.approx(news.update_forecasts.item())
        assert np.diff(ours)[place] == pytest.approx(news.update_impacts["b"].item())
    assert ours[-1] - ours[0] == pytest.approx(
        theirs.news(first, **target).total_impacts["b"].item()
    )


def test_the_outlooks_covariance_is_that_of_its_simulated_paths(fits):
    outlook = fits["2025Q4"]["outlook"]
    projection = project(outlook.data, outlook.posterior, 1)
    state = OUTLOOK.state(outlook, projection.forecast())
    paths = projection.paths(np.full(HORIZON, np.nan))
    keys = [(x, h) for x in ("nairu", "unemployment", "inflation", "log_gdp") for h in (1, 2, 6)]
    simulated = np.array([paths[name][:, h - 1 - HORIZON] for name, h in keys])
    ours = state.root[:, [state.places[key] for key in keys]]
    sds = np.linalg.norm(ours, axis=0)
    assert sds == pytest.approx(simulated.std(axis=1), rel=0.08)
    assert (ours / sds).T @ (ours / sds) == pytest.approx(np.corrcoef(simulated), abs=0.09)


def test_the_var_is_updated_as_its_own_conditional_forecast_is(fits):
    """With its parameters fixed, since an update also learns a little about those."""
    var = fits["2025Q4"]["var"]
    fixed = {name: np.full((1, 2), x[0, 0]) for name, x in var.posterior.parameters.items()}
    var = replace(var, posterior=replace(var.posterior, parameters=fixed))
    free = var_forecast(var.data, var.posterior, 1)
    rates = np.full(HORIZON, np.nan)
    rates[0] = free.median("cash_rate")[0] + 0.5
    given = var_forecast(var.data, var.posterior, 1, rates)
    reading = Reading("cash_rate_target", VINTAGE + 1, {("cash_rate", 1): 1.0}, rates[0], rates[0])
    news = read_news(VAR.state(var, free), [reading])
    for name in free.draws:
        assert news.medians[name][-1, 1:] == pytest.approx(given.median(name), abs=0.005)


def test_a_whole_quarter_agrees_with_a_full_refit(fits):
    """The tolerance is the one in docs/updating.md."""
    newer = fits["2025Q4"]["outlook"].data
    news = pool().fitted(fits["2025Q3"]).news(quarters_since(newer, VINTAGE - 1))
    refit = pool().fitted(fits["2025Q4"]).news([])
    for name in ("nairu", "output_gap", "neutral_rate", "potential_growth"):
        assert news.medians[name][-1, 1] == pytest.approx(refit.medians[name][0, 0], abs=0.1)
    for name in ("inflation", "unemployment", "gdp_growth", "cash_rate"):
        assert news.medians[name][-1, 2:10] == pytest.approx(refit.medians[name][0, 1:9], abs=0.1)
    assert abs(news.shift("cash_rate")[5]) > 0.1, "there was news to get wrong"
    assert news.medians["unemployment"][-1, 1] == pytest.approx(newer["unemployment"].iloc[-1])
    year = (1 + newer["inflation"].iloc[-4:] / 100).prod() ** 0.25
    assert news.medians["inflation"][-1, 1] == pytest.approx(100 * (year - 1))


@pytest.fixture(scope="module")
def series(outlooks):
    with snapshot(outlooks) as published:
        names = ("monthly_unemployment_rate", "gdp_volume", "twi", "trimmed_mean_qq")
        return {name: published.series(name) for name in names}


def extended(values, *more):
    periods = pd.period_range(values.index[-1] + 1, periods=len(more))
    return pd.concat([values, pd.Series(more, periods)])


def news_of(fits, **series):
    return (
        pool().fitted(fits["2025Q4"]).news(readings_since(series, fits["2025Q4"]["outlook"].data))
    )


def test_each_month_narrows_its_quarter_and_more_unemployment_lowers_inflation(fits, series):
    rate = series["monthly_unemployment_rate"]
    two = news_of(fits, monthly_unemployment_rate=extended(rate, 4.8, 4.9))
    three = news_of(fits, monthly_unemployment_rate=extended(rate, 4.8, 4.9, 4.7))
    left = [x.state.sd({("unemployment", 1): 1}) for x in (three, two, news_of(fits))]
    assert left[0] < 1e-6 < left[1] < 0.5 * left[2]
    assert three.medians["unemployment"][-1, 1] == pytest.approx(4.8)
    assert three.effects("inflation")[:2] == pytest.approx(two.effects("inflation"))
    assert (three.shift("inflation")[2:9] < 0).all()
    assert three.shift("nairu")[1] > 0 > three.shift("output_gap")[1]


def test_draws_after_news_are_those_that_its_likelihood_would_keep(fits, series):
    """Brute force: weight each draw from before the news by how well it explains two months."""
    fitted = Pool((OUTLOOK,), (1,)).fitted({"outlook": fits["2025Q4"]["outlook"]})
    rate = extended(series["monthly_unemployment_rate"], 4.3, 4.4)
    readings = readings_since({"monthly_unemployment_rate": rate}, fitted.lead.data)
    before = [fitted.redrawn(seed).forecast().paths["unemployment"] for seed in range(15)]
    before = np.vstack(before)[:, PAST - 1 : PAST + 4]
    misses = [
        x.value - before[:, :2] @ [x.weights["unemployment", at] for at in (0, 1)] for x in readings
    ]
    errors = multivariate_normal(cov=readings[0].errors[1][:2, :2])
    weights = errors.pdf(np.column_stack(misses))
    spread = np.cov(before[:, 1:], rowvar=False, aweights=weights)
    sds, after = np.sqrt(np.diag(spread)), fitted.given(readings)().draws["unemployment"][:, :4]
    assert after.mean(axis=0) == pytest.approx(np.average(before[:, 1:], 0, weights), abs=0.02)
    assert after.std(axis=0) == pytest.approx(sds, rel=0.15)
    assert np.corrcoef(after.T) == pytest.approx(spread / np.outer(sds, sds), abs=0.06)


def test_pooled_draws_after_news_are_correlated_as_the_state_is(fits, series):
    fitted = pool().fitted(fits["2025Q4"])
    rate = extended(series["monthly_unemployment_rate"], 4.3, 4.4)
    forecaster = fitted.given(readings_since({"monthly_unemployment_rate": rate}, fitted.lead.data))
    names = ("unemployment", "inflation", "log_gdp", "cash_rate")
    keys, state = [(x, h) for x in names for h in (1, 2, 6)], forecaster.news.state

    def correlations(forecast):
        return np.corrcoef([forecast.paths[name][:, PAST - 1 + h] for name, h in keys])

    root = state.root[:, [state.places[key] for key in keys]]
    root = root / np.linalg.norm(root, axis=0)
    assert correlations(forecaster()) == pytest.approx(root.T @ root, abs=0.07)
    assert correlations(fitted.forecast())[0, 1] > correlations(forecaster())[0, 1] + 0.3


def test_a_path_adds_to_each_pooled_draw_what_it_does_in_the_lead_model(fits):
    fitted, rates = pool().fitted(fits["2025Q4"]), np.full(HORIZON, 5.6)
    ours, leads = (
        [each(path).draws["unemployment"] for path in (None, rates)]
        for each in (fitted.forecast, OUTLOOK.forecaster(fitted.lead))
    )
    np.testing.assert_allclose(ours[1] - ours[0], leads[1] - leads[0], atol=1e-9)
    assert ours[1][:, -1].std() > ours[0][:, -1].std() + 0.15


def test_new_accounts_on_a_new_base_give_their_own_year_ended_growth(fits, series):
    gdp = extended(series["gdp_volume"], series["gdp_volume"].iloc[-1] * 1.002) * 1.04
    gdp["2025Q3":] *= 1.003
    news = news_of(fits, gdp_volume=gdp)
    assert [str(each.period) for each in news.readings] == ["2025Q4", "2026Q1"]
    assert news.medians["gdp_growth_qq"][-1, 1] == pytest.approx(0.2)
    assert news.medians["gdp_growth"][-1, 1] == pytest.approx(100 * gdp.pct_change(4).iloc[-1])
    assert not news.effects("nairu")[0].any()


def test_the_monthly_trimmed_mean_never_settles_its_quarter(fits, series):
    index = pd.Series(100 * 1.004 ** np.arange(6), pd.period_range("2025-10", "2026-03", freq="M"))
    quarterly = series["trimmed_mean_qq"]
    months = news_of(fits, monthly_trimmed_mean=index, trimmed_mean_qq=quarterly)
    assert months.shift("inflation")[1] > 0.1
    after, before = (x.state.sd({("inflation", 1): 1}) for x in (months, news_of(fits)))
    assert 0.3 < after / before < 1
    both = news_of(fits, monthly_trimmed_mean=index, trimmed_mean_qq=extended(quarterly, 0.7))
    alone = news_of(fits, trimmed_mean_qq=extended(quarterly, 0.7))
    assert both.shift("inflation") == pytest.approx(alone.shift("inflation"))


def test_a_months_error_is_measured_from_history():
    """A random walk between one quarter's last month and the next is a Brownian bridge."""
    months = pd.period_range(end="2019-12", periods=243, freq="M")
    walks = np.random.default_rng(0).normal(size=(60, 243)).cumsum(axis=1)
    tables = [by_quarter(pd.Series(each, months)) for each in walks]
    found = [own_months(x.sub(x[2].shift(), axis=0), x[2].diff(), VINTAGE) for x in tables]
    assert np.mean([x.shares for x in found], axis=0) == pytest.approx([1 / 3, 2 / 3, 1], abs=0.02)
    bridge = np.array([[2, 1, 0], [1, 2, 0], [0, 0, 0]]) / 3
    assert np.mean([x.covariance for x in found], axis=0) == pytest.approx(bridge, abs=0.04)
    table = tables[0]
    assert own_months(table, table[2], table.index[5]) is None
    biased = another_measure(table * 0 + 2, table[2] * 0, VINTAGE).covariance
    assert np.sqrt(biased[0, 0]) == pytest.approx(2, abs=0.1)

"""The outlook's forecasts, against the equations of docs/outlook.md written out a second time."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.inference.equations import term
from macro_assets.inference.priors import Parameter
from macro_assets.models.outlook import activity
from macro_assets.models.outlook.decomposition import decompose
from macro_assets.models.outlook.economy import widening
from macro_assets.models.outlook.projection import project
from macro_assets.models.outlook.responses import response_rows
from macro_assets_tests.economies import before_gdp, demo_frame, short_fit

DATA = demo_frame("2005Q1")


@pytest.fixture(scope="module")
def posterior():
    return short_fit(DATA)


def recursion(data, posterior, draw, noise, rates=None):
    """One draw, twelve quarters on. `noise` is by variable, and ends with the last of them."""
    p = {name: each[draw, 0] for name, each in posterior.pooled_values().items()}
    x = {name: list(data[name]) for name in data}
    x |= {name: list(each[draw]) for name, each in posterior.pooled_paths().items()}
    gap, r, n, g = (x[k] for k in ("output_gap", "neutral_rate", "nairu", "trend_growth"))
    y, u, pi, i = (x[k] for k in ("log_gdp", "unemployment", "inflation", "cash_rate"))
    oil, twi, imports = (x[k] for k in ("usd_oil_growth", "twi_growth", "import_inflation"))
    trade, headline, wages = (x[k] for k in ("terms_of_trade_growth", "headline", "wage_growth"))
    last_rate, wedge = u[-1], (data["headline"] - data["inflation"]).tail(40)
    seasons = wedge.groupby(wedge.index.quarter).median()
    seasons -= seasons.mean()

    def pay(e):
        wages[-1] = (
            2.5
            + p["wage_constant"]
            + p["wage_inertia"] * (np.mean(wages[-3:-1]) - 2.5)
            - p["wage_slope"] * (u[-1] - n[-1]) / (last_rate if len(u) > len(data) else u[-2])
            + p["wage_indexation"] * (np.mean(pi[-5:-1]) - 2.5)
            + e["wage_growth"]
        )

    def finish_quarter(e):
        pay(e)
        y[-1] = y[-2] + gap[-1] - gap[-2] + g[-1] + e["log_gdp"]
        imports[-1] = (
            2.5
            + p["import_constant"]
            - p["import_dollar"] * twi[-1]
            - p["import_dollar_lag"] * twi[-2]
            + p["import_inertia"] * (imports[-2] - 2.5)
            + e["import_inflation"]
        )

    if np.isnan(y[-1]):
        finish_quarter({name: each[-13] for name, each in noise.items()})
    for ahead in range(12):
        e = {name: each[ahead - 12] for name, each in noise.items()}
        stance = (i[-1] + i[-2] - r[-1] - r[-2]) / 2 - 2.5
        gap.append(
            p["gap_persistence"] * gap[-1]
            + p["gap_momentum"] * (gap[-1] - gap[-2])
            - p["gap_rate"] * stance
            - p["gap_dollar"] * np.mean(twi[-4:])
            - p["gap_oil"] * np.mean(oil[-4:])
            + p["gap_trade"] * np.mean(trade[-4:])
            + e["output_gap"]
        )
        n.append(n[-1] + e["nairu"])
        g.append(g[-1] + e["trend_growth"])
        r.append(r[-1] + 4 * e["trend_growth"] + e["neutral_rate"])
        slack = p["unemployment_persistence"] * (u[-1] - n[-2]) - p["okun"] * gap[-1]
        u.append(n[-1] + slack + e["unemployment"])
        oil.append(e["usd_oil_growth"])
        pi.append(
            2.5
            + p["price_inertia"] * (pi[-1] - 2.5)
            + p["price_memory"] * (np.mean(pi[-3:-1]) - 2.5)
            - p["price_slope"] * (u[-1] - n[-1]) / last_rate
            + p["price_imports"] * np.mean(imports[-4:])
            + p["price_oil"] * np.mean(oil[-4:])
            + e["inflation"]
        )
        change = (
            p["rule_speed"] * (r[-1] + 2.5 - i[-1])
            + p["rule_inflation"] * (np.mean(pi[-4:]) - 2.5)
            - p["rule_slack"] * (u[-1] - n[-1])
            - p["rule_rise"] * (u[-1] - u[-2])
            + p["rule_momentum"] * (i[-1] - i[-2])
            + e["cash_rate"]
        )
        given = rates is not None and not np.isnan(rates[ahead])
        i.append(rates[ahead] if given else max(i[-1] + change, 0.1))
        trade.append(e["terms_of_trade_growth"])
        twi.append(
            p["dollar_rate"] * (i[-1] - i[-2]) + p["dollar_trade"] * trade[-1] + e["twi_growth"]
        )
        fuel = p["headline_fuel"] * (oil[-1] - twi[-1]) + p["headline_fuel_lag"] * (
            oil[-2] - twi[-2]
        )
        headline.append(pi[-1] + seasons[ahead % 4 + 1] + fuel + e["headline"])
        wages.append(np.nan)
        y.append(np.nan)
        imports.append(np.nan)
        finish_quarter(e)
    level = np.exp(pd.Series(y) / 100)
    prices, cpi, wpi = (
        pd.Series(steps[-20:]).cumprod()
        for steps in ((1 + np.array(pi) / 100) ** 0.25, *np.exp(np.array([headline, wages]) / 400))
    )
    return {
        "inflation": 100 * prices.pct_change(4)[-12:],
        "inflation_qq": 100 * prices.pct_change()[-12:],
        "headline_inflation": 100 * cpi.pct_change(4)[-12:],
        "headline_inflation_qq": 100 * cpi.pct_change()[-12:],
        "wage_growth": 100 * wpi.pct_change(4)[-12:],
        "gdp_growth_qq": 100 * level.pct_change()[-12:],
        "unemployment": u[-12:],
        "gdp_growth": 100 * (level / level.shift(4) - 1)[-12:],
        "cash_rate": i[-12:],
        "output_gap": gap[-12:],
    }


@pytest.mark.parametrize("awaiting_gdp", [False, True])
@pytest.mark.parametrize("rates", [None, np.array([5.0, 5.5, 0.0, *[np.nan] * 9])])
def test_forecasts_equal_an_independent_recursion(posterior, awaiting_gdp, rates):
    data = before_gdp(DATA) if awaiting_gdp else DATA
    ahead = project(data, posterior, seed=1)
    forecast = ahead.forecast(rates, {"oil": 20, "twi": -10})
    assert [str(each) for each in forecast.periods[[0, -1]]] == ["2026Q1", "2028Q4"]
    lowest = int(forecast.draws["cash_rate"][:, 3:].min(axis=1).argmin())
    for draw in (0, 137, 399, lowest):
        noise = {name: each[draw].copy() for name, each in ahead.noise.items()}
        noise["usd_oil_growth"][-12] += 100 * np.log(1.2)
        noise["twi_growth"][-12] += 100 * np.log(0.9)
        for name, path in recursion(data, posterior, draw % 200, noise, rates).items():
            assert forecast.draws[name][draw] == pytest.approx(np.array(path), abs=1e-8), name


def test_year_ended_rates_compound_from_the_quarterly_ones_in_every_draw(posterior):
    draws = project(before_gdp(DATA), posterior, seed=1).forecast(None, {"oil": 20}).draws
    for name in ("inflation", "headline_inflation", "gdp_growth"):
        years = np.lib.stride_tricks.sliding_window_view(1 + draws[f"{name}_qq"] / 100, 4, axis=1)
        assert 100 * (years.prod(axis=2) - 1) == pytest.approx(draws[name][:, 3:], abs=1e-9)


def test_without_the_optional_series_the_rest_is_still_forecast():
    data = DATA.assign(terms_of_trade_growth=np.nan, wage_growth=np.nan)
    ahead = project(data, short_fit(data), seed=1)
    draws = ahead.forecast().draws
    assert "wage_growth" not in draws and np.isfinite(draws["headline_inflation"]).all()
    with pytest.raises(InputError, match="no terms_of_trade to shock"):
        ahead.forecast(None, {"terms_of_trade": 10})


def test_a_fit_without_the_last_quarters_gdp_still_reads_its_jobs_figure():
    def last_gap(rise):
        data = before_gdp(DATA)
        data.loc[data.index[-1], "unemployment"] += rise
        return short_fit(data).paths["output_gap"][..., -1].mean()

    assert last_gap(0.6) < last_gap(0) - 0.3


def test_a_new_term_enters_forecasts_and_responses(posterior, monkeypatch):
    def effect(fitted):
        rows = response_rows(project(DATA, fitted, 1)).set_index(["shock", "variable", "horizon"])
        return rows["median"]["oil", "output_gap", 1]

    before, demand = effect(posterior), activity.demand

    def with_oil(economy):
        drag = term(Parameter("gap_fuel", 0.02, ""), -economy["usd_oil_growth"].lag())
        return replace(demand(economy), terms=(*demand(economy).terms, drag))

    monkeypatch.setattr(activity, "demand", with_oil)
    assert effect(posterior) == before, "a fit made before the term still forecasts, without it"
    refitted = replace(posterior, fixed={**posterior.fixed, "gap_fuel": 0.02})
    assert effect(refitted) - before == pytest.approx(-0.02 * 100 * np.log(1.1))


def test_responses_start_with_their_shock_and_have_the_signs_of_theory(posterior):
    rows = response_rows(project(DATA, posterior, 1, 20))
    median = rows.set_index(["shock", "variable", "horizon"])["median"].sort_index()
    assert median["cash_rate", "cash_rate"][:4].tolist() == pytest.approx([1] * 4)
    assert median["cash_rate", "cash_rate", 4] < 0.95
    assert median["exchange_rate", "exchange_rate", 0] == pytest.approx(-10)
    assert median["cash_rate", "gdp", 0] == 0
    drag = np.median(posterior.parameters["gap_rate"]) / 2
    assert -median["cash_rate", "output_gap", 1] == pytest.approx(drag, rel=0.25)
    assert median["cash_rate", "inflation", 8] < 0 < median["cash_rate", "unemployment", 8]
    assert median["cash_rate", "exchange_rate", 0] > 0 < median["exchange_rate", "inflation", 4]


def test_explosive_draws_are_counted_and_kept(posterior):
    inertia = posterior.parameters["price_inertia"].copy()
    inertia[0, :50] = 1.5
    wild = replace(posterior, parameters={**posterior.parameters, "price_inertia": inertia})
    calm, ahead = project(DATA, posterior, 1), project(DATA, wild, 1)
    assert ahead.explosive_share() - calm.explosive_share() == pytest.approx(0.25, abs=0.01)
    assert len(ahead.forecast().draws["inflation"]) == 400


def test_a_forecast_from_within_the_lockdowns_does_not_know_when_they_end():
    periods = pd.period_range("2019Q4", "2022Q3", freq="Q")

    def seen_from(quarter):
        return widening(periods, pd.Period(quarter), before_targeting=2, lockdowns=9).tolist()

    assert seen_from("2020Q1") == [1] * 12
    assert seen_from("2020Q2")[:6] == [1, 1, 9, 5, 3, 2]
    assert seen_from("2022Q3") == [1, 1, *[9] * 8, 1, 1]


def test_the_decomposition_sums_and_carries_demand_through_inertia(posterior):
    one = replace(
        posterior,
        parameters={name: each[:1, :1] for name, each in posterior.parameters.items()},
        paths={name: each[:1, :1] for name, each in posterior.paths.items()},
    )
    rows = decompose(DATA, one)
    parts = rows[["anchor", "demand", "supply", "other", "residual"]]
    assert parts.sum(axis=1).to_numpy() == pytest.approx(rows["observed"].to_numpy())
    assert set(rows["equation"]) == {"prices", "ulc", "wages"}

    p = {name: each.item() for name, each in one.parameters.items()}
    rate, demand = DATA["unemployment"].to_numpy(), [0.0] * 3
    for t in range(3, len(DATA)):
        push = -p["price_slope"] * (rate[t] - one.paths["nairu"][0, 0, t]) / rate[t - 1]
        carried = p["price_inertia"] * demand[-1] + p["price_memory"] * np.mean(demand[-3:-1])
        demand.append(push + carried)
    prices = rows[rows["equation"] == "prices"]
    assert 4 * prices["demand"].to_numpy() == pytest.approx(demand[3:])
    assert 4 * prices["anchor"].iloc[-1] == pytest.approx(2.5)

"""The outlook's forecasts, against its equations written out a second time."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.forecasting.accounts import PARTS, contributions, shares
from macro_assets.forecasting.forecast import PAST
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.inference.equations import term
from macro_assets.inference.priors import Parameter
from macro_assets.models.outlook import activity
from macro_assets.models.outlook.decomposition import decompose
from macro_assets.models.outlook.economy import widening
from macro_assets.models.outlook.projection import project
from macro_assets.models.outlook.responses import response_rows
from macro_assets_tests.economies import before_gdp, demo_frame, short_fit
from macro_assets_tests.models.outlook.recursion import Recursion, variables

DATA = demo_frame("2005Q1")


@pytest.fixture(scope="module")
def posterior():
    return short_fit(DATA)


def first_draws(posterior, count):
    return replace(
        posterior,
        parameters={name: each[:1, :count] for name, each in posterior.parameters.items()},
        paths={name: each[:1, :count] for name, each in posterior.paths.items()},
    )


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
        expected = variables(Recursion(data, posterior, draw % 200).run(noise, rates))
        assert expected.keys() >= VARIABLES.keys()
        for name, path in expected.items():
            assert forecast.draws[name][draw] == pytest.approx(np.array(path), abs=1e-8), name


@pytest.mark.parametrize(
    ("shock", "path"),
    [
        ("cash_rate", None),
        ("exchange_rate", None),
        ("house_prices", "log_house_prices"),
        ("public_demand", "log_public"),
    ],
)
def test_responses_equal_a_brute_force_simulation(posterior, shock, path):
    few = first_draws(posterior, 5)

    def effect(draw):
        def run(noise=None, **given):
            return Recursion(DATA, few, draw).run(noise or {}, floor=-np.inf, **given)

        usual = run()
        if shock == "cash_rate":
            return run(rates=[*(usual["cash_rate"][-12:-8] + 1), *[np.nan] * 8]) - usual
        if shock == "exchange_rate":
            return run({"twi_growth": [100 * np.log(0.9), *[0] * 11]}) - usual
        last = DATA.iloc[-1]
        size = (
            -0.1 if shock == "house_prices" else np.exp((last["log_gdp"] - last[path]) / 100) / 100
        )
        held = {path: usual[path][-12:].to_numpy() + 100 * np.log1p(size)}
        added = (run(held=held) - usual)["log_gdp"].diff()[-12:].to_numpy()
        p = Recursion(DATA, few, draw).p
        demand = p["gap_noise"] ** 2 * 5 / 3  # the variance of a Student-t on 5 degrees
        share = demand / (demand + p["potential_noise"] ** 2)
        return run({"output_gap": share * added}, held=held) - usual

    expected = np.median([effect(draw)[-12:] for draw in range(5)], axis=0)
    expected = pd.DataFrame(expected, columns=effect(0).columns)
    rows = response_rows(project(DATA, few, 1)).query("shock == @shock")
    found = rows.pivot(index="horizon", columns="variable", values="median")
    for name in ("unemployment", "cash_rate"):
        assert list(found[name]) == pytest.approx(list(expected[name]), abs=1e-8)
    for name in ("gdp", "consumption", "imports", "house_prices"):
        level = 100 * np.expm1(expected[f"log_{name}"] / 100)
        assert list(found[name]) == pytest.approx(list(level), abs=1e-8)
    assert found["gdp"].abs().max() > 0.1


def test_in_every_draw_the_parts_add_up_to_gdp_with_a_remainder_of_its_usual_size(posterior):
    def remainder(paths):
        """Quarterly GDP growth less each part's change over last quarter's GDP, from the levels."""
        level = {name: np.exp(paths[name] / 100) for name in (*PARTS, "log_gdp")}
        level["log_imports"] *= -1
        gdp = level.pop("log_gdp")
        return 100 * (np.diff(gdp) - sum(map(np.diff, level.values()))) / gdp[..., :-1]

    forecast = project(DATA, posterior, seed=1).forecast()
    periods = pd.period_range(end=forecast.periods[-1], periods=PAST + 12)
    parts = contributions(forecast.paths, shares(DATA, periods), 1)
    assert sum(parts.values())[:, PAST:] == pytest.approx(forecast.draws["gdp_growth_qq"], abs=1e-9)
    ahead = remainder(forecast.paths)[:, PAST - 1 :]
    assert parts["other"][:, PAST] == pytest.approx(ahead[:, 0], abs=1e-9)
    history = remainder({name: DATA[name].to_numpy() for name in DATA})
    assert ahead.std() == pytest.approx(history.std(), rel=0.35)


def test_a_gdp_figure_that_comes_before_its_parts_is_met_in_every_draw(posterior):
    data = DATA.copy()
    data.loc[data.index[-1], list(PARTS)] = np.nan

    def consumption(rise):
        data.loc[data.index[-1], "log_gdp"] = DATA["log_gdp"].iloc[-1] + rise
        paths = project(data, posterior, seed=1).forecast().paths
        assert paths["log_gdp"][:, PAST - 1] == pytest.approx(data["log_gdp"].iloc[-1])
        return paths["log_consumption"][:, PAST - 1].mean()

    assert consumption(1) > consumption(0) + 0.1


def test_productivity_moves_gdp_and_its_parts_one_for_one_and_nothing_else(posterior):
    ahead = project(DATA, posterior, seed=1)
    usual, faster = (ahead.forecast(None, x, 1).paths for x in (None, {"productivity": 1}))
    for name, path in usual.items():
        is_real = name in ("log_gdp", "log_income", *PARTS)
        expected = [0] * (PAST + 1) + [is_real * each / 4 for each in range(1, 12)]
        assert (faster[name] - path)[0] == pytest.approx(expected, abs=1e-9), name


def test_without_a_part_of_spending_gdp_is_forecast_whole():
    data = DATA.assign(log_business=np.nan)
    ahead = project(data, fitted := short_fit(data), seed=1)
    assert "consumption_growth" not in ahead.forecast().draws
    noise = {name: each[7] for name, each in ahead.noise.items()}
    expected = Recursion(data, fitted, 7).run(noise)["log_gdp"][-12:]
    assert ahead.forecast().paths["log_gdp"][7, PAST:] == pytest.approx(expected.to_numpy())
    with pytest.raises(InputError, match="no house_prices to shock"):
        ahead.forecast(None, {"house_prices": -10})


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
    assert median["cash_rate", "output_gap", 0] == 0
    drag = np.median(posterior.parameters["gap_rate"]) / 2
    assert -median["cash_rate", "output_gap", 1] == pytest.approx(drag, rel=0.25)
    assert median["cash_rate", "inflation", 8] < 0 < median["cash_rate", "unemployment", 8]
    for shock, sign in {"house_prices": -1, "public_demand": 1, "exchange_rate": 1}.items():
        a_year_on = median[shock].xs(4, level="horizon")[["gdp", "unemployment", "cash_rate"]]
        assert list(np.sign(a_year_on)) == [sign, -sign, sign], shock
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
    one = first_draws(posterior, 1)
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

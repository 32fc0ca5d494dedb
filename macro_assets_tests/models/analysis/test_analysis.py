import numpy as np
import pandas as pd
import pytest

from macro_assets.common.periods import by_period
from macro_assets.inference.equations import Model, Noise, equation, term
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter, normal
from macro_assets.models.analysis import anchoring, growth_accounting
from macro_assets.models.analysis.decomposition import decompose, read_last_year
from macro_assets.models.analysis.policy_rules import policy_rules
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.support import query

PARTS = ["anchor", "demand", "supply", "other", "residual"]


@pytest.mark.parametrize(
    ("equation", "series"),
    [("prices", "trimmed_mean_qq"), ("ulc", "ulc_growth"), ("hcoe", "hcoe_growth")],
)
def test_decompositions_sum_to_the_observed_series(real_warehouse, equation, series):
    with snapshot(real_warehouse) as published:
        parts = by_period(published.rows("decompositions", model="nairu", equation=equation))
        observed = published.series(series)[parts.index]
    assert len(parts) == 166
    assert (parts[PARTS].sum(axis=1) - observed).abs().max() < 1e-9


def test_the_price_decomposition_by_hand(demo_warehouse):
    with snapshot(demo_warehouse) as published:
        parts = by_period(published.rows("decompositions", model="nairu", equation="prices"))
        posterior, data = published.draws("nairu"), published.model_inputs("nairu")
    p, at = posterior.parameters, data.loc["2022Q2"]
    nairu = posterior.paths["nairu"][..., data.index.get_loc("2022Q2")]
    demand = np.mean(p["gamma_pi_covid"] * (1 - nairu / at["unemployment_rate"]))
    supply = p["rho_pi"].mean() * data["import_price_growth_yy"]["2022Q1"]
    supply += p["xi_gscpi"].mean() * at["gscpi_lag2"] ** 2
    expected = [100 * (1.025**0.25 - 1), demand, supply, 0]
    assert list(parts.loc["2022Q2", PARTS[:4]]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("demand", "supply", "residual", "reading"),
    [
        (0.2, 0.05, 0.19, "demand"),
        (0.05, -0.2, 0, "supply"),
        (0.1, 0.15, 0.12, "both"),
        (0.01, 0.01, 0.5, "neither"),
        (0.2, 0.05, -0.21, "unexplained"),
    ],
)
def test_the_last_year_is_read_from_the_last_four_quarters(demand, supply, residual, reading):
    parts = [(9, 0, 0), *[(demand, supply, residual)] * 4]
    rows = pd.DataFrame(parts, columns=["demand", "supply", "residual"])
    found = read_last_year(rows.assign(equation="prices", period=list("abcde"))).iloc[0]
    assert (found["reading"], found["period"]) == (reading, "e")


def test_taylor_rule_by_hand():
    """Growth of 1, 4, 1 has a flat trend of 2, so r* is 1.75, 2.5, 1.75."""
    growth, gap = np.array([[np.nan, np.nan, 1, 4, 1]]), np.array([[0, 0, 2, -1, 0.0]])
    data = pd.DataFrame({"trimmed_mean_yy": [0, 0, 4, 3, 2.5], "cash_rate": 5.0})
    rules = {name: list(path[0, 2:]) for name, path in policy_rules(growth, gap, data).items()}
    assert rules["neutral_rate"] == pytest.approx([4.25, 5, 4.25])
    assert rules["taylor_rule"] == pytest.approx([7.1, 4.65, 4.25 - 0.75])
    assert rules["textbook_rule"] == pytest.approx([7.5, 5.25, 4.25])
    assert rules["cash_less_taylor"] == pytest.approx([-2.1, 0.35, 1.5])


def test_the_published_textbook_rule_follows_from_published_means(demo_warehouse):
    with snapshot(demo_warehouse) as published:
        rules = by_period(published.rows("policy_rules", model="nairu"))
        gap = by_period(published.rows("estimates", model="nairu", variable="output_gap"))["mean"]
        inflation = published.series("trimmed_mean_yy")
    means = rules.pivot(columns="variable", values="mean")
    expected = (means["neutral_rate"] + 1.5 * (inflation - 2.5) + 0.5 * gap).dropna()
    assert list(means["textbook_rule"]) == pytest.approx(list(expected), abs=1e-5)


def steady_economy(gdp_noise=0.0):
    """Each quarter GDP grows 1, capital 2 and hours 0.4."""
    quarters = pd.period_range("1985Q1", "2024Q4", freq="Q")
    gdp, capital, hours = (np.exp(rate * np.arange(160) / 100) for rate in (1, 2, 0.4))
    months = pd.period_range("1985-01", "2024-12", freq="M")
    gdp = pd.Series(gdp * np.exp(gdp_noise / 100), quarters)
    return gdp, pd.Series(capital, quarters), pd.Series(hours.repeat(3), months)


def test_growth_accounting_of_a_steady_economy():
    table = growth_accounting.account(*steady_economy())
    expected = {"capital": 0.6, "hours": 0.28, "mfp": 0.12, "potential_growth": 1, "output_gap": 0}
    assert table.iloc[-1][list(expected)].to_dict() == pytest.approx(expected, abs=1e-7)
    abs_mfp = pd.Series([1.0, 2.0], pd.PeriodIndex(["1998Q2", "1999Q2"], freq="Q"))
    nineties = growth_accounting.by_decade(table, abs_mfp).set_index("decade").loc["1990s"]
    assert list(nineties[["quarters", "mfp", "abs_mfp"]]) == pytest.approx([40, 0.48, 1.5])
    shares = growth_accounting.sensitivity(*steady_economy())
    assert list(shares["mean_mfp"]) == pytest.approx([1.12, 0.8, 0.48, 0.16, -0.16])


def test_the_accounting_gap_is_in_levels_and_resets():
    gdp, capital, hours = steady_economy(np.random.default_rng(0).normal(0, 2, 160))
    table = growth_accounting.account(gdp, capital, hours)
    assert list(table["output_gap"][list(growth_accounting.RESETS)]) == [0] * 4
    potential = gdp["2019Q4"] * np.exp(table["potential_growth"]["2020Q1":].sum() / 100)
    assert table["output_gap"].iloc[-1] == pytest.approx(100 * (gdp.iloc[-1] / potential - 1))


def test_only_the_measure_that_rose_is_a_sign_of_deanchoring():
    quarters = pd.period_range("2000Q1", periods=60, freq="Q")
    wobble = pd.Series(np.tile([0.1, -0.1], 30), quarters)
    steady = pd.DataFrame({"median": 2.5, "hdi_low": 2.3, "hdi_high": 2.7}, index=quarters)
    rising = steady.assign(median=2.5 + wobble + 0.3 * (quarters >= "2014Q1"))
    names = ["market_1y", "breakeven", "business_survey", "market_yoy", "hcoe_growth_yy"]
    data = pd.DataFrame(dict.fromkeys([*names, "mfp_trend_annualised"], 2.5 + wobble / 2))
    data["hcoe_growth_yy"] += wobble
    estimates = {"target": steady, "unanchored": rising, "short": steady.assign(median=2 + wobble)}
    signs = anchoring.signs(estimates, data).set_index("sign")
    assert len(signs) == 6
    assert list(signs.query("present").index) == ["unanchored_above_target"]
    assert signs["last_year"]["unanchored_above_target"] == pytest.approx(0.3)


def test_each_sign_of_deanchoring_is_the_measure_that_it_names():
    """No two inputs are alike, and each is higher in the last year by an amount of its own."""
    last_year = pd.Series(np.arange(44) >= 40)
    rises = {"market_1y": 1, "business_survey": 2, "market_yoy": 8, "breakeven": 16}
    rises |= {"hcoe_growth_yy": 32, "mfp_trend_annualised": 64}
    data = pd.DataFrame({name: rise * last_year for name, rise in rises.items()})
    medians = {"target": 0.1, "unanchored": 0.3, "short": 0.7, "market": 1.5}
    estimates = {
        kind: pd.DataFrame({"median": rise * last_year, "hdi_low": -rise, "hdi_high": 4 * rise})
        for kind, rise in medians.items()
    }
    found = anchoring.signs(estimates, data).set_index("sign")["last_year"]
    assert found.to_dict() == pytest.approx(
        {
            "unanchored_above_target": 0.3 - 0.1,
            "short_and_market_above_target": (0.7 + 1.5) / 2 - 0.1,
            "survey_bias": ((1 + 2 + 8) / 3 - 0.1) * 40 / 44,
            "breakeven": 16,
            "wages_above_expectations_and_mfp": 32 - 64 - 0.1,
            "interval_width": 0.5,
        }
    )


def test_every_analysis_table_is_published(real_warehouse):
    tables = "decomposition_readings policy_rules transmission growth_contributions growth_decades"
    tables += " growth_sensitivity anchoring_signs fitted_values predictive_checks residual_checks"
    for table in [*tables.split(), "theory_checks", "prior_posterior"]:
        assert len(query(real_warehouse, f"FROM {table}")), table


def test_a_decomposition_is_of_posterior_means():
    slope, quarters = (
        Parameter("slope", normal(0, 1), ""),
        pd.period_range("2025Q3", "2025Q4", freq="Q"),
    )
    terms = term(None, np.array([1.0, 1]), "anchor"), term(slope, np.array([1.0, -2]), "demand")
    prices = equation("prices", np.array([5.0, 0]), *terms, noise=Noise(Parameter("sd", 1.0, "")))
    draws = Posterior({"slope": np.array([[0.0, 1, 8]])}, {}, quarters, {"sd": 1.0})
    parts = decompose(Model("m", quarters, {}, (prices,), {}), draws)
    assert parts[PARTS].values.tolist() == [[1, 3, 0, 0, 1], [1, -6, 0, 0, 5]]


def test_a_decades_growth_is_the_change_in_its_level():
    gdp, capital, hours = steady_economy(np.random.default_rng(0).normal(0, 2, 160))
    table = growth_accounting.account(gdp, capital, hours)
    decades = growth_accounting.by_decade(table, table["mfp"]).set_index("decade")
    expected = 100 * np.log(gdp["1999Q4"] / gdp["1989Q4"]) / 10
    assert decades["gdp_growth"]["1990s"] == pytest.approx(expected)


def test_differences_between_expectations_have_their_documented_signs():
    ours = pd.Series(np.linspace(2, 3, 12), pd.period_range("2010Q1", periods=12, freq="Q"))
    assert anchoring.deanchoring_gap(ours, ours + 0.3).iloc[-1] == pytest.approx(-0.3)
    quarterly = 100 * ((1 + (ours - 0.2) / 100) ** 0.25 - 1)
    found = anchoring.validate(ours, quarterly).iloc[0]
    assert list(found[["correlation", "rmse", "mean_difference"]]) == pytest.approx([1, 0.2, 0.2])

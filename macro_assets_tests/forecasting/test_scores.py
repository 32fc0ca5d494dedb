import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from macro_assets.forecasting.backtest import scores
from macro_assets.forecasting.inputs import INPUTS
from macro_assets.sources.outside import read_outside
from macro_assets.warehouse.snapshot import snapshot

ORIGINS = pd.period_range("2001Q1", "2025Q4", freq="Q")
ACTUAL = {"inflation": pd.Series(2.0, ORIGINS)}


def forecasts(model, median, origins=ORIGINS, horizon=4, sd=None, variable="inflation"):
    rows = pd.DataFrame(
        {"origin": origins, "model": model, "variable": variable, "horizon": horizon}
    ).assign(median=median)
    if sd is None:
        return rows
    ends = {"hdi_low": 0.05, "hdi_high": 0.95, "hdi70_low": 0.15, "hdi70_high": 0.85}
    rows = rows.assign(**{name: stats.norm.ppf(p, rows["median"], sd) for name, p in ends.items()})
    return rows.assign(quantiles=[stats.norm.ppf(scores.LEVELS, m, sd) for m in rows["median"]])


def scored(*rows):
    table = scores.score(scores.judged(pd.concat(rows), ACTUAL, {}))
    return table.set_index(["sample", "model"])


def test_scores_equal_their_closed_forms():
    found = scored(forecasts("ours", 2.6, sd=0.5), forecasts("rba", 1.7)).loc["all"]
    z = 1.2
    crps = 0.5 * (z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5)
    columns = ["count", "bias", "rmse", "crps", "coverage", "coverage_70"]
    assert found.loc["ours", columns].tolist() == pytest.approx(
        [96, 0.6, 0.6, crps, 1, 0], abs=1e-3
    )
    assert found.loc["rba", columns[:4]].tolist() == pytest.approx([96, -0.3, 0.3, 0.3])
    assert found.loc["rba", ["coverage", "dm_p_value"]].isna().all()


@pytest.fixture(scope="module")
def ragged():
    """Three models, each with gaps of its own, and first prints for some quarters."""
    random = np.random.default_rng(2)
    rows = [
        forecasts(model, random.normal(2, 1, 100), horizon=horizon, sd=sd).sample(
            80, random_state=random
        )
        for model, sd in (("ours", 0.8), ("other", 1.2), ("rba", None))
        for horizon in (1, 4)
    ]
    prints = {"inflation": pd.Series(random.normal(2, 0.2, 60), ORIGINS[40:])}
    return scores.judged(pd.concat(rows), ACTUAL, {}, prints)


def in_sample(record, sample):
    origin, (kind, _, span) = record["origin"].astype(str), sample.partition("_")
    spans = {
        "early": origin <= "2014Q4",
        "late": origin > "2014Q4",
        "from_2007": origin >= "2007Q4",
    }
    is_calm = (origin > "2021Q4") | (record["period"].astype(str) < "2020Q1")
    return record[(is_calm | (kind == "all")) & spans.get(span, True)].dropna(subset="outcome")


def rms(errors):
    return (errors**2).mean() ** 0.5


def test_every_cell_of_the_scores_follows_from_the_record(ragged):
    table = scores.score(ragged).set_index(["model", "variable", "horizon", "sample"])
    assert len(table) == 3 * 2 * 8
    for (model, _, horizon, sample), found in table.iterrows():
        rows = in_sample(ragged[ragged["horizon"] == horizon], sample).set_index("origin")
        own, rba = (rows[rows["model"] == name].sort_index() for name in (model, "rba"))
        errors, firsts = own["median"] - 2, (own["median"] - own["first_print"]).dropna()
        shared = errors.align(rba["median"] - 2, join="inner")
        statistic, p_value = scores.diebold_mariano(*(x.to_numpy() for x in shared), horizon)
        expected = {"count": len(own), "bias": errors.mean(), "rmse": rms(errors)}
        expected |= {"crps": own["crps"].mean(), "dm_statistic": statistic, "dm_p_value": p_value}
        expected |= {"first_print_count": len(firsts), "first_print_rmse": rms(firsts)}
        for name, band, nominal in (("coverage", "hdi", 0.9), ("coverage_70", "hdi70", 0.7)):
            share = ((own[f"{band}_low"] <= 2) & (own[f"{band}_high"] >= 2)).mean()
            trials = len(own) // horizon
            tails = (
                stats.binomtest(round(share * trials), trials, nominal, side).pvalue
                for side in ("less", "greater")
            )
            figures = (np.nan, np.nan) if model == "rba" else (share, min(1, 2 * min(tails)))
            expected[name], expected[f"{name}_p_value"] = figures
            expected[f"{name}_se"] = stats.binom(trials, nominal).std() / trials
        assert found.to_dict() == pytest.approx(expected, nan_ok=True)


def test_each_comparison_is_over_the_forecasts_that_the_two_share(ragged):
    table = scores.comparisons(ragged)
    assert len(table) == 2 * 2 * 8 * 2
    for row in table.to_dict("records"):
        rows = in_sample(ragged[ragged["horizon"] == row["horizon"]], row["sample"])
        truth = rows["outcome" if row["outcome"] == "newest" else "first_print"]
        errors = rows.assign(error=rows["median"] - truth)
        both = errors.pivot(index="origin", columns="model", values="error")
        both = both[[row["model"], "rba"]].dropna()
        found = [row[name] for name in ("count", "rmse", "benchmark_rmse")]
        assert found == pytest.approx([len(both), *rms(both)])


@pytest.mark.parametrize("table", [scores.score, scores.comparisons])
def test_removing_a_model_changes_no_other_models_score(ragged, table):
    kept = table(ragged).query("model != 'other'").reset_index(drop=True)
    pd.testing.assert_frame_equal(table(ragged.query("model != 'other'")), kept)


def test_the_samples():
    counts = scored(forecasts("ours", 2.5, ORIGINS[4:]), forecasts("rba", 2.5, ORIGINS[9:]))[
        "count"
    ]
    assert counts.xs("ours", level="model").to_dict() == {
        **{"all": 92, "all_early": 52, "all_late": 40, "all_from_2007": 69},
        # Origins 2019Q1 to 2021Q4 forecast a quarter from 2020Q1 on.
        **{"calm": 80, "calm_early": 52, "calm_late": 28, "calm_from_2007": 57},
    }


def test_diebold_mariano_equals_a_regression_with_robust_errors():
    ours, theirs = np.random.default_rng(0).normal(0, [[1], [1.4]], (2, 60))
    fitted = sm.OLS(ours**2 - theirs**2, np.ones(60)).fit(cov_type="HAC", cov_kwds={"maxlags": 4})
    expected = fitted.tvalues[0] * np.sqrt((60 + 1 - 8 + 12 / 60) / 60)
    assert expected < 0
    assert scores.diebold_mariano(ours, theirs, 4) == pytest.approx(
        (expected, 2 * stats.t.cdf(expected, 59))
    )
    assert np.isnan(scores.diebold_mariano(ours[:8], theirs[:8], 4)).all()


def test_overlapping_errors_of_equal_size_are_seldom_called_different():
    shocks = np.random.default_rng(1).normal(size=(500, 2, 63))
    errors = sum(shocks[..., k : k + 60] for k in range(4))
    allowing = np.mean([scores.diebold_mariano(*each, 4)[1] < 0.05 for each in errors])
    naive = np.mean(stats.ttest_rel(errors[:, 0] ** 2, errors[:, 1] ** 2, axis=1).pvalue < 0.05)
    assert allowing < 0.1 < naive


def test_revisions_are_from_the_newest_estimate_once_three_years_old():
    first = forecasts("outlook", 5.0, horizon=0, sd=0.1, variable="nairu")
    newest = pd.DataFrame({"nairu": np.where(ORIGINS.year < 2023, 4.7, 9.0)}, ORIGINS)
    found = scores.revisions(scores.judged(first, {}, {"outlook": newest}), ORIGINS[-1])
    row = found.set_index("sample").loc["all_from_2007"]
    columns = ["count", "mean_revision", "rms_revision", "coverage"]
    assert row[columns].tolist() == pytest.approx([61, -0.3, 0.3, 0])


def test_the_rbas_scores_are_those_worked_out_independently(shared_data, real_warehouse):
    with snapshot(real_warehouse) as published:
        actual = scores.outcomes({name: published.series(name) for name in INPUTS})
    rows = scores.rba_rows(read_outside(shared_data / "forecasts").forecasts, ORIGINS)
    table = scores.score(scores.judged(rows, actual, {})).query("sample == 'calm_from_2007'")
    found = table.set_index(["variable", "horizon"])
    expected = {"inflation": (0.54, 0.57), "unemployment": (0.48, 0.78), "gdp_growth": (0.86, 0.84)}
    for variable, errors in expected.items():
        assert found.loc[variable].loc[[4, 8], "count"].tolist() == [57, 49]
        assert found.loc[variable].loc[[4, 8], "rmse"].tolist() == pytest.approx(errors, abs=0.02)

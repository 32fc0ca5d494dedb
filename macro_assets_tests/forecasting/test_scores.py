import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from macro_assets.forecasting.backtest import scores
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


def test_samples_and_only_origins_that_every_model_has():
    counts = scored(forecasts("ours", 2.5), forecasts("rba", 2.5, ORIGINS[4:]))["count"]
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
        names = ("trimmed_mean_yy", "unemployment_average", "gdp_volume", "cash_rate")
        actual = scores.outcomes({name: published.series(name) for name in names})
    rows = scores.rba_rows(read_outside(shared_data / "forecasts").forecasts, ORIGINS)
    table = scores.score(scores.judged(rows, actual, {})).query("sample == 'calm_from_2007'")
    found = table.set_index(["variable", "horizon"])
    expected = {"inflation": (0.54, 0.57), "unemployment": (0.48, 0.78), "gdp_growth": (0.86, 0.84)}
    for variable, errors in expected.items():
        assert found.loc[variable].loc[[4, 8], "count"].tolist() == [57, 49]
        assert found.loc[variable].loc[[4, 8], "rmse"].tolist() == pytest.approx(errors, abs=0.02)

"""Forecasts against outcomes: each model's scores, and its comparisons with each benchmark."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from macro_assets.forecasting.backtest.known_data import origin_of
from macro_assets.forecasting.inputs import quarterly_data
from macro_assets.forecasting.variables import OUTCOMES, VARIABLES
from macro_assets.inference.linear import Array

HORIZON = 8
FIRST_ESTIMATES = ("nairu", "output_gap", "neutral_rate")
LEVELS = (np.arange(100) + 0.5) / 100
"""The quantiles by which a forecast is kept for scoring."""
RBA, SIMPLE_RULE, COMBINED = "rba", "simple_rule", "combined"
TEN_YEAR_MEAN = "ten_year_mean"
COMPARED_WITH = (RBA, SIMPLE_RULE, "no_change", TEN_YEAR_MEAN)
LAST_EARLY_ORIGIN = pd.Period("2014Q4")
"""Models are chosen on origins up to this one."""
FIRST_PUBLISHED_ROUND = pd.Period("2007Q4")
_TIME_TO_BE_REVISED = 12
_FEWEST_FOR_A_TEST = 12
_BANDS = {"coverage": ("hdi_low", "hdi_high"), "coverage_70": ("hdi70_low", "hdi70_high")}
_NOMINAL = {"coverage": 0.9, "coverage_70": 0.7}
_OUTCOMES = {"newest": "outcome", "first_print": "first_print"}
_CELL = ["model", "variable", "horizon"]


def rba_rows(outside: pd.DataFrame, origins: pd.PeriodIndex) -> pd.DataFrame:
    """Pick the RBA's forecasts from `outside_forecasts`. Its cash rate is only an assumption."""
    rows = outside[(outside["source"] == RBA) & outside["variable"].isin(list(OUTCOMES))]
    rows = rows.assign(origin=origin_of(rows["forecast_date"])).sort_values("forecast_date")
    rows["horizon"] = rows["period"].array.asi8 - rows["origin"].array.asi8
    rows = rows[rows["origin"].isin(origins) & rows["horizon"].between(1, HORIZON)]
    first = rows.drop_duplicates(["origin", "variable", "horizon"])
    return first[["origin", "variable", "horizon"]].assign(model=RBA, median=first["value"])


def outcomes(series: Mapping[str, pd.Series]) -> dict[str, pd.Series]:
    data = quarterly_data(series)
    return {name: each.observed(data) for name, each in VARIABLES.items()}


def judged(
    rows: pd.DataFrame,
    actual: Mapping[str, pd.Series],
    newest: Mapping[str, pd.DataFrame],
    first_prints: Mapping[str, pd.Series] | None = None,
) -> pd.DataFrame:
    """Add each row's period, outcome, first print, CRPS and whether it is calm.

    `newest` has each model's newest estimates, one column a variable: a first estimate's outcome.
    """
    import scoringrules

    columns = [*rows.columns, "quantiles", *(end for band in _BANDS.values() for end in band)]
    rows = rows.reindex(columns=list(dict.fromkeys(columns))).reset_index(drop=True)
    rows["period"] = pd.PeriodIndex(rows["origin"]) + rows["horizon"].to_numpy(int)
    for (model, variable), own in rows.groupby(["model", "variable"]):
        truth = actual[variable] if variable in actual else newest[model][variable]
        rows.loc[own.index, "outcome"] = truth.reindex(own["period"]).to_numpy()
    rows["first_print"] = np.nan
    for variable, printed in (first_prints or {}).items():
        periods = rows.loc[rows["variable"] == variable, "period"]
        rows.loc[periods.index, "first_print"] = printed.reindex(periods).to_numpy()
    # A point forecast's CRPS is its absolute error.
    rows["crps"] = (rows["median"] - rows["outcome"]).abs()
    spread = rows[rows["quantiles"].notna() & rows["outcome"].notna()]
    if len(spread):
        rows.loc[spread.index, "crps"] = scoringrules.crps_quantile(
            spread["outcome"].to_numpy(), np.stack(spread["quantiles"]), LEVELS, backend="numpy"
        )
    return rows.assign(calm=is_calm(rows)).drop(columns="quantiles")


def is_calm(rows: pd.DataFrame) -> pd.Series:
    return (rows["origin"] > pd.Period("2021Q4")) | (rows["period"] < pd.Period("2020Q1"))


def samples(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for name, part in (("all", rows), ("calm", rows[rows["calm"]])):
        early = part["origin"] <= LAST_EARLY_ORIGIN
        yield name, part
        yield f"{name}_early", part[early]
        yield f"{name}_late", part[~early]
        yield f"{name}_from_2007", part[part["origin"] >= FIRST_PUBLISHED_ROUND]


def diebold_mariano(ours: Array, theirs: Array, horizon: int) -> tuple[float, float]:
    """Return the statistic (below zero if ours are smaller) and p-value for equal squared errors.

    Forecasts overlap, so the variance is Newey and West's, over as many lags as the horizon.
    Harvey, Leybourne and Newbold's correction allows for the short sample.
    """
    from scipy.stats import t
    from statsmodels.stats.sandwich_covariance import S_hac_simple  # slow to import

    losses, count = ours**2 - theirs**2, len(ours)
    if count < max(_FEWEST_FOR_A_TEST, 2 * horizon) or not losses.std():
        return np.nan, np.nan
    variance = S_hac_simple(losses - losses.mean(), nlags=horizon).item() / count**2
    correction = np.sqrt((count + 1 - 2 * horizon + horizon * (horizon - 1) / count) / count)
    statistic = correction * losses.mean() / np.sqrt(variance)
    return float(statistic), float(2 * t.sf(abs(statistic), count - 1))


def _accuracy(rows: pd.DataFrame) -> dict[str, float]:
    errors, has_band = rows["median"] - rows["outcome"], rows["hdi_low"].notna().all()
    held = {
        name: rows["outcome"].between(rows[low], rows[high]).mean() if has_band else np.nan
        for name, (low, high) in _BANDS.items()
    }
    return {"count": len(rows), "bias": errors.mean(), "rmse": np.sqrt((errors**2).mean()), **held}


def _apart(count: int, horizon: int) -> int:
    """Forecasts overlap, so `horizon` of them count as one, which is cautious."""
    return max(count // horizon, 1)


def coverage_p_value(share: float, nominal: float, count: int, horizon: int) -> float:
    """Test by the binomial that a band holds its nominal share of outcomes."""
    from scipy.stats import binom

    if np.isnan(share):
        return np.nan
    trials = _apart(count, horizon)
    held = round(share * trials)
    return min(1.0, 2 * min(binom.cdf(held, trials, nominal), binom.sf(held - 1, trials, nominal)))


def _rmse(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2))) if len(errors) else np.nan


def _scorable(record: pd.DataFrame) -> pd.DataFrame:
    return record[(record["horizon"] > 0) & record["outcome"].notna()].sort_values("origin")


def comparisons(record: pd.DataFrame, benchmarks: Sequence[str] = COMPARED_WITH) -> pd.DataFrame:
    """Return the rows of `track_comparisons`, each over the forecasts that its two models made."""
    rows, shared, found = _scorable(record), ["origin", "variable", "horizon"], []
    theirs = rows.loc[rows["model"].isin(benchmarks), [*shared, "model", "median"]]
    pairs = rows.merge(theirs.set_axis([*shared, "benchmark", "theirs"], axis=1), on=shared)
    pairs = pairs[pairs["model"] != pairs["benchmark"]].sort_values("origin")
    for outcome, column in _OUTCOMES.items():
        for sample, part in samples(pairs.dropna(subset=column)):
            errors = part[["median", "theirs"]].to_numpy() - part[[column]].to_numpy()
            for cell, at in part.groupby([*_CELL, "benchmark"]).indices.items():
                own, other = errors[at].T
                test = diebold_mariano(own, other, horizon=cell[2])
                found.append((*cell, sample, outcome, len(at), _rmse(own), _rmse(other), *test))
    labels = [*_CELL, "benchmark", "sample", "outcome"]
    figures = ["count", "rmse", "benchmark_rmse", "dm_statistic", "dm_p_value"]
    return pd.DataFrame(found, columns=[*labels, *figures])


def score(record: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of `track_scores`, each over all the forecasts that its model made."""
    rows, found = _scorable(record), []
    against_rba = comparisons(record, [RBA]).query("outcome == 'newest'")
    tests = against_rba.set_index([*_CELL, "sample"])[["dm_statistic", "dm_p_value"]]
    by_cell, untested = tests.to_dict("index"), dict.fromkeys(tests.columns, np.nan)
    for sample, part in samples(rows):
        for cell, own in part.groupby(_CELL):
            row = _accuracy(own)
            for name, nominal in _NOMINAL.items():
                row[f"{name}_p_value"] = coverage_p_value(row[name], nominal, len(own), cell[2])
                row[f"{name}_se"] = np.sqrt(nominal * (1 - nominal) / _apart(len(own), cell[2]))
            from_first = (own["median"] - own["first_print"]).dropna().to_numpy()
            row |= {"first_print_count": len(from_first), "first_print_rmse": _rmse(from_first)}
            row["crps"] = own["crps"].mean()
            labels = dict(zip(_CELL, cell, strict=True), sample=sample)
            found.append(labels | row | by_cell.get((*cell, sample), untested))
    return pd.DataFrame(found)


def revisions(record: pd.DataFrame, vintage: pd.Period) -> pd.DataFrame:
    """Return the rows of `track_revisions`, for first estimates at least three years old."""
    old_enough = record["origin"] <= vintage - _TIME_TO_BE_REVISED
    rows, found = record[(record["horizon"] == 0) & old_enough].dropna(subset="outcome"), []
    for sample, part in samples(rows):
        for (model, variable), own in part.groupby(["model", "variable"]):
            size = _accuracy(own)
            found.append(
                (model, variable, sample, len(own), -size["bias"], size["rmse"], size["coverage"])
            )
    columns = ["model", "variable", "sample", "count", "mean_revision", "rms_revision", "coverage"]
    return pd.DataFrame(found, columns=columns)

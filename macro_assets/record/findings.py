"""What the record shows, in sentences for the brief, the report and the terminal alike."""

import numpy as np
import pandas as pd

from macro_assets.forecasting.backtest.scores import COMBINED, RBA, SIMPLE_RULE
from macro_assets.forecasting.pool import POOLED
from macro_assets.report.wording import counted, listed, number
from macro_assets.warehouse.snapshot import Snapshot

_YEAR, _CALM = 4, "calm_from_2007"
SIGNIFICANT = 0.05
_FEWEST_FUTURES = 8
_TALLIED = ("inflation", "unemployment", "gdp_growth")
_WHOSE = {RBA: "the RBA's", SIMPLE_RULE: "a simple rule's"}
_LIVE = """
    FROM live_record SEMI JOIN (
        FROM edition_forecasts WHERE edition = $1 AND status = 'actual' AND variable = 'inflation'
    ) AS known USING (variable, period)
    WHERE error IS NOT NULL AND edition::BIGINT < $1
"""


def year_ahead(pairs: pd.DataFrame, model: str) -> str | None:
    """Give the error for inflation a year ahead, from the rows of `track_comparisons`."""
    rows = pairs[(pairs["model"] == model) & (pairs["outcome"] == "newest")]
    rows = rows[(rows["variable"] == "inflation") & (rows["horizon"] == _YEAR)]
    found = rows.set_index(["benchmark", "sample"])
    benchmark = next((name for name in _WHOSE if (name, "all") in found.index), None)
    if benchmark is None:
        return None
    every = found.loc[benchmark, "all"]
    text = (
        f"Run over {every['count']} past quarters, the model, which was built with hindsight, "
        f"missed inflation a year ahead by {number(every['rmse'])} points (RMSE), against "
        f"{_WHOSE[benchmark]} {number(every['benchmark_rmse'])}"
    )
    calm = found.loc[benchmark, _CALM] if (benchmark, _CALM) in found.index else every
    if calm["count"] < every["count"]:
        text += (
            f"; from 2007, outside the pandemic, by {number(calm['rmse'])} against "
            f"{number(calm['benchmark_rmse'])}"
        )
    return f"{text}."


def tally(pairs: pd.DataFrame, sample: str, described: str) -> str | None:
    """Count the variables and horizons at which each forecast was no worse than the RBA's."""
    rows = pairs[(pairs["benchmark"] == RBA) & (pairs["outcome"] == "newest")]
    rows, said = rows[(rows["sample"] == sample) & rows["variable"].isin(_TALLIED)], []
    labels = {POOLED: "ours", SIMPLE_RULE: "the simple rule's", COMBINED: "the combined forecast's"}
    for model, label in labels.items():
        if len(own := rows[rows["model"] == model]):
            ratios = own["rmse"] / own["benchmark_rmse"]
            mean = np.exp(np.log(ratios).mean())
            said.append(f"{label} in {(ratios <= 1).sum()} of {len(own)} (ratio {number(mean)})")
    if not said:
        return None
    ours = rows[(rows["model"] == POOLED) & (rows["dm_p_value"] < SIGNIFICANT)]["dm_statistic"]
    return (
        f"On {described}, over the trimmed mean, unemployment and GDP at all horizons, errors were "
        f"no larger than the RBA's: {listed(said)}. Ours were significantly smaller in "
        f"{(ours < 0).sum()}, and significantly "
        f"larger in {(ours > 0).sum()}."
    )


def bands(scores: pd.DataFrame) -> str | None:
    """Say how often inflation's 90% band held, from one model's rows of `track_scores`."""
    rows = scores[(scores["variable"] == "inflation") & (scores["sample"] == "all")]
    held = rows.set_index("horizon")["coverage"].reindex([_YEAR, 2 * _YEAR])
    if held.isna().any():
        return None
    return (
        f"Our 90% band for inflation held {held.iloc[0]:.0%} of outcomes a year ahead, and "
        f"{held.iloc[1]:.0%} two years ahead."
    )


def futures(rows: pd.DataFrame) -> str | None:
    """Say which was the better guide to the cash rate, from one model's `track_futures`."""
    rows = rows[(rows["horizon"] == _YEAR) & (rows["count"] >= _FEWEST_FUTURES)]
    if rows.empty:
        return None
    row = rows.iloc[0]
    ours, theirs = number(row["rmse"]), number(row["futures_rmse"])
    figures = f"a year ahead, over {row['count']} forecasts"
    if row["futures_rmse"] < row["rmse"]:
        return (
            f"The market path has been the better guide to the cash rate: an error of {theirs} "
            f"against our {ours} {figures}."
        )
    return f"Our error for the cash rate was {ours} against the market's {theirs} {figures}."


def rate_odds(rows: pd.DataFrame) -> str | None:
    """Score next quarter's odds on the cash rate, from one sample of `track_rate_odds`."""
    if (rows := rows[rows["horizon"] == 1]).empty:
        return None
    row = rows.iloc[0]
    return (
        f"Our odds on next quarter's cash rate had a Brier score of {number(row['brier'])}, "
        f"against {number(row['frequency_brier'])} for past frequencies (lower is better). They "
        f"gave no change {row['p_same']:.0%}, and it came {row['share_same']:.0%} of the time."
    )


def live(published: Snapshot, edition: int | None) -> str | None:
    """Say how the published forecasts have fared on the outcomes that an edition knew."""
    if not (published.has("live_record") and edition):
        return None
    if (rows := published.sql(_LIVE, [edition])).empty:
        return None
    text = (
        f"The model's published forecasts of inflation have an error of {_rmse(rows['error'])} on "
        f"{counted(len(rows), 'forecast')} of {counted(rows['period'].nunique(), 'quarter')}."
    )
    # A database that an earlier release wrote scores no house view.
    if "house_error" in rows and len(both := rows.dropna(subset="house_error")):
        text += (
            f" On the {len(both)} with a house view, its error is {_rmse(both['house_error'])} and "
            f"the model's {_rmse(both['error'])}."
        )
    return text


def _rmse(errors: pd.Series) -> str:
    return number(np.sqrt((errors**2).mean()))

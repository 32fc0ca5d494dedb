"""The vintage's facts, brought up to its newest update."""

from dataclasses import replace
from statistics import NormalDist

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.lookup import paths_in
from macro_assets.topics.brief.facts import Facts, Position, Update, vintage_facts
from macro_assets.topics.update.wording import current_quarter
from macro_assets.warehouse.snapshot import Snapshot, once_per_snapshot

_WIDTH_IN_SDS = 2 * NormalDist().inv_cdf(0.95)


@once_per_snapshot
def read_facts(published: Snapshot) -> Facts | None:
    """Read the facts, or return None with no forecast. A stale or empty update is passed over."""
    facts = vintage_facts(published)
    if not (facts and published.has("update_summaries")):
        return facts
    summaries = published.rows("update_summaries").query("not stale")
    if summaries.empty:
        return facts
    summary = summaries.iloc[-1]
    rows, news, chances = (
        published.rows(name, as_of=f"{summary['as_of']:%Y-%m-%d}")
        for name in ("updates", "update_news", "update_probabilities")
    )
    if news.empty:
        return facts
    paths = paths_in(rows[rows["path"] == "model"])
    paths = {name: each.sort_index() for name, each in paths.items()}
    known = {name: paths[name]["narrowing"] == 0 for name in VARIABLES}
    market = rows[rows["path"] == "market"]
    return replace(
        facts,
        position=_position(facts, paths, news, summary["cash_rate"], current_quarter(rows)),
        history={
            name: pd.concat([facts.history[name], paths[name]["median"][known[name]]])
            for name in VARIABLES
        },
        forecasts={name: paths[name][~known[name]] for name in VARIABLES},
        p_in_band=by_period(chances[chances["path"] == "model"])["p_in_band"],
        market=paths_in(market),
        curve=(summary["curve"], summary["curve_date"]) if len(market) else None,
        update=Update(summary["as_of"], rows, news, {x: facts.central(x) for x in VARIABLES}),
    )


def _sd(row: pd.Series) -> float:
    return float(row["hdi_high"] - row["hdi_low"]) / _WIDTH_IN_SDS


def _position(
    facts: Facts,
    paths: dict[str, pd.DataFrame],
    news: pd.DataFrame,
    cash_rate: float,
    now: pd.Period,
) -> Position:
    """Measure slack in the last quarter with jobs figures, and policy today.

    An update keeps no draws, so each chance is that of a Normal with the same 90% interval.
    """
    old, jobs = facts.position, news.loc[news["release"] == "jobs", "reference_period"]
    quarter = max([facts.vintage, *(pd.Period(each).asfreq("Q") for each in jobs)])
    nairu, neutral = paths["nairu"].loc[quarter], paths["neutral_rate"].loc[now]
    unemployment, spread = old.unemployment, _sd(nairu)
    if quarter > facts.vintage:
        row = paths["unemployment"].loc[quarter]
        unemployment, spread = row["median"], (spread**2 + _sd(row) ** 2) ** 0.5
    neutral_cash_rate = neutral["median"] + old.anchor
    return Position(
        quarter,
        unemployment,
        nairu["median"],
        1 - NormalDist(nairu["median"], spread).cdf(unemployment),
        paths["output_gap"]["median"][quarter],
        cash_rate,
        neutral_cash_rate,
        NormalDist(neutral_cash_rate, _sd(neutral)).cdf(cash_rate),
        old.anchor,
        is_partial=quarter > facts.vintage and paths["unemployment"]["narrowing"][quarter] > 0,
    )

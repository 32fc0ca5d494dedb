"""The forecasts that ours is shown beside: other people's, our other models', and our last."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from macro_assets.report.lookup import marked, paths_in
from macro_assets.topics.brief.facts import Facts, Update
from macro_assets.topics.model_labels import by_fit
from macro_assets.warehouse.snapshot import Snapshot

RBA = "rba"
_SOURCES = {RBA: "RBA", "market_economists": "Market economists"}
LABELS = {
    "Outlook": "Outlook model",
    "Full model": "NAIRU model",
    "Five-equation model": "NAIRU model, five equations",
}
"""For a reader who has not met our models."""
_MONTHS_TO_NEXT_ACCOUNTS = 5
"""From the end of a vintage's quarter to the last month before the next National Accounts."""
_LONGEST_NAME = 40


@dataclass(frozen=True)
class OutsideView:
    label: str
    medians: Mapping[str, pd.Series]
    made: pd.Timestamp | None = None

    def at(self, variable: str, quarter: pd.Period) -> float | None:
        return self.medians[variable].get(quarter) if variable in self.medians else None


def _medians(rows: pd.DataFrame, column: str = "median") -> dict[str, pd.Series]:
    return {name: each[column].sort_index() for name, each in paths_in(rows).items()}


def outsiders(published: Snapshot, facts: Facts) -> dict[str, OutsideView]:
    """Return each source's latest forecast of this vintage's time, if it still looks ahead."""
    rows = published.rows("outside_forecasts")
    last_day = (facts.vintage.asfreq("M") + _MONTHS_TO_NEXT_ACCOUNTS).end_time
    rows = rows[
        rows["forecast_date"] <= max(last_day, facts.update.as_of if facts.update else last_day)
    ]
    found = {}
    for source in dict.fromkeys([*_SOURCES, *rows["source"]]):
        own = rows[rows["source"] == source]
        made = own["forecast_date"].max()
        # One round's variables may be dated weeks apart.
        own = own[own["forecast_date"].dt.to_period("Q") == pd.Period(made, "Q")]
        own = own.sort_values("forecast_date").drop_duplicates(["variable", "period"], keep="last")
        if (own["period"] > str(facts.vintage)).any():
            name = _SOURCES.get(source, source)
            name = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…"
            found[source] = OutsideView(f"{name}, {made:%b %Y}", _medians(own, "value"), made)
    return found


def our_models(published: Snapshot, facts: Facts) -> list[OutsideView]:
    """Return our forecasts apart from the one that leads, which alone is updated."""
    rows = published.rows("forecasts", path="model")
    suffix = ", not updated" * (facts.update is not None)
    models = [
        OutsideView(marked(LABELS.get(fit.label, fit.label) + suffix, own), _medians(own))
        for fit, own in by_fit(published, rows[rows["model"] != facts.model])
    ]
    on_market = {name: each["median"] for name, each in facts.market.items()}
    return [OutsideView("On market pricing", on_market), *models] if on_market else models


def last_update(published: Snapshot, update: Update) -> OutsideView | None:
    """Return the update before this one, if it was made from the same fits."""
    summaries = published.rows("update_summaries").set_index("as_of")["fits"]
    earlier = summaries[(summaries.index < update.as_of) & (summaries == summaries[update.as_of])]
    if earlier.empty:
        return None
    as_of = earlier.index.max()
    rows = published.rows("updates", as_of=f"{as_of:%Y-%m-%d}", path="model")
    return OutsideView(f"Our last, {as_of:%b %Y}", _medians(rows))


def previous(published: Snapshot, facts: Facts) -> OutsideView | None:
    """Return the forecast of the vintage before, if the warehouse has it."""
    last = str(facts.vintage - 1)
    rows = published.sql(
        "FROM forecasts WHERE vintage = ? AND model = ? AND path = 'model'", [last, facts.model]
    )
    return OutsideView(f"Our last, vintage {last}", _medians(rows)) if len(rows) else None

"""The forecasts that ours is shown beside: other people's, and the last vintage's."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.common.periods import by_period
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
from macro_assets.transforms.anchor import TARGET

RBA, ECONOMISTS = "rba", "market_economists"
COMBINED = "Combined"
_SOURCES = {RBA: "RBA", ECONOMISTS: "Market economists"}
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
    is_rba: bool = False
    name: str = ""
    unseen: Mapping[str, pd.Series] = field(default_factory=dict)
    """This is how far figures released since it was made have moved our forecast."""

    def is_average(self, variable: str) -> bool:
        """Tell whether this is the RBA's cash rate, which is a quarter's average, unlike ours."""
        return self.is_rba and variable == "cash_rate" and variable in self.medians

    def label_for(self, variable: str) -> str:
        return f"{self.label} (average)" if self.is_average(variable) else self.label

    def at(self, variable: str, quarter: pd.Period) -> float | None:
        return self.medians[variable].get(quarter) if variable in self.medians else None


def source_label(source: str) -> str:
    return _SOURCES.get(source, source)


def medians_in(rows: pd.DataFrame, column: str = "median") -> dict[str, pd.Series]:
    by_variable = by_period(rows).sort_index().groupby("variable")[column]
    return {str(name): values for name, values in by_variable}


def _outside_rows(published: EditionSnapshot) -> pd.DataFrame:
    """Return the edition's views, or those made while this vintage was the newest."""
    if published.edition:
        return edition_rows(published, "edition_outside_forecasts")
    rows, quarter = published.rows("outside_forecasts"), pd.Period(published.vintage)
    last_day = (quarter.asfreq("M") + _MONTHS_TO_NEXT_ACCOUNTS).end_time
    return rows[rows["forecast_date"].between(quarter.start_time, last_day)]


def outsiders(published: EditionSnapshot, facts: Facts) -> dict[str, OutsideView]:
    """Return each source's latest forecast of this vintage's time, if it still looks ahead."""
    rows = _outside_rows(published)
    rows = rows[rows["variable"].isin(list(VARIABLES))]
    found = {}
    for source in dict.fromkeys([*_SOURCES, *rows["source"]]):
        own = rows[rows["source"] == source]
        made = own["forecast_date"].max()
        # One round's variables may be dated weeks apart.
        own = own[own["forecast_date"].dt.to_period("Q") == pd.Period(made, "Q")]
        own = own.sort_values("forecast_date").drop_duplicates(["variable", "period"], keep="last")
        if (own["period"] > str(facts.origin)).any():
            name = source_label(source)
            name = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…"
            label, medians = f"{name}, {made:%b %Y}", medians_in(own, "value")
            unseen = medians_in(own, "unseen") if "unseen" in own else {}
            found[source] = OutsideView(label, medians, made, source == RBA, name, unseen)
    return found


def combined(published: EditionSnapshot) -> OutsideView | None:
    """Return the average of the edition's forecast and the RBA's, if it had a current round."""
    if not (published.edition and published.has("edition_combined")):
        return None
    rows = edition_rows(published, "edition_combined")
    return OutsideView(COMBINED, medians_in(rows, "combined")) if len(rows) else None


def economists_estimates(published: EditionSnapshot) -> pd.DataFrame:
    """Return market economists' newest median of each estimate, with its date and period."""
    rows = _outside_rows(published).query("source == 'market_economists'")
    rows = rows[rows["variable"].isin([*ESTIMATES, "neutral_rate_nominal"])]
    newest = rows.sort_values("forecast_date").groupby("variable").last()
    newest.loc[newest.index == "neutral_rate_nominal", "value"] -= TARGET
    return newest.rename({"neutral_rate_nominal": "neutral_rate"})


def previous(published: EditionSnapshot, facts: Facts) -> OutsideView | None:
    """Return the forecast of the vintage before, if the warehouse has it."""
    last = str(pd.Period(published.vintage) - 1)
    rows = published.sql(
        "FROM forecasts WHERE vintage = ? AND model = ? AND path = 'model'", [last, facts.model]
    )
    return OutsideView(f"Vintage {last}", medians_in(rows)) if len(rows) else None

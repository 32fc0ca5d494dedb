"""The forecasts that ours is shown beside: other people's, our other models', and our last."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
from macro_assets.report.lookup import marked, paths_in
from macro_assets.topics.model_labels import by_fit
from macro_assets.transforms.anchor import TARGET

RBA = "rba"
COMBINED = "Combined"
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
    is_rba: bool = False

    def is_average(self, variable: str) -> bool:
        """Tell whether this is the RBA's cash rate, which is a quarter's average, unlike ours."""
        return self.is_rba and variable == "cash_rate" and variable in self.medians

    def label_for(self, variable: str) -> str:
        return f"{self.label} (average)" if self.is_average(variable) else self.label

    def at(self, variable: str, quarter: pd.Period) -> float | None:
        return self.medians[variable].get(quarter) if variable in self.medians else None


def source_label(source: str) -> str:
    return _SOURCES.get(source, source)


def _medians(rows: pd.DataFrame, column: str = "median") -> dict[str, pd.Series]:
    return {name: each[column].sort_index() for name, each in paths_in(rows).items()}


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
            label, medians = f"{name}, {made:%b %Y}", _medians(own, "value")
            found[source] = OutsideView(label, medians, made, is_rba=source == RBA)
    return found


def combined(published: EditionSnapshot) -> OutsideView | None:
    """Return the average of the edition's forecast and the RBA's, if it had a current round."""
    if not (published.edition and published.has("edition_combined")):
        return None
    rows = edition_rows(published, "edition_combined")
    return OutsideView(COMBINED, _medians(rows, "combined")) if len(rows) else None


def our_models(published: EditionSnapshot, facts: Facts) -> list[OutsideView]:
    """Return our forecasts apart from the one that leads, which alone is updated."""
    rows = published.rows("forecasts", path="model")
    is_later = (
        facts.edition is not None and facts.edition["as_of"] > pd.Period(published.vintage).end_time
    )
    suffix = ", not updated" if is_later else ""
    models = [
        OutsideView(marked(LABELS.get(fit.label, fit.label) + suffix, own), _medians(own))
        for fit, own in by_fit(published, rows[rows["model"] != facts.model])
    ]
    on_market = {name: each["median"] for name, each in facts.market.items()}
    return [OutsideView("On market pricing", on_market), *models] if on_market else models


def last_edition(published: EditionSnapshot, facts: Facts) -> OutsideView | None:
    """Return the forecast of the edition that this one is compared with."""
    if facts.edition is None or pd.isna(number := facts.edition["compared_with"]):
        return None
    rows = published.rows("edition_forecasts", edition=str(number), path="model")
    return OutsideView(f"Edition {number}", _medians(rows))


def last_case(published: EditionSnapshot, facts: Facts) -> OutsideView | None:
    """Return the leading case as the edition before had it, if it did."""
    if (
        facts.case is None
        or facts.edition is None
        or pd.isna(number := facts.edition["compared_with"])
    ):
        return None
    rows = published.rows(
        "edition_case_forecasts", edition=str(number), case_name=facts.case["case_name"]
    )
    return OutsideView(f"Edition {number}", _medians(rows)) if len(rows) else None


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
    return OutsideView(f"Vintage {last}", _medians(rows)) if len(rows) else None

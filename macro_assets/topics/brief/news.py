"""What changed since the edition before, in a sentence."""

from macro_assets.report.blocks import Answer
from macro_assets.topics.brief.facts import Facts
from macro_assets.topics.brief.outside_views import OutsideView
from macro_assets.topics.brief.sentences import month_of, moved, pushes
from macro_assets.topics.edition.changes import REESTIMATION, REVISIONS
from macro_assets.topics.edition.wording import edition_rows
from macro_assets.warehouse.snapshot import Snapshot

_IN_A_SENTENCE = {
    "cash_rate_target": "the RBA's decisions",
    "bond_yield": "bond yields",
    "twi": "the dollar",
    "oil_price": "oil",
    "monthly_unemployment_rate": "jobs figures",
    "monthly_trimmed_mean": "the monthly CPI",
    "trimmed_mean_qq": "the quarterly CPI",
    "import_prices": "import prices",
    "wage_price_index": "wages",
    "gdp_volume": "GDP",
    "compensation": "labour costs",
    REVISIONS: "revised data",
    REESTIMATION: "re-estimation",
}


def since_the_last(published: Snapshot, facts: Facts, last: OutsideView) -> Answer | None:
    """Say how the forecasts moved, or return None if the last edition did not look so far."""
    quarter = facts.year_ends[0]
    changes = edition_rows(published, "edition_changes", variable="inflation", period=str(quarter))
    if changes.empty:
        return None

    def course(name: str, verbs: tuple[str, str, str]) -> str:
        return moved(last.medians[name][quarter], facts.central(name)[quarter], verbs)

    inflation = course("inflation", ("up", "down", "at"))
    verb = "leave" if inflation.startswith("at") else "take"
    why = pushes(changes.set_index("cause")["change"].rename(_IN_A_SENTENCE))
    others = ("up", "down", "still")
    return Answer(
        f"New data {verb} our {month_of(quarter)} inflation forecast {inflation} per cent.",
        f"{why[0].upper()}{why[1:]}. The unemployment forecast is {course('unemployment', others)}"
        f", and that for the cash rate {course('cash_rate', others)}.",
    )

"""What has changed since the last forecast, and why."""

from macro_assets.report.blocks import Answer
from macro_assets.topics.brief.facts import Facts
from macro_assets.topics.brief.rivals import Rival
from macro_assets.topics.brief.sentences import month_of, moved


def in_the_data(facts: Facts) -> Answer:
    """For a warehouse with no earlier forecast."""
    inflation, unemployment, growth = (
        moved(
            facts.history[name].iloc[-2],
            facts.history[name].iloc[-1],
            ("rose", "fell", "stayed at"),
        )
        for name in ("inflation", "unemployment", "gdp_growth")
    )
    return Answer(
        f"In the {facts.vintage.strftime('%B')} quarter, inflation {inflation} per cent.",
        f"Unemployment {unemployment}, and GDP growth {growth}. We have no forecast from the "
        "quarter before to compare with this one.",
    )


def since(facts: Facts, before: Rival) -> Answer:
    quarter = facts.year_ends[0]
    inflation, unemployment = (
        moved(
            before.medians[name][quarter],
            facts.central(name)[quarter],
            ("is up", "is down", "is still"),
        )
        for name in ("inflation", "unemployment")
    )
    return Answer(
        f"Since last quarter, our inflation forecast for {month_of(quarter)} {inflation}.",
        f"That for unemployment {unemployment}.",
    )

"""What the brief's reader must be told before any number, in their words.

The causes and remedies are the operator's business, and are on the console and in the appendix.
"""

from collections.abc import Iterator

import pandas as pd

from macro_assets.brief.facts import ASSETS, Facts
from macro_assets.common.periods import today_in_sydney
from macro_assets.editions.next_releases import RELEASE_NAMES
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import about, edition_rows, house_view
from macro_assets.report.blocks import Notice
from macro_assets.report.states import read_states
from macro_assets.report.wording import day_name


def reader_notices(published: EditionSnapshot, facts: Facts) -> list[Notice]:
    """Return at most one error, and one notice with every caution."""
    errors, cautions = [*_errors(published)], [*_cautions(published, facts)]
    said = {"error": errors, "warning": cautions}
    return [Notice(" ".join(texts), level) for level, texts in said.items() if texts]


def out_of_date(published: EditionSnapshot) -> str | None:
    """Name the first release or meeting that the edition lists as coming, if its day has passed."""
    if not published.edition or published.kind == "simulated":
        return None
    coming = edition_rows(published, "next_releases")
    events = [(row.due, f"{RELEASE_NAMES[row.release]} release") for row in coming.itertuples()]
    if pd.notna(meeting := about(published)["next_meeting"]):
        events.append((meeting, "RBA's decision"))
    if passed := [each for each in events if each[0].date() < today_in_sydney()]:
        day, name = min(passed)
        return (
            f"This edition is out of date: it lacks the {name} due on {day_name(day)} {day.year}"
            f"{', and what followed' if len(set(passed)) > 1 else ''}."
        )
    return None


def _errors(published: EditionSnapshot) -> Iterator[str]:
    if published.edition and about(published)["withdrawn"]:
        yield "This edition was a mistake, and has been withdrawn."
    if not read_states(published).failed.keys().isdisjoint(ASSETS):
        stands = f"Edition {published.edition} stands" if published.edition else "These stand"
        yield f"A later estimate failed our checks. {stands}, but may lack the newest data."


def _cautions(published: EditionSnapshot, facts: Facts) -> Iterator[str]:
    states = read_states(published)
    if late := out_of_date(published):
        yield late
    if states.failed.keys().isdisjoint(ASSETS) and not states.stale.keys().isdisjoint(ASSETS):
        yield "Our data or models have changed since these forecasts were made."
    if not states.custom.keys().isdisjoint(ASSETS):
        yield "These forecasts come from our own settings of the model, not the standard ones."
    if facts.edition is None:
        if "update" in states.published:
            yield "These forecasts leave out releases after the quarter's National Accounts."
        return
    if pd.notna(cautions := facts.edition.get("cautions")):
        yield from cautions.splitlines()
    elif pd.notna(facts.edition["warnings"]):  # an earlier release worded them for the console
        yield "Some of the figures behind this edition are in doubt."
    cases = edition_rows(published, "edition_cases")
    if cases["is_house_view"].any() and not house_view(published, published.edition):
        yield "Our house view could not be applied to this edition, so these are the model's."
    for label in cases.query("is_extreme == True")["label"] if "is_extreme" in cases else ():
        yield f"“{label}” is far from the model's forecast, so its effects are less sure."

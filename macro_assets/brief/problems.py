"""What a reader must be told before any number: what failed, and what is stale."""

from collections.abc import Iterator

from macro_assets.brief.facts import ASSETS
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import about, edition_rows
from macro_assets.report.blocks import Notice
from macro_assets.report.states import States, read_states
from macro_assets.report.wording import counted, listed

_NAMED_AT_MOST = 4


def about_the_answer(published: EditionSnapshot) -> Iterator[Notice]:
    """Yield short notices to stand above the answer. The sections below have the checks."""
    states, edition = read_states(published), published.edition
    failed = [asset for asset in ASSETS if asset in states.failed]
    stale = [asset for asset in ASSETS if asset in states.stale]
    if failed:
        outcome = "These numbers are from an earlier run" if stale else "Nothing from it is shown"
        outcome = f"Edition {edition} stands" if edition else outcome
        yield Notice(
            f"The newest attempt at {listed(failed)} failed its checks. {outcome}.", "error"
        )
    elif stale:
        why = states.stale[stale[0]].rstrip(".")
        yield Notice(f"Stale: {listed(stale)}. The reason: {why}.", "warning")
    if edition:
        row = about(published)
        if row["withdrawn"]:
            yield Notice("This edition was a mistake, and has been withdrawn.", "error")
        if isinstance(row["warnings"], str):
            yield from (Notice(each, "warning") for each in row["warnings"].splitlines())
        for case in edition_rows(published, "edition_cases").dropna(subset="warnings").itertuples():
            yield Notice(f"{case.label}: {' '.join(case.warnings.splitlines())}", "warning")
    elif "update" in states.published:
        text = "This is the vintage's own forecast. Its updates are in the table “updates”."
        yield Notice(text, "warning")
    for why in dict.fromkeys(states.aside[asset] for asset in ASSETS if asset in states.aside):
        yield Notice(why, "warning")


def about_the_rest(states: States) -> Iterator[Notice]:
    if failed := [asset for asset in states.failed if asset not in ASSETS]:
        yield Notice(f"Failed in the newest run: {_some(failed)}. Diagnostics says why.", "error")
    if stale := [asset for asset in states.stale if asset not in ASSETS]:
        yield Notice(
            f"{counted(len(stale), 'other result')} kept from an earlier run, and marked stale "
            f"where shown: {_some(stale)}.",
            "warning",
        )


def cautions(published: EditionSnapshot) -> Iterator[Notice]:
    """Yield the notices for the brief and the workbook, which must name custom settings too."""
    yield from about_the_answer(published)
    if custom := read_states(published).custom_settings:
        yield Notice(f"Not the default settings: {'; '.join(custom)}.", "warning")


def _some(assets: list[str]) -> str:
    more = len(assets) - _NAMED_AT_MOST
    return listed([*assets[:_NAMED_AT_MOST], *[f"{more} more"] * (more > 0)])

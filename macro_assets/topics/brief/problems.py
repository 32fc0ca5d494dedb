"""What a reader must be told before any number: what failed, and what is stale."""

from collections.abc import Iterator

from macro_assets.report.blocks import Notice
from macro_assets.report.states import States
from macro_assets.report.wording import counted, listed
from macro_assets.topics.brief.facts import ASSETS

_NAMED_AT_MOST = 4


def problems(states: States) -> Iterator[Notice]:
    """In full for the assets behind the answer, and in a line for the rest."""
    yield from (each for each in states.notices(ASSETS) if each.level != "note")
    if failed := [asset for asset in states.failed if asset not in ASSETS]:
        yield Notice(f"Failed in the newest run: {_some(failed)}. Diagnostics says why.", "error")
    if stale := [asset for asset in states.stale if asset not in ASSETS]:
        yield Notice(
            f"{counted(len(stale), 'other result')} kept from an earlier run, and marked stale "
            f"where shown: {_some(stale)}.",
            "warning",
        )


def cautions(states: States) -> Iterator[Notice]:
    """For what leaves the report: only what bears on the answer, and any custom settings."""
    yield from (each for each in states.notices(ASSETS) if each.level != "note")
    if custom := states.custom_settings:
        yield Notice(f"Not the default settings: {'; '.join(custom)}.", "warning")


def _some(assets: list[str]) -> str:
    more = len(assets) - _NAMED_AT_MOST
    return listed([*assets[:_NAMED_AT_MOST], *[f"{more} more"] * (more > 0)])

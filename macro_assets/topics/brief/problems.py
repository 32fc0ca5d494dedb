"""What a reader must be told before any number: what failed, and what is stale."""

from collections.abc import Iterator, Sequence

from macro_assets.report.blocks import Notice
from macro_assets.report.states import States
from macro_assets.report.wording import counted, listed

_NAMED_AT_MOST = 4


def problems(states: States, leading: Sequence[str]) -> Iterator[Notice]:
    """In full for the assets behind the answer, and in a line for the rest."""
    yield from (each for each in states.notices(leading) if each.level != "note")
    if failed := [asset for asset in states.failed if asset not in leading]:
        yield Notice(f"Failed in the newest run: {_some(failed)}. Diagnostics says why.", "error")
    if stale := [asset for asset in states.stale if asset not in leading]:
        yield Notice(
            f"{counted(len(stale), 'other result')} kept from an earlier run, and marked stale "
            f"where shown: {_some(stale)}.",
            "warning",
        )


def _some(assets: list[str]) -> str:
    more = len(assets) - _NAMED_AT_MOST
    return listed([*assets[:_NAMED_AT_MOST], *[f"{more} more"] * (more > 0)])

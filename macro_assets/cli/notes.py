"""A command prints the notes and warnings that are new. `macro status` prints all that stand."""

from collections.abc import Collection, Iterable, Mapping

from macro_assets.cli.output import say
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import published_vintages, read_manifest
from macro_assets.warehouse.records import STOOD_ASIDE, WAITING, Record, Result

_NOTE, _WARNING = "Note: ", "Warning: "


def notes_in(results: Mapping[str, Record | Result]) -> list[str]:
    notices = (
        line for each in results.values() for notice in each.notices for line in notice.splitlines()
    )
    warnings: dict[tuple[str, str], str] = {}
    of_fit = 0
    for asset in sorted(results):
        for check in results[asset].checks:
            if check.passed or check.blocking or check.name == WAITING:
                continue
            if asset.endswith("_criticism"):
                of_fit += 1
                continue
            where = "" if check.name == STOOD_ASIDE else f"{asset}, {check.name}: "
            warnings.setdefault((check.name, check.detail), f"{where}{check.detail or check.value}")
    criticism = [f"{of_fit} model criticism checks warn; see the checks table."] if of_fit else []
    return [
        *(_NOTE + x for x in dict.fromkeys(notices)),
        *(_WARNING + x for x in (*warnings.values(), *criticism)),
    ]


def vintage_notes(folder: Folder, vintage: str) -> list[str]:
    manifest = read_manifest(folder, vintage)
    return notes_in(manifest.records) if manifest else []


def published_notes(folder: Folder) -> set[str]:
    """Return all that has been said of the newest vintages, which is where new work goes."""
    return {
        x for vintage in published_vintages(folder)[-2:] for x in vintage_notes(folder, vintage)
    }


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(note, "dim" if note.startswith(_NOTE) else "yellow")


def print_new_notes(notes: Iterable[str], said: Collection[str]) -> int:
    """Print what was not true last time, and return how many notes that leaves unsaid."""
    notes, known = list(notes), set(map(_subject, said))
    new = [each for each in notes if _subject(each) not in known and "(splice: " not in each]
    print_notes(new)
    return len(notes) - len(new)


def _subject(note: str) -> str:
    """Return a note less the reason why something is left out, since a new reason is no news."""
    is_omission = note.startswith(f"{_NOTE}Left out")
    return note.removeprefix(_NOTE).partition(": ")[0] if is_omission else note

"""People copy downloads into the drop folder, so it may be read in the middle of a copy."""

import time
from contextlib import suppress
from pathlib import Path

from macro_assets.common.errors import InputError
from macro_assets.sources.folder import gather_path, list_folder
from macro_assets.sources.source_contents import Source

INSIST = "insist"
"""Figures in this subfolder are used however implausible they look, as with `--insist`."""
_CLOCK_SKEW_SECONDS = 60
_SECOND_LOOK_SECONDS = 2


def last_change(drop: Path) -> float:
    """Return when a file in the folder was last written to, or 0 if there is none.

    Neither time serves alone: a copy may keep its original's mtime, and on Windows ctime is when
    the file was created. A time far ahead came from a wrong clock, and would block for ever.
    """
    times = [0.0]
    paths: list[Path] = []
    with suppress(OSError):  # whoever reads the folder names the fault
        paths = list_folder(drop)
    for path in paths:
        with suppress(FileNotFoundError):  # renamed as its copy finished
            stat = path.stat()
            times += [stat.st_mtime, stat.st_ctime]
    return max(each for each in times if each <= time.time() + _CLOCK_SKEW_SECONDS)


def dropped_sources(drop: Path) -> list[Source]:
    """Return the folder's files as one source, and any that are insisted on as a later one."""
    (files, notices), inner = gather_path(drop), drop / INSIST
    insisted = gather_path(inner)[0] if inner.is_dir() and list_folder(inner) else []
    usual = [x for x in files if x.sha256 not in {each.sha256 for each in insisted}]
    sources = (
        Source(str(drop), tuple(usual), notices=tuple(notices)),
        Source(str(inner), tuple(insisted), insisted=True),
    )
    return [each for each in sources if each.files]


def settled_sources(drop: Path, settle_seconds: float) -> list[Source]:
    """Return the folder's sources. Recent files are read twice, so that a person need not wait."""
    sources = dropped_sources(drop)
    if time.time() - last_change(drop) < settle_seconds:
        time.sleep(min(settle_seconds, _SECOND_LOOK_SECONDS))
        if dropped_sources(drop) != sources:
            raise InputError("its files are still changing.")
    return sources

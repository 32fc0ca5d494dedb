"""Load the files that a `--source PATH` stands for."""

import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path, PurePath
from zipfile import BadZipFile, ZipFile

from macro_assets.common.errors import InputError
from macro_assets.common.text import shortened
from macro_assets.sources import limits
from macro_assets.sources.files import SourceFile
from macro_assets.sources.table_names import is_named_like_a_table

_UNFINISHED = {".crdownload", ".part", ".partial", ".download", ".opdownload", ".filepart", ".tmp"}
_CLUTTER = {"thumbs.db", "desktop.ini", "__macosx"}
_MEDIA = {
    *(".jpg", ".jpeg", ".png", ".gif", ".heic", ".webp", ".svg", ".mp3", ".m4a", ".wav"),
    *(".mp4", ".mov", ".mkv", ".avi", ".iso", ".dmg", ".pkg", ".exe", ".msi", ".deb", ".rpm"),
}
"""Pictures, films and installers are not loaded, and do not count towards a folder's limits."""
_MOST_NAMED = 5


def is_candidate(path: PurePath) -> bool:
    """Tell by its name that a file is not hidden, Excel's lock file or an unfinished download."""
    return not (
        path.name.startswith((".", "~$"))
        or path.name.lower() in _CLUTTER
        or path.name.endswith(":Zone.Identifier")
        or path.suffix.lower() in _UNFINISHED
    )


def gather_path(path: Path) -> tuple[list[SourceFile], list[str]]:
    """Load one file, or every distinct file under a folder, with notices of what was left out."""
    try:
        if path.is_dir():
            return _gather_folder(path)
        _require_data_file(path)
        return [_load(path, path.name)], []
    except OSError as error:
        raise InputError(
            f"{shortened(str(error.filename or path))} cannot be read: {error.strerror}. "
            "Check its permissions, and close any program that has it open."
        ) from error


def list_folder(folder: Path) -> list[Path]:
    """List the files that `gather_path` would read, up to the first that is over its limit."""
    paths = (path for path in _walk(folder, set(), []) if path.suffix.lower() not in _MEDIA)
    return list(islice(paths, limits.FOLDER_FILES + 1))


def _require_data_file(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{shortened(str(path))} does not exist. Check the spelling of the path.")
    if not path.is_file():
        raise InputError(f"{path} is not an ordinary file or folder. Save the data to a file.")
    if path.name.startswith("~$"):
        raise InputError(
            f"{path} is the lock file that Excel keeps beside an open workbook. "
            "Name the workbook itself."
        )
    if path.suffix.lower() in _UNFINISHED:
        raise InputError(f"{path} is an unfinished download. Let it finish, or download it again.")


def _gather_folder(folder: Path) -> tuple[list[SourceFile], list[str]]:
    notices: list[str] = []
    paths: list[Path] = []
    others: list[str] = []
    for path in _walk(folder, set(), notices):
        if _is_no_table(path):
            others.append(_printable(path.relative_to(folder).as_posix()))
            continue
        paths.append(path)
        limits.enforce_count(str(folder), len(paths), limits.FOLDER_FILES, "files in a folder")
    if others:
        more = f" and {len(others) - _MOST_NAMED:,} more" if len(others) > _MOST_NAMED else ""
        notices.append(
            f"Skipped {', '.join(others[:_MOST_NAMED])}{more}: media, or very large and not named "
            "like a publisher's table."
        )
    if not paths:
        raise InputError(f"{folder} holds no files to read. Put the downloaded tables in it.")
    size = sum(path.stat().st_size for path in paths)
    limits.enforce_size(str(folder), size, limits.FOLDER_BYTES, "for a folder")

    distinct: dict[str, SourceFile] = {}
    # Shortest name first, so that `table.xlsx` is kept and `table (1).xlsx` is the copy.
    for path in sorted(paths, key=lambda path: len(path.name)):
        file = _load(path, path.relative_to(folder).as_posix())
        original = distinct.setdefault(file.sha256, file)
        if original is not file:
            notices.append(f"Skipped {file.name}: it is a copy of {original.name}.")
    return sorted(distinct.values(), key=lambda file: file.name), notices


def _is_no_table(path: Path) -> bool:
    if path.suffix.lower() in _MEDIA:
        return True
    if path.stat().st_size <= limits.STRAY_BYTES or is_named_like_a_table(path.name):
        return False
    try:
        with ZipFile(path) as archive:
            return not any(map(is_named_like_a_table, archive.namelist()))
    except (BadZipFile, NotImplementedError, ValueError):
        return True


def _walk(folder: Path, visited: set[Path], notices: list[str]) -> Iterator[Path]:
    """Yield a folder's files. Links are followed, but each folder is entered once."""
    visited.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if not is_candidate(path):
            if path.suffix.lower() in _UNFINISHED and not path.name.startswith("."):
                notices.append(f"Skipped {_printable(path.name)}: it is an unfinished download.")
        elif path.is_dir():
            if path.resolve() not in visited:
                yield from _walk(path, visited, notices)
        elif path.is_file():
            yield path
        else:
            notices.append(f"Skipped {_printable(path.name)}: a broken link or not a plain file.")


def _load(path: Path, name: str) -> SourceFile:
    name = _printable(name)
    limits.enforce_size(name, path.stat().st_size, limits.FILE_BYTES, "for a file")
    return SourceFile(name, path.read_bytes(), _printable(str(path.resolve())))


def _printable(name: str) -> str:
    """Replace the bytes of a name in a legacy code page, which could not be printed or stored."""
    return os.fsencode(name).decode("utf-8", "replace")

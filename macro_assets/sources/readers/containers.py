"""Tell a file's format from its bytes, and open it: as sheets, or as more files."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from macro_assets.common.errors import InputError
from macro_assets.sources import limits
from macro_assets.sources.folder import is_candidate
from macro_assets.sources.readers.outside.asx import asx_sheet, is_asx_curve
from macro_assets.sources.readers.results import NoTimeSeries
from macro_assets.sources.readers.sheet import Sheet
from macro_assets.sources.readers.text import decode, split_text
from macro_assets.sources.readers.workbook import damaged, workbook_sheets

_BINARY_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".zip"}
_DATA_SUFFIXES = _BINARY_SUFFIXES | {".csv", ".tsv"}
_PROSE_SUFFIXES = {".md", ".rst", ".py", ".r", ".ipynb", ".sql", ".log"}
"""An example table quoted in such a file must not be taken for data."""
_PACKAGE_PARTS = {"xl/workbook.xml", "[Content_Types].xml", "mimetype"}
_OFFICE_97 = bytes.fromhex("d0cf11e0a1b11ae1")
_OFFICE_97_SECTOR = 512
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_UNPACKING_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)
_PADDING = re.compile(r'\x00{1,32}(?=[,;\t|"\r\n])')
"""Fixed-width exports end a text with zero bytes."""
_SERVER_MESSAGE = re.compile(
    r"access denied|forbidden|not found|too many requests|unauthori[sz]ed|bad gateway"
    r"|service unavailable|server error|gateway time-?out|error code|request (was )?rejected",
    re.IGNORECASE,
)


@dataclass
class SizeBudget:
    """This counts what one file has unpacked so far, over all the archives inside it."""

    size: int = 0
    members: int = 0


def archive_members(
    name: str, content: bytes, used: SizeBudget
) -> Iterator[tuple[str, bytes]] | None:
    """Unpack an archive's members in memory, or return None for a file that is no archive."""
    if content.startswith(_GZIP):
        return iter([(name.removesuffix(".gz"), _gunzip(name, content))])
    if not content.startswith(_ZIP):
        return None
    archive = _open_zip(name, content)
    if _PACKAGE_PARTS.intersection(archive.namelist()):
        return None
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir()
        and all(
            part == ".." or is_candidate(PurePosixPath(part))
            for part in PurePosixPath(member.filename.replace("\\", "/")).parts
        )
    ]
    used.members += len(members)
    used.size += sum(member.file_size for member in members)
    limits.enforce_count(name, used.members, limits.ZIP_MEMBERS, "files in a zip")
    limits.enforce_size(name, used.size, limits.UNPACKED_BYTES, "when unpacked")
    for member in members:
        place = f"{name}/{member.filename}"
        limits.enforce_size(place, member.file_size, limits.FILE_BYTES, "when unpacked")
    members.sort(key=lambda member: member.filename)
    return ((f"{name}/{member.filename}", _unzip(name, archive, member)) for member in members)


def sheets_of(name: str, content: bytes) -> Iterator[Sheet]:
    if content.startswith(_ZIP):
        package = _open_zip(name, content)
        parts = package.namelist()
        if "xl/workbook.bin" in parts or ("mimetype" in parts and _is_opendocument_sheet(content)):
            # Their percentages and error cells would be misread without a sign.
            raise InputError(f"{name} is an .ods or .xlsb workbook. Save it as .xlsx or CSV.")
        if "xl/workbook.xml" not in parts:
            raise _not_data(name, "an office document that is not a workbook")
        size = sum(member.file_size for member in package.infolist())
        limits.enforce_size(name, size, limits.WORKBOOK_UNPACKED_BYTES, "when unpacked")
        return workbook_sheets(name, content, package)
    if content.startswith(_OFFICE_97):
        streams = ("Workbook", "Book", "EncryptedPackage")
        if _suffix(name) not in _DATA_SUFFIXES and not any(
            stream.encode("utf-16-le") in content for stream in streams
        ):
            raise _not_data(name, "an office document that is not a workbook")
        if len(content) % _OFFICE_97_SECTOR:
            raise damaged(name, "workbook")
        return workbook_sheets(name, content, None)
    return iter([_text_sheet(name, content)])


def nothing_found(name: str, content: bytes) -> InputError:
    """Return the error for a file that opened, but in which no table was recognised."""
    if not content.startswith((*_ZIP, _OFFICE_97)) and _suffix(name) in _DATA_SUFFIXES:
        opening = " ".join(decode(content[:2000]).split())
        if len(content) < 2000 and _SERVER_MESSAGE.search(opening):
            return _not_data(name, f"an error page ({opening[:60]!r})")
        if _suffix(name) in _BINARY_SUFFIXES:
            return _not_data(name, f"an error page or other text ({opening[:60]!r})")
    return NoTimeSeries(
        f"{name} holds no time series. Expected an ABS or RBA table with a 'Series ID' row (in an "
        "ABS workbook, the Data1 sheet), or the columns series_id,period,value."
    )


def _text_sheet(name: str, content: bytes) -> Sheet:
    opening = decode(content[:4000]).lstrip()
    if not content.strip(b"\0") or (not opening and len(content) <= 4000):
        raise _not_data(name, "empty, like a failed or truncated download")
    if _suffix(name) in _PROSE_SUFFIXES:
        raise _not_data(name, "notes or code")
    if opening.startswith("%PDF"):
        raise _not_data(name, "a PDF document")
    if "urn:schemas-microsoft-com:office" in opening:
        raise InputError(f"{name} was saved as a web page or as XML. Save it as .xlsx or CSV.")
    if re.match(r"<[!?a-zA-Z]", opening):
        title = re.search(r"<title[^>]*>([^<]+)", opening, re.IGNORECASE)
        titled = f" (titled {' '.join(title[1].split())[:80]!r})" if title else ""
        kind = (
            "an error page or other web page" if _suffix(name) in _DATA_SUFFIXES else "a web page"
        )
        raise _not_data(name, kind + titled)
    if re.search(r"[\x00-\x08]", _PADDING.sub("", opening)):
        raise _not_data(name, "damaged, or binary data of another kind")
    limits.enforce_size(name, len(content), limits.TEXT_BYTES, "for a text file")
    text = _PADDING.sub("", decode(content))
    if "\0" in text:
        raise _not_data(name, "partly zero bytes, like a damaged or truncated download")
    return asx_sheet(name, text) if is_asx_curve(opening) else split_text(name, text)


def _not_data(name: str, what: str) -> InputError:
    """Return a failed download's error under a data file's name, and a milder one otherwise."""
    if _suffix(name) in _DATA_SUFFIXES:
        return InputError(
            f"{name} is not the data file that its name says: it is {what}. "
            "Download it again, and check that it opens in a spreadsheet."
        )
    return NoTimeSeries(f"{name} holds no time series: it is {what}.")


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _open_zip(name: str, content: bytes) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(content))
    except (*_UNPACKING_ERRORS, NotImplementedError) as error:
        raise damaged(name, "zip" if _suffix(name) == ".zip" else "workbook") from error


def _is_opendocument_sheet(content: bytes) -> bool:
    """Recognise an .ods workbook by its media type, which is stored first and uncompressed."""
    return b"opendocument.spreadsheet" in content[:200]


def _unzip(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    try:
        with archive.open(member) as packed:
            # Asking for the stated size bounds the memory used when that size is false.
            return packed.read(member.file_size + 1)
    except RuntimeError as error:
        raise InputError(
            f"{name} has a password or an unusual compression. Unzip it, and use the folder."
        ) from error
    except _UNPACKING_ERRORS as error:
        raise damaged(name, "zip") from error


def _gunzip(name: str, content: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(content)) as packed:
            unpacked = packed.read(limits.TEXT_BYTES + 1)
    except _UNPACKING_ERRORS as error:
        raise damaged(name, "gzip file") from error
    limits.enforce_size(name, len(unpacked), limits.TEXT_BYTES, "when unpacked")
    return unpacked

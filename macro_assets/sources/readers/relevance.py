"""Tell whether a file that could not be read was meant to hold our series.

A fault in such a file must stop the run, or older data could pass as current. A fault in any other
file that happens to lie in the folder must not.
"""

import re
import struct
import zlib
from collections.abc import Iterator
from itertools import islice

from macro_assets.sources.catalog import CATALOG
from macro_assets.sources.data_api import DIMENSIONS
from macro_assets.sources.readers.sheet import DECISIONS_ID, Sheet
from macro_assets.sources.table_names import is_named_like_a_table

_SEARCHED_BYTES = 20_000_000
_SEARCHED_MEMBERS = 200
_ZIP_MEMBER = re.compile(rb"PK\x03\x04.{22}(.{4})", re.DOTALL)


def _ids() -> Iterator[str]:
    for spec in CATALOG:
        # In lower case GSCPI is our own name for it, which every export holds.
        is_its_name = spec.series_id.lower() == spec.name
        yield spec.series_id if is_its_name else f"(?i:{re.escape(spec.series_id)})"
        yield from filter(None, [spec.stand_in])
    yield f'(?i:{DECISIONS_ID})["\t ,;|]+[0-9]'
    # A name counts only where it leads a typed row, since every export holds the names too.
    names = "|".join(spec.name for spec in CATALOG if "_" in spec.name)
    yield f'(?m:^"?(?:{names}|cash_rate_decision)["\t ,;|]+[0-9])'
    yield from (f"ABS:{dataflow}" for dataflow in DIMENSIONS)


_ID = re.compile("|".join(_ids()))


def could_be_ours(name: str, content: bytes) -> bool:
    """Look for a publisher's name for a table, or for an ID in whatever can be unpacked."""
    return is_named_like_a_table(name) or _mentions_an_id(content, depth=0)


def sheet_could_be_ours(sheet: Sheet) -> bool:
    texts = {cell for row in sheet.rows for cell in row if type(cell) is str}
    return any(map(_ID.search, texts))


def _mentions_an_id(content: bytes, depth: int) -> bool:
    # Without its zero bytes, UTF-16 or UTF-32 text reads as ASCII.
    if _ID.search(content[:_SEARCHED_BYTES].replace(b"\0", b"").decode("latin-1")):
        return True
    return depth < 2 and any(
        is_named_like_a_table(name) or _mentions_an_id(member, depth + 1)
        for name, member in _salvaged_members(content)
    )


def _salvaged_members(content: bytes) -> Iterator[tuple[str, bytes]]:
    """Unpack a zip from its members' own headers, since one cut short has lost its directory."""
    if content.startswith(b"\x1f\x8b"):
        yield "", _inflate(content, zlib.MAX_WBITS | 16, _SEARCHED_BYTES)
    if not content.startswith(b"PK"):
        return
    left = _SEARCHED_BYTES
    for header in islice(_ZIP_MEMBER.finditer(content), _SEARCHED_MEMBERS):
        name_size, extra_size = struct.unpack("<HH", header[1])
        name = content[header.end() : header.end() + name_size].decode("latin-1")
        start = header.end() + name_size + extra_size
        member = _inflate(content[start : start + left // 10], -zlib.MAX_WBITS, left // 10 + 1)
        left -= len(member)
        yield name, member


def _inflate(packed: bytes, window: int, most: int) -> bytes:
    try:
        return zlib.decompressobj(window).decompress(packed, most)
    except zlib.error:
        return b""

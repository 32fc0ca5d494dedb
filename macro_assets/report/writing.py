"""Writing a vintage's report, unless the one on disk already shows the same things."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from macro_assets import __version__
from macro_assets.common.files import sha256_of, write_bytes
from macro_assets.common.package import package_checksum
from macro_assets.common.periods import today_in_sydney
from macro_assets.report.blocks import Section
from macro_assets.report.contents import Fault
from macro_assets.report.document import PLAIN, Document
from macro_assets.report.overlays import Overlay
from macro_assets.report.page import appendix_of, render
from macro_assets.warehouse.snapshot import Snapshot

_ENDING = b"</html>"


@dataclass(frozen=True)
class Written:
    path: Path
    fingerprint: str
    reused: bool
    faults: tuple[Fault, ...] = ()


def fingerprint_of(
    published: Snapshot,
    overlays: Sequence[Overlay],
    sections: Sequence[Section],
    document: Document = PLAIN,
) -> str:
    """Hash the overlays, the code, and every vintage's tables, since a section may read any."""
    tables = published.sql("SELECT table_name FROM duckdb_tables() ORDER BY 1")["table_name"]
    sums = ", ".join(f'(SELECT sum(hash(each))::TEXT FROM "{name}" each)' for name in tables)
    parts = [__version__, published.vintage, published.sql(f"SELECT {sums}").iloc[0].tolist()]
    parts += [(each.name, each.file, each.unit, each.values.to_csv()) for each in overlays]
    parts += [today_in_sydney()]  # the page says when it has gone out of date
    parts += [section.key for section in sections]
    logo = Path(document.logo).expanduser()
    parts += [document, logo.is_file() and sha256_of(logo)]
    return hashlib.sha256(repr([*parts, package_checksum()]).encode()).hexdigest()[:32]


def _is_current(path: Path, fingerprint: str) -> bool:
    content = path.read_bytes() if path.is_file() else b""
    return f'content="{fingerprint}"'.encode() in content[:400] and content.endswith(_ENDING)


def report_file(published: Snapshot) -> Path:
    return published.folder.report(published.file_stem)


def write_report(
    published: Snapshot,
    sections: Sequence[Section],
    overlays: Sequence[Overlay] = (),
    target: Path | None = None,
    document: Document = PLAIN,
) -> Written:
    """Write the report and its appendix to `target`, or else under the name of what they show."""
    released = published.folder.report(published.vintage)
    path = target or report_file(published)
    fingerprint = fingerprint_of(published, overlays, sections, document)
    reports = dict.fromkeys([path] if target else [path, released])
    has_appendix = any(each.appendix for each in sections)
    files = [*reports, *(map(appendix_of, reports) if has_appendix else ())]
    if all(_is_current(each, fingerprint) for each in files):
        return Written(path, fingerprint, reused=True)
    page = render(published, sections, overlays, fingerprint, document, path.name)
    for report in reports:
        if page.appendix:
            write_bytes(appendix_of(report), page.appendix.encode())
        write_bytes(report, page.html.encode())
    return Written(path, fingerprint, reused=False, faults=page.faults)

"""Blocks as a PDF of A4 pages, set by Typst. Text reaches it as JSON, and is never markup."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from importlib.resources import files
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import Any

from macro_assets.report import style
from macro_assets.report.blocks import (
    Answer,
    Block,
    Commentary,
    Flag,
    Heading,
    Notice,
    Table,
    Verdict,
)
from macro_assets.report.charts import Chart
from macro_assets.report.document import Document
from macro_assets.report.drawing import svg
from macro_assets.report.figures import height_of
from macro_assets.report.legends import legend
from macro_assets.warehouse.locks import progress

_CHART_WIDTH_INCHES = 3.45
_PIXELS_AN_INCH = 190
_MOST_NAMED = 20


@dataclass(frozen=True)
class Paper:
    document: Document
    subtitle: str
    dateline: str
    footer: str
    stamp: str
    """This warning, such as SIMULATED DATA, heads every page and chart."""
    pages: Sequence[Sequence[Block]]
    """A page that holds too much is scaled down, so it never runs on to another."""


def pdf(paper: Paper) -> bytes:
    import typst

    document = paper.document
    content = {**vars(paper), **document.model_dump(), "document": None}
    content["commentary"] = document.paragraphs
    content["logo"] = list(document.logo_png() or b"")
    content["pages"] = [list(_items(page)) for page in paper.pages]
    _warn_of_missing_characters(json.dumps(content, ensure_ascii=False))
    template: bytes = (files(__package__) / "templates" / "paper.typ").read_bytes()
    return typst.compile(
        template,
        font_paths=_font_folders(),
        ignore_system_fonts=True,
        sys_inputs={"paper": json.dumps(content)},
    )


def _warn_of_missing_characters(text: str) -> None:
    from matplotlib.ft2font import FT2Font

    files = style.font_file("Regular"), Path(_font_folders()[1]) / "DejaVuSans.ttf"
    fonts = [FT2Font(str(each)) for each in files]
    drawn = (each for each in dict.fromkeys(text) if each.isprintable() and not each.isascii())
    if missing := [x for x in drawn if not any(font.get_char_index(ord(x)) for font in fonts)]:
        progress.warning(
            "Warning: the brief's fonts lack %s, so the PDF shows a box there. The HTML and the "
            "workbook are not affected.",
            ", ".join(f"{each} (U+{ord(each):04X})" for each in missing[:_MOST_NAMED]),
        )


def _font_folders() -> list[Any]:
    """Return our font folder, and Matplotlib's for the letters that ours lacks."""
    matplotlib = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent
    return [str(style.font_file("Regular").parent), str(matplotlib / "mpl-data/fonts/ttf")]


def _items(blocks: Sequence[Block]) -> Iterator[dict[str, Any]]:
    for kind, run in groupby(blocks, lambda block: type(block).__name__):
        members = [_item(block) for block in run]
        if kind in (Chart.__name__, Answer.__name__):  # neighbours share a grid
            yield {"kind": kind, "members": members}
        else:
            yield from ({"kind": kind} | each for each in members)


def _item(block: Block) -> dict[str, Any]:
    if isinstance(block, str):
        return {"text": block}
    if isinstance(block, Chart):
        words = {"title": block.title, "unit": block.unit, "note": block.note}
        size = (_CHART_WIDTH_INCHES, height_of(block) / _PIXELS_AN_INCH)
        return words | {"legend": legend(block), "svg": svg(block, size)}
    if isinstance(block, Table):
        rows = [[x.text if isinstance(x, Flag) else x for x in row] for row in block.rows]
        return asdict(block) | {"rows": rows, "minor": list(block.minor)}
    if isinstance(block, Answer | Commentary | Heading | Notice | Verdict):
        return asdict(block)
    raise TypeError(f"A {type(block).__name__} cannot be set on paper.")

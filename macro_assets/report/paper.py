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
from macro_assets.report.blocks import Answer, Block, Flag, Heading, Notice, Table, Verdict
from macro_assets.report.charts import Chart
from macro_assets.report.drawing import svg
from macro_assets.report.figures import height_of
from macro_assets.report.legends import legend

_CHART_WIDTH_INCHES = 3.45
_PIXELS_AN_INCH = 155


@dataclass(frozen=True)
class Paper:
    title: str
    subtitle: str
    dateline: str
    footer: str
    stamp: str
    """This warning, such as SIMULATED DATA, heads every page and chart."""
    pages: Sequence[Sequence[Block]]
    """A page that holds too much is scaled down, so it never runs on to another."""


def pdf(paper: Paper) -> bytes:
    import typst

    content = {name: value for name, value in vars(paper).items() if name != "pages"}
    content["pages"] = [list(_items(page)) for page in paper.pages]
    template: bytes = (files(__package__) / "templates" / "paper.typ").read_bytes()
    return typst.compile(
        template,
        font_paths=_font_folders(),
        ignore_system_fonts=True,
        sys_inputs={"paper": json.dumps(content)},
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
    if isinstance(block, Answer | Heading | Notice | Verdict):
        return asdict(block)
    raise TypeError(f"A {type(block).__name__} cannot be set on paper.")

"""The report as one HTML page that needs no network."""

import base64
import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property, partial
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from markupsafe import Markup

from macro_assets import __version__
from macro_assets.report import figures, style
from macro_assets.report.blocks import Answer, Block, Card, Flag, Folded, Section, Table
from macro_assets.report.charts import Chart
from macro_assets.report.contents import Fault, blocks_of, fault_in, labelled, vintage_for
from macro_assets.report.document import PLAIN, Document
from macro_assets.report.legends import legend
from macro_assets.report.overlays import Overlay, overlaid, own_charts
from macro_assets.report.rate_tool import RateTool
from macro_assets.report.states import States, read_states
from macro_assets.report.wording import listed, quarter_name
from macro_assets.warehouse.snapshot import Snapshot

_NUMERIC = re.compile(r"(?:[-+−<>–(), .%*\d]|to|of|bp|e[-+]\d)*")
_LONG_CELL = 36
_SCRIPTS = ("charts.js", "downloads.js", "rate_tool.js", "page.js")


@dataclass(frozen=True)
class Page:
    html: str
    appendix: str | None
    """The cross-checks are a page of their own, to which the first links."""
    faults: tuple[Fault, ...]


@dataclass
class _Drawing:
    """This turns blocks into what the template needs, and notes which overlays found a chart."""

    published: Snapshot
    states: States
    overlays: Sequence[Overlay]
    variables: Sequence[str]
    placed: set[int] = field(default_factory=set)

    @cached_property
    def _edition(self) -> tuple[str, str]:
        return self.published.title, self.published.file_stem

    def items(self, blocks: Iterable[Block], section: Section) -> Iterator[dict[str, Any]]:
        for kind, run in groupby(blocks, lambda block: type(block).__name__):
            if kind in (Chart.__name__, Card.__name__, Answer.__name__):  # neighbours share a grid
                yield {"kind": kind, "members": [self._item(each, section) for each in run]}
            else:
                yield from ({"kind": kind} | self._item(each, section) for each in run)

    def _item(self, block: Block, section: Section) -> dict[str, Any]:
        if isinstance(block, Folded):
            return {"block": block, "inner": list(self.items(block.blocks, section))}
        if isinstance(block, Table):
            return {"block": block, "classes": _column_classes(block)}
        if isinstance(block, RateTool):
            inner = list(self.items(block.charts, section))
            return {"block": block, "inner": inner, "responses": asdict(block.responses())}
        if not isinstance(block, Chart):
            return {"block": block}
        chart, stamp = labelled(block, section, self.states)
        chart, placed = overlaid(chart, self.overlays, self.variables)
        self.placed |= {id(each) for each in placed}
        figure = figures.figure(chart, stamp)
        vintage = self.published.vintage
        edition, stem = ("", vintage) if section.appendix else self._edition
        figure["framing"] = figures.framing(chart, vintage, edition)
        figure |= {"recent": figures.recent_view(chart), "vintage": vintage, "stamp": stamp}
        figure |= {"edition": edition, "stem": stem, "scenario": chart.scenario}
        return {"block": chart, "figure": figure, "legend": legend(chart)}


def _column_classes(table: Table) -> list[str]:
    """Align numbers to the right, and give long text room so that a phone's rows stay short."""
    classes = []
    for column in range(len(table.headings)):
        cells = [row[column] for row in table.rows]
        texts = [each.text if isinstance(each, Flag) else str(each) for each in cells]
        if column > 0 and all(map(_NUMERIC.fullmatch, texts)):
            classes.append("n")
        else:
            classes.append("long" if any(len(text) > _LONG_CELL for text in texts) else "")
    return classes


def _unplaced(drawing: _Drawing) -> Section:
    def left() -> list[Overlay]:
        return [each for each in drawing.overlays if id(each) not in drawing.placed]

    def build(_: Snapshot) -> Iterator[Block]:
        yield (
            "These series have no chart to join. One joins a published estimate's chart if their "
            f"dates overlap and its name contains one of {listed(drawing.variables)}."
        )
        yield from own_charts(left())

    return Section("overlays", "Your other series", build, applies=lambda _: bool(left()))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.tests["flag"] = lambda cell: isinstance(cell, Flag)
    return environment


def _scripts() -> list[str]:
    plotly = files("plotly") / "package_data" / "plotly.min.js"
    ours = [files(__package__) / "templates" / name for name in _SCRIPTS]
    return [each.read_text("utf-8") for each in (plotly, *ours)]


def _font(weight: str) -> Markup:
    return Markup(base64.b64encode(style.font_file(weight).read_bytes()).decode())


def _script_hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def render(
    published: Snapshot,
    sections: Sequence[Section],
    overlays: Sequence[Overlay] = (),
    fingerprint: str = "",
    document: Document = PLAIN,
    file_name: str = "report.html",
) -> Page:
    """Render the page. One with a fault carries no fingerprint, so the next run tries again."""
    states, environment = read_states(published), _environment()
    # The longest first: nairu_model_output_gap is an output gap.
    names = dict.fromkeys(x for each in sections for x in each.overlays)
    variables = sorted(names, key=len, reverse=True)
    drawing, faults = _Drawing(published, states, overlays, variables), []
    drawn: list[dict[str, Any]] = []
    body = environment.get_template("blocks.html")
    for section in (*sections, _unplaced(drawing)):
        shown = vintage_for(section, published, states)
        try:
            if not section.applies(shown):
                continue
            its = states if shown is published else read_states(shown)
            its_drawing = replace(drawing, published=shown, states=its)
            items = its_drawing.items(blocks_of(section, shown, its), section)
            html = body.render(items=list(items), commentary=document.paragraphs)
            flagged = any(each.level != "note" for each in its.notices(section.assets))
        except Exception as error:
            fault, notice = fault_in(section, error)
            faults.append(fault)
            html = body.render(items=list(drawing.items([notice], section)))
            flagged = True
        dated = f"To the {quarter_name(shown.vintage)}."
        drawn.append({"section": section, "html": Markup(html), "flagged": flagged, "dated": dated})
    scripts, logo = _scripts(), document.logo_png()
    page = partial(
        environment.get_template("page.html").render,
        document=document,
        logo=logo and base64.b64encode(logo).decode(),
        vintage=published.vintage,
        kind=published.kind,
        published_at=published.rows("vintages")["published_at"].iloc[0],
        version=__version__,
        quarter=quarter_name(published.vintage),
        fonts={400: _font("Regular"), 700: _font("Bold")},
        faults=faults,
        fingerprint="" if faults else fingerprint,
        scripts=[Markup(script) for script in scripts],
        script_hashes=" ".join(map(_script_hash, scripts)),
    )
    main = [each for each in drawn if not each["section"].appendix]
    appendix = [each for each in drawn if each["section"].appendix]
    link = quote(appendix_of(Path(file_name)).name) if appendix else ""
    page, custom = partial(page, title=published.title), states.custom_settings
    # An edition's page is for clients, and words its own notices.
    first = page(
        body=main, appendix=[], link=link, custom_settings=() if published.title else custom
    )
    second = partial(
        page, body=[], appendix=appendix, link=quote(file_name), custom_settings=custom
    )
    return Page(first, second() if appendix else None, tuple(faults))


def appendix_of(report: Path) -> Path:
    return report.with_stem(f"{report.stem}-appendix")

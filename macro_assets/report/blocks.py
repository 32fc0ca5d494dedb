"""What a section is made of. All text is plain: the page escapes it."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

from macro_assets.report.charts import Chart
from macro_assets.report.rate_tool import RateTool
from macro_assets.warehouse.snapshot import Snapshot


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Verdict:
    """The one line to take away. On the page it stands in place of its section's title."""

    text: str
    kicker: str = ""
    """A few words above it."""


@dataclass(frozen=True)
class Answer:
    """A finding in a few words, and the numbers behind it."""

    finding: str
    evidence: str


@dataclass(frozen=True)
class Notice:
    """A caveat that a reader must not miss."""

    text: str
    level: str = "note"
    """note, warning or error."""


@dataclass(frozen=True)
class Flag:
    """A table cell that calls for attention."""

    text: str


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Flag]]
    """Formatted already (see wording.py). Columns of numbers are aligned to the right."""
    note: str = ""
    groups: Sequence[tuple[str, int]] = ()
    """A row above the headings: each label, and how many columns it spans."""
    minor: Collection[int] = ()
    """The positions of rows that qualify the row above them."""


@dataclass(frozen=True)
class Card:
    """One headline number."""

    label: str
    value: str
    detail: str
    stale: bool = False


@dataclass(frozen=True)
class Folded:
    """Detail that stays closed until the reader opens it."""

    summary: str
    blocks: Sequence["Block"]


Block = str | Heading | Verdict | Answer | Notice | Table | Card | Chart | Folded | RateTool
"""A bare string is a paragraph."""


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    build: Callable[[Snapshot], Iterable[Block]]
    assets: Sequence[str] = ()
    """What it shows, as names or patterns such as `variant.*.nairu`.

    The page itself says which of them are absent, failed or stale, and `build` runs only if at
    least one is published. With none named, it always runs.
    """
    applies: Callable[[Snapshot], bool] = lambda _: True
    """If false the section is left out, as a comparison of vintages is when there is only one."""
    leading: bool = False
    """Its first chart also stands beside the report in the Dagster UI."""
    overlays: Sequence[str] = ()
    """The `overlay` of each of its charts that takes series from a user's files."""
    appendix: str = ""
    """A sentence on what it is good for. A section that has one is folded into the appendix."""

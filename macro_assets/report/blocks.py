"""What a section is made of. All text is plain: the page escapes it."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

from macro_assets.report.charts import Chart
from macro_assets.report.rate_tool import RateTool
from macro_assets.warehouse.snapshot import Snapshot

ACTUAL = "*"
"""This follows a figure in a table that is published, and not forecast."""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Verdict:
    """This is the one line to take away. On the page it stands in place of its section's title."""

    text: str
    kicker: str = ""
    """These few words stand above the verdict."""


@dataclass(frozen=True)
class Answer:
    """An answer gives a finding in a few words, and the numbers behind it."""

    finding: str
    evidence: str


@dataclass(frozen=True)
class Commentary:
    """This marks the place of the user's own paragraphs, if the settings have one."""


@dataclass(frozen=True)
class Notice:
    """A notice is a caveat that a reader must not miss."""

    text: str
    level: str = "note"
    """The level is note, warning or error."""


@dataclass(frozen=True)
class Flag:
    """A flag is a table cell that calls for attention."""

    text: str


@dataclass(frozen=True)
class Table:
    title: str
    """It is empty if a heading above says enough."""
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Flag]]
    """Cells are formatted already (see wording.py). Columns of numbers are aligned to the right."""
    note: str = ""
    groups: Sequence[tuple[str, int]] = ()
    """A row above the headings shows each label, across its number of columns."""
    minor: Collection[int] = ()
    """The rows at these positions qualify the row above them."""


@dataclass(frozen=True)
class Card:
    """A card shows one headline number."""

    label: str
    value: str
    detail: str
    stale: bool = False


@dataclass(frozen=True)
class Folded:
    """These blocks stay closed until the reader opens them."""

    summary: str
    blocks: Sequence["Block"]


Block = (
    str
    | Heading
    | Verdict
    | Commentary
    | Answer
    | Notice
    | Table
    | Card
    | Chart
    | Folded
    | RateTool
)
"""A bare string is a paragraph."""


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    build: Callable[[Snapshot], Iterable[Block]]
    assets: Sequence[str] = ()
    """The section shows these assets, given as names or patterns such as `variant.*.nairu`.

    The page itself says which of them are absent, failed or stale, and `build` runs only if at
    least one is published. With none named, it always runs.
    """
    applies: Callable[[Snapshot], bool] = lambda _: True
    """If false the section is left out, as a comparison of vintages is when there is only one."""
    leading: bool = False
    """If true, its first chart also stands beside the report in the Dagster UI."""
    overlays: Sequence[str] = ()
    """These are the `overlay` names of its charts that take series from a user's files."""
    appendix: str = ""
    """This sentence says what the section is good for, and folds it into the appendix."""

"""Collect what the checks have to say, by how much it matters."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from macro_assets.common.errors import InputError
from macro_assets.sources.merged_series import INSISTED
from macro_assets.sources.source_contents import Source

HOW_TO_INSIST = "Correct the file or, if it is right, run again with --insist, which is recorded."


@dataclass
class Findings:
    refusals: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """The figure is used, but is in doubt. These name the file and the remedy."""
    notices: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    """These are the warnings in the words of the brief, whose reader has no files to correct."""

    @contextmanager
    def cautioning(self, text: str) -> Iterator[None]:
        """Add the caution if the checks in this block warn."""
        said = len(self.warnings)
        yield
        if len(self.warnings) > said:
            self.cautions.append(text)

    def refuse(self, text: str, source: Source) -> None:
        """Refuse a figure, or only warn of it if the user has insisted on its source."""
        if source.insisted:
            self.warnings.append(f"{text} {INSISTED}")
        else:
            self.refusals.append(text)

    def raise_refusals(self) -> None:
        if self.refusals:
            raise InputError("\n".join([*dict.fromkeys(self.refusals), HOW_TO_INSIST]))


def figure(value: float) -> str:
    return f"{round(value, 4):.10g}"

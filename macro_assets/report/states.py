"""Which results are absent, failed or stale, and how the report says so."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import pandas as pd

from macro_assets.report.blocks import Notice
from macro_assets.report.wording import listed
from macro_assets.warehouse.origins import SEPARATOR
from macro_assets.warehouse.records import STOOD_ASIDE, WAITING
from macro_assets.warehouse.snapshot import Snapshot


@dataclass(frozen=True)
class States:
    published: frozenset[str]
    stale: Mapping[str, str]
    """This maps each stale asset to the reason."""
    failed: Mapping[str, str]
    """This maps each asset to the blocking checks that its newest attempt failed."""
    simulated: bool
    aside: Mapping[str, str]
    """This maps each step that stood aside for a variant of its name to the reason."""
    custom: Mapping[str, str]
    """This maps each asset to the settings behind it that are not the defaults."""

    def any_published(self, patterns: Sequence[str]) -> bool:
        return any(_matches(asset, patterns) for asset in self.published)

    def stamp(self, patterns: Sequence[str]) -> str:
        """Return what a chart of these assets must carry wherever it is pasted."""
        stale = any(_matches(asset, patterns) for asset in self.stale)
        applies = {"SIMULATED DATA": self.simulated, "STALE RESULTS": stale}
        return " · ".join(text for text, holds in applies.items() if holds)

    @property
    def custom_settings(self) -> list[str]:
        return sorted({each for listed in self.custom.values() for each in listed.split(SEPARATOR)})

    def notices(self, patterns: Sequence[str]) -> Iterator[Notice]:
        for asset, why in self.failed.items():
            if _matches(asset, patterns):
                kept = "What is shown is an earlier result."
                outcome = kept if asset in self.published else "Nothing from it is published."
                yield Notice(f"The newest attempt at {asset} failed ({why}). {outcome}", "error")
        by_reason: dict[str, list[str]] = {}
        for asset, why in self.stale.items():
            if _matches(asset, patterns) and asset not in self.failed:
                by_reason.setdefault(why.rstrip("."), []).append(asset)
        for why, assets in by_reason.items():
            yield Notice(f"Stale: {listed(assets)}. The reason: {why}.", "warning")
        for why in dict.fromkeys(x for asset, x in self.aside.items() if _matches(asset, patterns)):
            yield Notice(why, "warning")
        known = {*self.published, *self.failed, *self.aside}
        if absent := [name for name in patterns if "*" not in name and name not in known]:
            yield Notice(f"Not published in this vintage: {listed(absent)}.")


def _matches(asset: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(asset, pattern) for pattern in patterns)


def read_states(published: Snapshot) -> States:
    results, checks = published.rows("results"), published.rows("checks")
    stale = results[results["stale"]].set_index("asset")["stale_reason"].fillna("none recorded")
    failed: dict[str, list[str]] = {}
    for row in checks[checks["blocking"] & ~checks["passed"]].itertuples():
        detail = f": {row.detail}" if isinstance(row.detail, str) and row.detail else ""
        failed.setdefault(row.asset, []).append(f"{row.name}{detail}".rstrip("."))
    aside = (
        checks[checks["name"].isin([STOOD_ASIDE, WAITING])].set_index("asset")["detail"].to_dict()
    )
    # A database that an earlier release wrote has no such column.
    custom = results.set_index("asset").get("custom_settings", pd.Series()).dropna()
    return States(
        frozenset(results["asset"]).difference(aside),
        stale.to_dict(),
        {asset: "; ".join(faults) for asset, faults in failed.items()},
        published.kind == "simulated",
        aside,
        custom.to_dict(),
    )

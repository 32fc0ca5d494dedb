"""The numbers that a reader came for, and whatever is wrong with the vintage."""

from collections.abc import Iterator, Mapping

import pandas as pd

from macro_assets.report.blocks import Block, Card, Notice, Section, Table
from macro_assets.report.lookup import as_read, marked, path
from macro_assets.report.states import read_states
from macro_assets.report.wording import (
    MISSING,
    above_or_below,
    counted,
    interval,
    listed,
    number,
    probability,
    signed,
)
from macro_assets.warehouse.snapshot import Snapshot

_ESTIMATES = {
    "NAIRU": ("nairu", "nairu"),
    "Output gap": ("nairu", "output_gap"),
    "Potential growth": ("nairu", "potential_growth"),
    "Inflation expectations": ("expectations_target", "expectations"),
    "Unanchored expectations": ("expectations_unanchored", "expectations"),
}
_OBSERVED = {
    "Unemployment rate": "unemployment_rate",
    "Trimmed mean inflation, year-ended": "trimmed_mean_yy",
    "Cash rate": "cash_rate",
}
_LEADING = tuple(dict.fromkeys(model for model, _ in _ESTIMATES.values()))
_NAMED_AT_MOST = 6


def _build(published: Snapshot) -> Iterator[Block]:
    yield from _problems(published)
    paths = {label: path(published, *key) for label, key in _ESTIMATES.items()}
    paths = {label: rows for label, rows in paths.items() if len(rows)}
    gap = path(published, "nairu", "unemployment_gap")
    cards = [_card(label, rows) for label, rows in paths.items()]
    observed = {label: as_read(published, "nairu", name) for label, name in _OBSERVED.items()}
    if len(gap):
        last = gap.iloc[-1]
        rate = f"{gap.index[-1]} · unemployment {number(observed['Unemployment rate'].iloc[-1])}%"
        label = "Probability that unemployment is below the NAIRU"
        cards.insert(1, Card(label, probability(last["p_below_zero"]), rate, last["stale"]))
    yield from cards
    if len(gap):
        yield _reading(gap, paths["Output gap"])
    if paths:
        yield _recent(paths, observed, pd.Period(published.vintage))


def _problems(published: Snapshot) -> Iterator[Notice]:
    states = read_states(published)
    yield from states.notices(_LEADING)
    if failed := [asset for asset in states.failed if asset not in _LEADING]:
        yield Notice(f"Failed in the newest run: {_some(failed)}. Diagnostics says why.", "error")
    if stale := [asset for asset in states.stale if asset not in _LEADING]:
        yield Notice(
            f"{counted(len(stale), 'result')} kept from an earlier run, and marked stale where "
            f"shown: {_some(stale)}.",
            "warning",
        )


def _some(assets: list[str]) -> str:
    more = len(assets) - _NAMED_AT_MOST
    return listed([*assets[:_NAMED_AT_MOST], *[f"{more} more"] * (more > 0)])


def _card(label: str, rows: pd.DataFrame) -> Card:
    last = rows.iloc[-1]
    value = (signed if label == "Output gap" else number)(last["median"])
    detail = f"{rows.index[-1]} · 90% interval {interval(last)}"
    return Card(label, f"{value}%", detail, last["stale"])


def _reading(unemployment_gap: pd.DataFrame, output_gap: pd.DataFrame) -> str:
    gaps = {"unemployment": unemployment_gap.iloc[-1], "output": output_gap.iloc[-1]}
    unsure = [name for name, gap in gaps.items() if gap["hdi_low"] <= 0 <= gap["hdi_high"]]
    doubt = {
        0: "Neither gap's 90% interval includes zero.",
        1: f"The {listed(unsure)} gap's 90% interval includes zero.",
        2: "Both gaps' 90% intervals include zero.",
    }[len(unsure)]
    return (
        f"In {unemployment_gap.index[-1]} the median estimates put unemployment "
        f"{above_or_below(gaps['unemployment']['median'])} the NAIRU, and output "
        f"{above_or_below(gaps['output']['median'], 'per cent')} its potential. {doubt}"
    )


def _recent(
    paths: Mapping[str, pd.DataFrame], observed: Mapping[str, pd.Series], vintage: pd.Period
) -> Table:
    quarters = [vintage - back for back in (0, 1, 4, 20)]
    values = {marked(label, rows): rows["median"] for label, rows in paths.items()}
    values |= {label: series for label, series in observed.items() if len(series)}
    return Table(
        "The recent past, as this vintage sees it",
        ["Per cent", *map(str, quarters)],
        [
            [label, *(number(series[each]) if each in series else MISSING for each in quarters)]
            for label, series in values.items()
        ],
        "Estimates are medians, and use all of this vintage's data, so they differ from what "
        "earlier vintages said of the same quarters. Data are as the full model read them.",
    )


SECTION = Section("headline", "Headline estimates", _build)

"""The numbers of the `headline` view."""

from collections.abc import Iterator, Mapping

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.report.blocks import Block, Card, Section, Table
from macro_assets.report.lookup import as_read, marked, path
from macro_assets.report.wording import (
    MISSING,
    above_or_below,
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
    "Expectations, target not imposed": ("expectations_unanchored", "expectations"),
}
_OBSERVED = {
    "Unemployment, Modellers' Database": "unemployment_rate",
    "Trimmed mean inflation, year-ended": "trimmed_mean_yy",
    "Cash rate": "cash_rate",
}
_LEADING = tuple(dict.fromkeys(model for model, _ in _ESTIMATES.values()))


def _paths(published: Snapshot) -> dict[str, pd.DataFrame]:
    paths = {label: path(published, *key) for label, key in _ESTIMATES.items()}
    return {label: rows for label, rows in paths.items() if len(rows)}


def cards(published: Snapshot) -> list[Card]:
    made = [_card(label, rows) for label, rows in _paths(published).items()]
    if len(gap := path(published, "nairu", "unemployment_gap")):
        last, label = gap.iloc[-1], "Probability that unemployment is below the NAIRU"
        made.insert(
            1, Card(label, probability(last["p_below_zero"]), str(gap.index[-1]), last["stale"])
        )
    return made


def _build(published: Snapshot) -> Iterator[Block]:
    paths, gap = _paths(published), path(published, "nairu", "unemployment_gap")
    yield from cards(published)
    if len(gap):
        yield _summary_text(gap, paths["Output gap"])
    observed = {label: as_read(published, "nairu", name) for label, name in _OBSERVED.items()}
    average = by_period(published.rows("series", name="unemployment_average"))["value"]
    observed = {"Unemployment, Labour Force average": average, **observed}
    yield _recent(paths, observed, pd.Period(published.vintage))


def _card(label: str, rows: pd.DataFrame) -> Card:
    last = rows.iloc[-1]
    value = (signed if label == "Output gap" else number)(last["median"])
    detail = f"{rows.index[-1]} · 90% interval {interval(last)}"
    return Card(label, f"{value}%", detail, last["stale"])


def _summary_text(unemployment_gap: pd.DataFrame, output_gap: pd.DataFrame) -> str:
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
        "earlier vintages said of the same quarters. People quote the Labour Force average of "
        "three months; this model reads the Modellers' Database's rate, which follows the middle "
        "month.",
    )


SECTION = Section(
    "headline",
    "The NAIRU model in brief",
    _build,
    assets=_LEADING,
    appendix="A second opinion on the NAIRU and expectations, from a model of twelve equations.",
)

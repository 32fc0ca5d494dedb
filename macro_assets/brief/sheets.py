"""The workbook's first sheets: wide, labelled and formatted, for people."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from decimal import Decimal
from typing import Any

import pandas as pd

from macro_assets.brief.estimates import ranges
from macro_assets.brief.facts import Facts
from macro_assets.brief.outside_views import LABELS
from macro_assets.brief.story import Story, read_story
from macro_assets.brief.workbook_tables import ENDS
from macro_assets.common.periods import by_period
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.report.blocks import Answer, Commentary, Heading, Notice, Table, Verdict
from macro_assets.report.lookup import marked
from macro_assets.report.states import read_states
from macro_assets.report.wording import quarter_name
from macro_assets.topics import model_registry
from macro_assets.topics.model_labels import by_fit
from macro_assets.warehouse.workbook import OutputSheet, Row

_ESTIMATED = (*ESTIMATES, "unemployment_gap", "policy_stance", "expectations")
_MOST_WANTED = (
    *("trimmed_mean_yy", "trimmed_mean_qq", "headline_cpi", "gdp_volume", "wage_price_index"),
    *("monthly_unemployment_rate", "cash_rate_target", "bond_yield", "twi", "oil_price"),
)
_WITH_INTERVALS = ("outlook", "nairu")
_YEARS_BEFORE_FORECAST = 2

Column = tuple[str, str, pd.Series]
"""A heading, a line under it, and the values."""


def front_sheets(published: EditionSnapshot) -> list[OutputSheet]:
    """Excel ignores case in a sheet's name, so none is just that of a table."""
    story, sheets = read_story(published), []
    if story:
        sheets += [_summary(published, story), _forecasts(published, story.facts)]
    for name, columns in (
        ("Estimates by quarter", list(_estimates(published))),
        ("Quarterly data", list(_data(published, "Q"))),
        ("Monthly data", list(_data(published, "M"))),
    ):
        if columns:
            sheets.append(_wide(published, name, columns))
    return sheets


def _title(published: EditionSnapshot, text: str) -> Row:
    simulated = "SIMULATED DATA. " * (published.kind == "simulated")
    return Row([f"{simulated}{text}, vintage {published.vintage}"], "title")


def _summary(published: EditionSnapshot, story: Story) -> OutputSheet:
    when = published.title if published.edition else quarter_name(published.vintage)
    rows = [_title(published, f"The Australian outlook, {when}")]
    rows += story_rows(story, [], with_tables=True)
    rows += (row for table in ranges(published) for row in _table(table))
    return OutputSheet("Summary", rows, label_width=30)


def story_rows(story: Story, commentary: Sequence[str], with_tables: bool) -> Iterator[Row]:
    """Yield the brief's words in its own order."""
    for block in (*story.first_page, *story.second_page):
        if isinstance(block, Notice):
            yield Row([block.text], "warning")
        elif isinstance(block, Verdict):
            yield from (Row([block.kicker], "paragraph"), Row([block.text], "subtitle"))
        elif isinstance(block, Commentary):
            yield from (Row([each], "paragraph") for each in commentary)
        elif isinstance(block, Heading):
            yield from (Row([]), Row([block.text], "subtitle"))
        elif isinstance(block, Answer):
            yield Row([f"{block.finding} {block.evidence}".strip()], "paragraph")
        elif isinstance(block, str):
            yield Row([block], "paragraph")
        elif isinstance(block, Table) and with_tables:
            yield from _table(block)


def _table(table: Table) -> Iterator[Row]:
    above = [label for label, span in table.groups for _ in range(span)]
    above = above or [""] * len(table.headings)
    headings = [f"{a}\n{b}".strip() for a, b in zip(above, table.headings, strict=True)]
    yield from (Row([]), Row([table.title], "subtitle"), Row(headings, "heading"))
    for number, (label, *cells) in enumerate(table.rows):
        yield Row([label, *map(_value, cells)], "quiet" if number in table.minor else "body")
    yield Row([table.note], "paragraph")


def _value(cell: Any) -> Any:
    """Read a number as the brief prints it. The sheets after the summary have every digit."""
    is_number = re.fullmatch(r"[−+]?\d+\.\d+", cell)
    return Decimal(cell.replace("−", "-")) if is_number else cell or None


def _forecasts(published: EditionSnapshot, facts: Facts) -> OutputSheet:
    start, columns = facts.origin - 4 * _YEARS_BEFORE_FORECAST + 1, []
    stale = " (stale)" * any(asset in read_states(published).stale for asset in facts.assets)
    for name, each in facts.variables.items():
        columns.append((each.label + stale, each.measure, facts.central(name).loc[start:]))
    columns.append(("Chance that inflation is 2–3%", "Per cent", 100 * facts.p_in_band))
    for name, each in facts.variables.items():
        columns += [(each.label, said, facts.forecasts[name][end]) for end, said in ENDS.items()]
    title = "History and median forecasts (shaded)"
    if published.edition:
        title = f"{'. '.join(filter(None, [published.title, facts.case_label]))}: {title.lower()}"
    return _wide(published, "Forecasts by quarter", columns, title, shaded_after=facts.origin)


def _estimates(published: EditionSnapshot) -> Iterator[Column]:
    rows, variables = published.rows("estimates"), model_registry().variables
    for fit, own in by_fit(published, rows[rows["variable"].isin(_ESTIMATED)]):
        model = marked(LABELS.get(fit.label, fit.label), own)
        for name in (each for each in _ESTIMATED if each in set(own["variable"])):
            path, (label, unit) = by_period(own[own["variable"] == name]), astuple(variables[name])
            yield label, f"{model}; {unit}", path["median"]
            if fit.model in _WITH_INTERVALS:
                yield from (
                    (label, f"{model}; {ENDS[x]}", path[x]) for x in ("hdi_low", "hdi_high")
                )


def _data(published: EditionSnapshot, frequency: str) -> Iterator[Column]:
    """Yield the source series alone, since the transforms are in the sheet `series`."""
    catalog = published.rows("catalog").dropna(subset="series_id").set_index("name")
    rows = published.rows("series")
    rows = rows[rows["period"].str.contains("Q" if frequency == "Q" else "-")]
    for name in dict.fromkeys([*_MOST_WANTED, *catalog.index]):
        own = rows[rows["name"] == name]
        if own.empty:
            continue
        entry = catalog.loc[name]
        heading = marked(entry["description"], own)
        yield heading, f"{entry['unit']}; {entry['series_id']}", by_period(own)["value"]


def _wide(
    published: EditionSnapshot,
    name: str,
    columns: Sequence[Column],
    title: str = "",
    shaded_after: pd.Period | None = None,
) -> OutputSheet:
    headings, units, series = zip(*columns, strict=True)
    values = pd.concat(series, axis=1, ignore_index=True).sort_index()
    rows = [
        _title(published, title or name),
        Row(["Period", *headings], "heading"),
        Row(["", *units], "quiet"),
    ]
    for period, cells in zip(values.index, values.to_numpy().tolist(), strict=True):
        shaded = shaded_after is not None and period > shaded_after
        rows.append(Row([period.end_time.date(), *cells], "forecast" if shaded else "body"))
    return OutputSheet(name, rows, frozen_rows=3)

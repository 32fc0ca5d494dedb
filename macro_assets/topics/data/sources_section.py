"""Where the data came from, what was spliced, and what built each result."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from macro_assets.report.blocks import Block, Folded, Section, Table
from macro_assets.report.wording import MISSING, counted, listed
from macro_assets.topics.data.edits import edit_tables
from macro_assets.warehouse.snapshot import Snapshot

_CUT = r"cut at \d{4}Q\d from data to [-\dQ]+"


def _build(published: Snapshot) -> Iterator[Block]:
    rows = published.rows("provenance").fillna("").sort_values(["name", "first_period"])
    rows["span"] = (rows["first_period"] + " to " + rows["last_period"]).str.replace("-", "‑")
    catalog = published.rows("catalog").set_index("name")
    is_a_series = rows["series_id"] != ""
    rows, others = rows[is_a_series].copy(), rows[~is_a_series]
    publishers = listed(sorted(set(rows["name"].map(catalog["publisher"]).dropna())))
    origin = "of simulated data" if published.kind == "simulated" else f"(publishers: {publishers})"
    cut = rows.loc[rows["note"].str.contains(_CUT), "name"].nunique()
    yield (
        f"This vintage reads {rows['name'].nunique()} series from "
        f"{counted(rows['sha256'].nunique(), 'file')} {origin}. Of these series, {cut or 'none'} "
        f"ran past {published.vintage} and had to be cut there, before any filter or model."
    )
    yield from edit_tables(published)
    yield from _suspect_values(published)
    is_noted = rows["note"].str.replace(_CUT, "", regex=True).str.strip("; ") != ""
    joined = rows[is_noted & ~rows["note"].str.startswith("edit:")]
    if len(joined):
        headings = ["Series", "Periods", "ID", "File", "What was done"]
        yield Table("Splices and stand-ins", headings, _cells(joined, "note"))
    else:
        yield "No series was spliced or filled from a stand-in."
    rows["checksum"] = rows["sha256"].str[:12]
    rows["description"] = rows["name"].map(catalog["description"]).fillna("")
    headings = ["Series", "Periods", "ID", "File", "SHA-256", "Description"]
    note = "The warehouse keeps each file under raw/, named by its full checksum."
    every = Table("Source series", headings, _cells(rows, "checksum", "description"), note)
    yield Folded("Every series and its file", [every])
    if len(others):
        others = others.assign(checksum=others["sha256"].str[:12])
        cells = others[["name", "file", "checksum", "note"]]
        headings = ["Read as", "File", "SHA-256", "Whose, and when"]
        table = Table("Forecasts and market curves", headings, cells.to_numpy().tolist())
        yield Folded("Files that enter no model", [table])
    results = published.rows("results")
    notices = [
        [row.asset, line]
        for row in results.dropna(subset="notices").itertuples()
        for line in row.notices.splitlines()
    ]
    if notices:
        yield Folded("What the run noted", [Table("Notices", ["Asset", "Notice"], notices)])
    if len(models := results.dropna(subset="model")):
        yield Folded("Settings, seeds and code versions", [_recipes(models)])


def _suspect_values(published: Snapshot) -> Iterator[Table]:
    checks = published.rows("checks")
    failed = checks[checks["name"].isin(["plausible", "range"]) & ~checks["passed"]]
    if len(failed):
        cells = failed[["asset", "detail"]].fillna("").to_numpy().tolist()
        yield Table("Values that look implausible", ["Series", "What was found"], cells)


def _cells(rows: pd.DataFrame, *more: str) -> list[list[str]]:
    return rows[["name", "span", "series_id", "file", *more]].to_numpy().tolist()


def _flattened(settings: Any, place: str = "") -> Iterator[str]:
    if isinstance(settings, dict):
        for key, value in settings.items():
            yield from _flattened(value, f"{place}.{key}" if place else key)
    elif settings not in (None, []):
        yield f"{place} = {settings}"


def _recipes(results: pd.DataFrame) -> Table:
    return Table(
        "What built each model's result",
        ["Asset", "Published (UTC)", "Seed", "Code", "Settings"],
        [
            [
                *(row.asset, f"{row.published_at:%Y-%m-%d %H:%M}"),
                MISSING if pd.isna(row.seed) else str(int(row.seed)),
                *(row.code_version, "; ".join(_flattened(json.loads(row.settings)))),
            ]
            for row in results.itertuples()
        ],
    )


SECTION = Section(
    "sources",
    "Sources and splices",
    _build,
    appendix="Where every number came from: files, edits, settings and seeds.",
)

"""Combine other people's forecasts and market curves, from all the files that hold them.

They are optional, are never cut at a vintage, and enter no model.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.files import SourceFile
from macro_assets.sources.folder import gather_path
from macro_assets.sources.readers import NoTimeSeries, read_file
from macro_assets.sources.readers.containers import sheets_of
from macro_assets.sources.readers.outside.curves import read_futures
from macro_assets.sources.readers.outside.forecasters import RBA, one_spelling
from macro_assets.sources.readers.results import (
    ARCHIVE_NOTE,
    CURVE_COLUMNS,
    FORECAST_COLUMNS,
    OutsideFault,
    OutsideKind,
    OutsideTable,
)

_STANDING = ("place", "is_precise", "newest")


@dataclass(frozen=True)
class OutsideFile:
    table: OutsideTable
    sha256: str
    source: int
    """This is the place of the file's --source on the command line."""


@dataclass(frozen=True)
class Outside:
    """Every frame also has the columns `file` and `sha256`. Values are in per cent."""

    forecasts: pd.DataFrame
    """The columns are source, forecast_date, variable, period (a quarter), value and note."""
    history: pd.DataFrame
    """The same columns hold what had been published when each of the RBA's rounds was made."""
    curves: pd.DataFrame
    """The columns are curve (futures or forward), curve_date (NaT if the file gives none), period
    (a month), value and place, which is that of the file's --source."""
    notices: tuple[str, ...] = ()


def combine(found: Sequence[OutsideFile]) -> Outside:
    """Merge the tables by value: the later source wins, and within one the newest round's file."""
    notices: list[str] = []
    forecasts = _combine(found, "forecasts", notices)
    history = _combine(found, "history", notices)
    curves = _combine(found, "curves", notices)
    return Outside(forecasts, history, curves, tuple(notices))


def first_prints_in(found: Sequence[OutsideFile]) -> pd.DataFrame:
    """Return each figure from the earliest vintage in any archive, with the columns of history."""
    rows = _combine(found, "first_prints", []).sort_values("forecast_date", kind="stable")
    return rows.drop_duplicates(["variable", "period"])


def read_outside(*paths: Path) -> Outside:
    """Read the forecasts and curves in some files or folders, for use without a warehouse."""
    found = []
    for number, path in enumerate(paths):
        for file in gather_path(path)[0]:
            try:
                tables = read_file(file, ()).outside
            except NoTimeSeries:
                if path.is_file():
                    raise
                continue
            found += [OutsideFile(table, file.sha256, number) for table in tables]
    return combine(found)


def read_curves(file: SourceFile) -> Outside:
    """Read a file that the user says is a market curve, so that plain headings will do."""
    notices: list[str] = []
    try:
        tables = [table for table in read_file(file, ()).outside if table.kind == "curves"]
    except OutsideFault:
        raise
    except NoTimeSeries:
        tables = []
    if not tables:
        for sheet in sheets_of(file.name, file.content):
            tables += read_futures(sheet, notices, expected=True) or []
    outside = combine([OutsideFile(table, file.sha256, 0) for table in tables])
    if outside.curves.empty:
        raise InputError(
            f"{file.name} holds no market curve. Give one row for each contract, under the "
            "headings month,implied_rate, or RBA table F17's forward rates."
        )
    return Outside(outside.forecasts, outside.history, outside.curves, (*notices, *outside.notices))


def _combine(found: Sequence[OutsideFile], kind: OutsideKind, notices: list[str]) -> pd.DataFrame:
    columns = CURVE_COLUMNS if kind == "curves" else FORECAST_COLUMNS
    date = columns[1]
    order = list(columns[: columns.index("value")])
    frames = [
        each.table.rows.assign(file=each.table.file, sha256=each.sha256, place=each.source)
        for each in found
        if each.table.kind == kind and len(each.table.rows)
    ]
    if not frames:
        return _empty(columns)
    rows = pd.concat(frames, ignore_index=True)
    rows[date] = rows[date].astype("datetime64[ns]")
    rows["newest"] = rows.groupby(["place", "file"])[date].transform("max")
    rows["round"] = rows[date]
    if kind != "curves":
        names = rows.sort_values(["place", date], kind="stable")["source"]
        rows["source"] = rows["source"].map(one_spelling(names, notices))
        # The RBA's workbook dates a round by its month alone.
        months = rows[date].dt.to_period("M").dt.start_time
        rows["round"] = rows[date].where(rows["source"] != RBA, months)
    key = ["round" if name == date else name for name in order]
    # Within a source, the RBA's rounded archive only fills in for its finer workbook.
    rows["is_precise"] = kind == "curves" or rows["note"] != ARCHIVE_NOTE
    if kind == "curves":
        rows, key = _without_replaced_curves(rows), [*key, "place"]
    rows = rows.sort_values([*_STANDING, "file"], na_position="first", kind="stable")
    rows = _without_disputes(rows, key, notices).drop_duplicates(key, keep="last")
    place = ["place"] if kind == "curves" else []
    return rows.sort_values(order, ignore_index=True)[[*columns, "file", "sha256", *place]]


def _without_replaced_curves(rows: pd.DataFrame) -> pd.DataFrame:
    """Let a later source replace a day's curve whole. An undated one is known by its file."""
    same = [rows["curve"], rows["curve_date"], rows["file"].where(rows["curve_date"].isna())]
    return rows[rows["place"] == rows.groupby(same, dropna=False)["place"].transform("max")]


def _without_disputes(rows: pd.DataFrame, key: list[str], notices: list[str]) -> pd.DataFrame:
    """Drop, with a notice, the values on which two files of equal standing disagree."""
    equals = list(dict.fromkeys([*key, *_STANDING]))
    disputed = rows.groupby(equals, dropna=False)["value"].transform("nunique") > 1
    if disputed.any():
        files = " and ".join(rows.loc[disputed, "file"].unique())
        count = len(rows[disputed].drop_duplicates(equals))
        notices.append(
            f"Left out {count} values on which {files} disagree, the first for "
            f"{rows.loc[disputed, 'period'].iloc[0]}. Remove one, or give the one that should win "
            "as a later --source."
        )
    return rows[~disputed]


def _empty(columns: Sequence[str]) -> pd.DataFrame:
    frequency = "M" if columns == CURVE_COLUMNS else "Q-DEC"
    types = {columns[1]: "datetime64[ns]", "period": f"period[{frequency}]", "value": "float64"}
    place = ["place"] if columns == CURVE_COLUMNS else []
    return pd.DataFrame(columns=[*columns, "file", "sha256", *place]).astype(types)

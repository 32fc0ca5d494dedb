"""Read what markets expect of the cash rate: futures, and the forward rates of RBA table F17."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise

import pandas as pd

from macro_assets.sources.readers.blocks import find_blocks, is_spelled_period
from macro_assets.sources.readers.columns import DAYS_FOR_A_PERIOD
from macro_assets.sources.readers.numbers import parse_number, read_numbers
from macro_assets.sources.readers.outside import cells
from macro_assets.sources.readers.outside.curve_dates import (
    find_date_column,
    holds_days,
    read_sydney_days,
)
from macro_assets.sources.readers.periods import parse_period, read_periods
from macro_assets.sources.readers.results import CURVE_COLUMNS, OutsideTable
from macro_assets.sources.readers.sheet import (
    HEADER_SEARCH_ROWS,
    Sheet,
    id_key,
    label_of,
    shown,
    text_of,
)
from macro_assets.sources.readers.tidy import require_unsplit_value
from macro_assets.sources.readers.wide import require_no_spill

FUTURES, FORWARD = "futures", "forward"
Entry = tuple[int, pd.Timestamp, int, float]
"""Each is a row, its curve's date, the month as a pandas ordinal, and the rate or price."""

_HEADER_ROWS = 40
_FORWARD_ID = re.compile(r"fzcf([0-9]{1,4})d")
"""The digits are hundredths of a year ahead."""
_LOWEST_PRICE = 70
"""A contract is priced at 100 less the rate, so no price can be mistaken for a rate."""
_FUTURES_RATES = (
    *("impliedrate", "impliedyield", "impliedcashrate", "futuresrate", "cashratefutures"),
    "futures",
)
_SETTLEMENTS = ("settlement", "settlementprice", "previoussettlement", "settle", "lasttrade")
_CONTRACTS = ("contractmonth", "contract", "expirymonth", "expiry", "expirydate")
_HEADINGS = {
    "curve": ("curve",),
    "curve_date": ("curvedate", "quotedate", "scrapedate", "tradedate", "asof", "asat"),
    "period": (*_CONTRACTS, "period", "month", "date"),
    "value": (*_FUTURES_RATES, "cashrate", "rate", "yield", "value", *_SETTLEMENTS, "price"),
}


def has_forward_rates(sheet: Sheet) -> bool:
    top = sheet.rows[:_HEADER_ROWS]
    return any(_FORWARD_ID.fullmatch(label_of(cell)) for row in top for cell in row[:5])


def read_forward_rates(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Read table F17's forward rates, or return None if the sheet has another layout."""
    if not has_forward_rates(sheet):
        return None
    entries = []
    for block in find_blocks(sheet):
        require_no_spill(sheet, block)
        dates = cells.read_dates(sheet, block.rows, block.period_column, notices)
        months = {row: pd.Period(date, "M").ordinal for row, date in dates.items()}
        for column, heading in block.headings.items():
            if match := _FORWARD_ID.fullmatch(id_key(heading)):
                ahead = round(int(match[1]) * 12 / 100)
                rates = cells.read_rates(sheet, block.rows, column, "cash_rate", notices)
                entries += [
                    (row, dates[row], months[row] + ahead, rate) for row, rate in rates.items()
                ]
    return _curves(sheet, FORWARD, entries) if entries else None


def read_dated_futures(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Read futures that have a row for each day's curve, and a column for each contract month."""
    header = next((row for row in range(_HEADER_ROWS) if _is_row_of_months(sheet, row)), None)
    if header is None:
        return None
    rows = [
        row
        for row in range(header + 1, len(sheet.rows))
        if any(parse_number(cell) for cell in sheet.rows[row] if cell != "")
        and sheet.rows[row] != sheet.rows[header]
    ]
    columns = range(max(map(len, sheet.rows)))
    unheaded = [at for at in columns if not parse_period(sheet.cell(header, at))]
    dated = next((at for at in unheaded if holds_days(sheet, rows, at)), None)
    if dated is None:
        return None
    dates = read_sydney_days(sheet, header, rows, dated, notices)
    quoted = [
        at
        for at in columns
        if at != dated
        and (at not in unheaded or any(parse_number(sheet.cell(row, at)) for row in rows))
    ]
    months = _read_months(sheet.across(header), quoted, 0, notices)
    entries = [
        (row, dates[row], month, rate)
        for column, month in months.items()
        for row, rate in _read_futures(sheet, rows, column, notices).items()
    ]
    return _curves(sheet, FUTURES, entries) if _start_at_their_dates(entries) else None


def _start_at_their_dates(entries: list[Entry]) -> bool:
    """Tell curves, which start at their dates, from a table of a statistic's monthly releases."""
    ahead: dict[int, list[int]] = {}
    for row, date, month, _ in entries:
        ahead.setdefault(row, []).append(month - (date.year - 1970) * 12 - date.month + 1)
    like_curves = sum(min(months) <= 1 and max(months) <= 60 for months in ahead.values())
    return like_curves > 0.9 * len(ahead)


def read_futures(
    sheet: Sheet, notices: list[str], *, expected: bool = False
) -> list[OutsideTable] | None:
    """Read a row for each contract. Unless a curve is `expected`, the headings must say it is."""
    for header in range(min(len(sheet.rows), HEADER_SEARCH_ROWS)):
        columns = cells.find_columns(sheet, header, _HEADINGS)
        if {"period", "value"} <= columns.keys():
            break
    else:
        return None
    if not (expected or _says_futures(sheet, header, columns)):
        return None
    cells.require_distinct_headings(sheet, header, columns)
    labels = [label_of(cell) for cell in sheet.rows[header]]
    if "curve_date" not in columns and "date" in labels and labels[columns["period"]] != "date":
        columns["curve_date"] = labels.index("date")
    rows = [
        row
        for row in range(len(sheet.rows))
        if parse_number(sheet.cell(row, columns["value"]))
        or (row > header and parse_period(sheet.cell(row, columns["period"])))
    ]
    for row in rows:
        require_unsplit_value(sheet, labels, columns["value"], row)
    months = _read_months(sheet, rows, columns["period"], notices)
    dated = columns.get("curve_date")
    if dated is None or not any(text_of(sheet.cell(row, dated)) for row in rows):
        dated = find_date_column(sheet, header, months, columns.values(), notices)
    dates = {} if dated is None else read_sydney_days(sheet, header, rows, dated, notices)
    entries: dict[str, list[Entry]] = {}
    rates = _read_futures(sheet, rows, columns["value"], notices)
    if blank := [row for row in rows if row not in rates]:
        notices.append(f"{sheet.at(blank[0])}: {len(blank)} of the contracts have no rate.")
    for row, rate in rates.items():
        # `macro inspect` writes both kinds of curve in this layout.
        is_forward = "curve" in columns and label_of(sheet.cell(row, columns["curve"])) == FORWARD
        entry = (row, dates.get(row, pd.NaT), months[row], rate)
        entries.setdefault(FORWARD if is_forward else FUTURES, []).append(entry)
    return [table for kind, its in entries.items() for table in _curves(sheet, kind, its)]


def _says_futures(sheet: Sheet, header: int, columns: dict[str, int]) -> bool:
    """Tell whether the headings name futures, since any table may have a month and a rate."""
    period, value = (label_of(sheet.cell(header, columns[role])) for role in ("period", "value"))
    is_of_contracts = period in _CONTRACTS or "curve_date" in columns
    return value in _FUTURES_RATES or (value in ("cashrate", *_SETTLEMENTS) and is_of_contracts)


def _is_row_of_months(sheet: Sheet, row: int) -> bool:
    """Tell whether a row has at least three months, each next to the one before."""
    if row >= len(sheet.rows):
        return False
    headings = islice(filter(is_spelled_period, sheet.rows[row][:_HEADER_ROWS]), 3)
    stamps = [stamp for cell in headings if (stamp := parse_period(cell))]
    if len(stamps) < 3:
        return False
    if _run_on([stamp.month for stamp in stamps]):
        return True
    # 4/01/2022 may yet prove to have its month first.
    return stamps[0].spelling == "either_order" and _run_on([stamp.day for stamp in stamps])


def _run_on(months: list[int]) -> bool:
    return {(after - before) % 12 for before, after in pairwise(months)} in ({1}, {11})


def _read_months(
    sheet: Sheet, rows: Sequence[int], column: int, notices: list[str]
) -> dict[int, int]:
    """Return each row's month, as a pandas ordinal."""
    months = {}
    for row, stamp in zip(rows, read_periods(sheet, rows, column, notices), strict=True):
        if stamp.spelling in ("quarter", "year") or stamp.day not in DAYS_FOR_A_PERIOD:
            raise sheet.fault(
                row,
                f"{shown(sheet.cell(row, column))} is not a contract's month. "
                "Write it like 2026-03.",
            )
        months[row] = (stamp.year - 1970) * 12 + stamp.month - 1
    return months


def _read_futures(
    sheet: Sheet, rows: Sequence[int], column: int, notices: list[str]
) -> dict[int, float]:
    return read_numbers(
        sheet, rows, column, "the curve", None, notices, remarks_allowed=False, plausible=(-2, 102)
    )


def _as_rates(sheet: Sheet, frame: pd.DataFrame) -> pd.Series:
    """Convert the values if most are prices, leaving aside the zeros of untraded contracts."""
    values = frame["value"]
    is_price = values >= _LOWEST_PRICE
    if is_price.any() and is_price[values != 0].mean() >= 0.5:
        for row, month, value in frame.loc[~is_price, ["period", "value"]].itertuples():
            raise sheet.fault(
                row,
                f"the contract for {month} has no price: it is {value:g}, where the others are "
                "100 less the rate. Give its price, or leave the cell empty.",
            )
        values = (100 - values).round(6)
    cells.require_plausible(sheet, values, "cash_rate")
    return values


def _curves(sheet: Sheet, kind: str, entries: list[Entry]) -> list[OutsideTable]:
    frame = pd.DataFrame(entries, columns=["row", "curve_date", "period", "value"]).set_index("row")
    frame["curve"] = kind
    frame["curve_date"] = pd.to_datetime(frame["curve_date"])
    frame["period"] = pd.PeriodIndex.from_ordinals(frame["period"].to_numpy(int), freq="M")
    frame["value"] = _as_rates(sheet, frame)
    expired = frame["period"] < frame["curve_date"].dt.to_period("M") - 1
    if expired.any():
        first = frame[expired].iloc[0]
        raise sheet.fault(
            int(expired.idxmax()),
            f"the contract for {first['period']} had expired by {first['curve_date'].date()}, the "
            "date of its curve. Check that no date or column has moved.",
        )
    frame = cells.without_repeats(sheet, frame, ("curve_date", "period"), "date and month")
    return [OutsideTable("curves", frame[list(CURVE_COLUMNS)], sheet.file)]

"""Read the RBA's cash rate decisions, from its table A2 or as a user types them.

They are dated by day and come at no fixed interval, so they are no series of the catalogue.
"""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.forecasting.variables import PLAUSIBLE
from macro_assets.sources import meetings
from macro_assets.sources.outside import OutsideFile
from macro_assets.sources.readers import FileContents, FileSeries
from macro_assets.sources.readers.results import OutsideFault, OutsideTable
from macro_assets.sources.readers.sheet import DECISIONS_ID

DAILY_TARGET_ID = "FIRMMCRTD"
"""Table F1 has the target on each business day, and so shows a hold, which table A2 does not."""
__all__ = [
    "DAILY_TARGET_ID",
    "DECISIONS_ID",
    "decision_rows",
    "decisions_in",
    "with_decisions_apart",
]


def with_decisions_apart(reading: FileContents) -> FileContents:
    ids = (DECISIONS_ID, DAILY_TARGET_ID)
    found = [each for each in reading.series if each.series_id in ids and len(each.values)]
    others = tuple(each for each in reading.series if each.series_id not in ids)
    return replace(reading, series=others, outside=(*reading.outside, *map(_table, found)))


def _decided(daily: pd.DataFrame) -> pd.DataFrame:
    """Keep each change of the daily target, and the first day on record after each meeting."""
    days = [meetings.takes_effect(each) for each in meetings.MEETINGS]
    calendar = pd.Series(days, days).reindex(daily["date"], method="ffill")
    since = pd.Series(calendar.to_numpy(), daily.index).where(daily["date"].map(meetings.is_listed))
    follows_meeting = since.notna() & ~since.duplicated()
    is_change = daily["value"].diff().fillna(0) != 0
    dated = daily.assign(date=since.where(follows_meeting, daily["date"]))
    return dated[follows_meeting | is_change].reset_index(drop=True)


def _table(found: FileSeries) -> OutsideTable:
    (low, high), rates = PLAUSIBLE["cash_rate"], found.values
    places = [found.places.get(period, found.file) for period in rates.index]
    # The publisher's table is optional, but what a user typed was meant to be used.
    fault = InputError if found.typed else OutsideFault
    if rates.index.freqstr != "D":
        raise fault(
            f"{places[0]}: {found.series_id} needs the day on which each decision took effect, "
            "such as 2026-02-04. For a whole month, give FIRMMCRT."
        )
    if len(odd := rates[~rates.between(low, high)]):
        raise fault(
            f"{found.places.get(odd.index[0], found.file)}: {found.series_id} is {odd.iloc[0]:g} "
            f"on {odd.index[0]}. Give the new cash rate target in per cent, such as 3.85."
        )
    # People date a decision by its announcement as often as by its first day in force.
    is_daily = found.series_id == DAILY_TARGET_ID
    days = [
        meetings.takes_effect(day)
        if found.typed and not is_daily and day in meetings.MEETINGS
        else day
        for day in rates.index.to_timestamp()
    ]
    rows = pd.DataFrame({"date": days, "value": rates.to_numpy(), "place": places})
    return OutsideTable("decisions", _decided(rows) if is_daily else rows, found.file, found.typed)


def decision_rows(found: Sequence[OutsideFile]) -> pd.DataFrame:
    """List every decision in the order given, as date, value, place, typed and source."""
    tables = [
        each.table.rows.assign(typed=each.table.typed, source=each.source)
        for each in found
        if each.table.kind == "decisions"
    ]
    types = {"date": "datetime64[ns]", "value": float, "place": str, "typed": bool, "source": int}
    rows = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=list(types))
    return rows.astype(types)


def decisions_in(found: Sequence[OutsideFile]) -> pd.Series:
    """Return each target by the day on which it took effect. The later source wins a day."""
    rows = decision_rows(found).drop_duplicates("date", keep="last")
    return rows.set_index("date")["value"].sort_index()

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

__all__ = ["DECISIONS_ID", "decision_rows", "decisions_in", "with_decisions_apart"]


def with_decisions_apart(reading: FileContents) -> FileContents:
    found = [each for each in reading.series if each.series_id == DECISIONS_ID and len(each.values)]
    others = tuple(each for each in reading.series if each.series_id != DECISIONS_ID)
    return replace(reading, series=others, outside=(*reading.outside, *map(_table, found)))


def _table(found: FileSeries) -> OutsideTable:
    (low, high), rates = PLAUSIBLE["cash_rate"], found.values
    places = [found.places.get(period, found.file) for period in rates.index]
    # The publisher's table is optional, but what a user typed was meant to be used.
    fault = InputError if found.typed else OutsideFault
    if rates.index.freqstr != "D":
        raise fault(
            f"{places[0]}: {DECISIONS_ID} needs the day on which each decision took effect, such "
            "as 2026-02-04. For a whole month, give FIRMMCRT."
        )
    if len(odd := rates[~rates.between(low, high)]):
        raise fault(
            f"{found.places.get(odd.index[0], found.file)}: {DECISIONS_ID} is {odd.iloc[0]:g} on "
            f"{odd.index[0]}. Give the new cash rate target in per cent, such as 3.85."
        )
    # People date a decision by its announcement as often as by its first day in force.
    days = [
        meetings.takes_effect(day) if found.typed and day in meetings.MEETINGS else day
        for day in rates.index.to_timestamp()
    ]
    rows = pd.DataFrame({"date": days, "value": rates.to_numpy(), "place": places})
    return OutsideTable("decisions", rows, found.file, found.typed)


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

"""Read the RBA's cash rate decisions, from its table A2 or as a user types them.

They are dated by day and come at no fixed interval, so they are no series of the catalogue.
"""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from macro_assets.sources.outside import OutsideFile
from macro_assets.sources.readers import FileContents, FileSeries
from macro_assets.sources.readers.outside.cells import PLAUSIBLE
from macro_assets.sources.readers.results import OutsideFault, OutsideTable

DECISIONS_ID = "ARBAMPCNCRT"


def with_decisions_apart(reading: FileContents) -> FileContents:
    found = [each for each in reading.series if each.series_id == DECISIONS_ID and len(each.values)]
    others = tuple(each for each in reading.series if each.series_id != DECISIONS_ID)
    return replace(reading, series=others, outside=(*reading.outside, *map(_table, found)))


def _table(found: FileSeries) -> OutsideTable:
    (low, high), rates = PLAUSIBLE["cash_rate"], found.values
    if rates.index.freqstr != "D":
        raise OutsideFault(
            f"{found.file}: {DECISIONS_ID} needs the day on which each decision took effect, such "
            "as 2026-02-04. For a whole month, give FIRMMCRT."
        )
    if len(odd := rates[~rates.between(low, high)]):
        raise OutsideFault(
            f"{found.file}: {DECISIONS_ID} is {odd.iloc[0]:g} on {odd.index[0]}. Give the new cash "
            "rate target in per cent, such as 3.85."
        )
    rows = pd.DataFrame({"date": rates.index.to_timestamp(), "value": rates.to_numpy()})
    return OutsideTable("decisions", rows, found.file)


def decisions_in(found: Sequence[OutsideFile]) -> pd.Series:
    """Return each target by the day on which it took effect. The later source wins a day."""
    tables = [each.table.rows for each in found if each.table.kind == "decisions"]
    if not tables:
        return pd.Series(index=pd.DatetimeIndex([]), dtype=float)
    rows = pd.concat(tables).drop_duplicates("date", keep="last")
    return rows.set_index("date")["value"].sort_index()

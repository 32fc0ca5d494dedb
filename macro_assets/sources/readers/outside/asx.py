"""The ASX's Rate Tracker serves its curve as JSON, under the name `yield_curve.csv`."""

import json

from macro_assets.sources.readers.results import OutsideFault
from macro_assets.sources.readers.sheet import Row, Sheet


class _Contracts(Sheet):
    def at(self, row: int) -> str:
        return f"{self.place}, contract {row}"


def is_asx_curve(opening: str) -> bool:
    keys = ('"Crnt_Stlmnt_Dt"', '"Expiry_Month"')
    return opening.startswith("{") and any(key in opening for key in keys)


def asx_sheet(name: str, text: str) -> Sheet:
    """Lay the curve out as a table with a row for each contract."""
    try:
        curve = json.loads(text)
        rows: list[Row] = [
            [curve["Crnt_Stlmnt_Dt"], each["Expiry_Month"], each["Implied_Yield"]]
            for each in curve["months"]
        ]
    except (ValueError, KeyError, TypeError, RecursionError):
        rows = []
    if not rows:
        raise OutsideFault(
            f"{name} is the ASX's curve, but is cut short or lacks its date or its contracts. Save "
            "it again, or type the curve under the headings curve_date,month,implied_rate."
        )
    return _Contracts(name, "", [["curve_date", "month", "implied_rate"], *rows])

"""The ABS's yearly workbook of CPI weights lists groups, sub-groups and classes side by side."""

import re

import pandas as pd

from macro_assets.sources.cpi_class_ids import CLASSES
from macro_assets.sources.readers.results import OutsideTable
from macro_assets.sources.readers.sheet import Sheet, label_of, shown, text_of

_TITLE = re.compile(r"CPI weights, (\w+)(?: quarter)? (\d{4}), Weighted average of eight", re.I)
_MONTHS = {f"{pd.Timestamp(2000, month, 1):%B}".lower(): month for month in range(1, 13)}
_NAME_COLUMN, _WEIGHT_COLUMN = 2, 5
_BY_LABEL = {label_of(name): name for name in CLASSES.values()}
_REMEDY = "Use the workbook as it was published."


def read_cpi_weights(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Return each class's per cent of the basket, or None if the sheet has another layout."""
    titles = (_TITLE.search(text_of(cells[0])) for cells in sheet.rows[:8] if cells)
    if not (title := next(filter(None, titles), None)) or title[1].lower() not in _MONTHS:
        return None
    weights = {}
    for row in range(len(sheet.rows)):
        name, weight = sheet.cell(row, _NAME_COLUMN), sheet.cell(row, _WEIGHT_COLUMN)
        if not label_of(name):
            continue
        if not isinstance(weight, float | int) or weight < 0:
            raise sheet.fault(row, f"{shown(weight)} is not a weight. {_REMEDY}")
        weights[_BY_LABEL.get(label_of(name), text_of(name))] = float(weight)
    if abs((total := sum(weights.values())) - 100) > 1:
        raise sheet.fault(0, f"the classes' weights sum to {total:.1f}, and not 100. {_REMEDY}")
    period = f"{title[2]}-{_MONTHS[title[1].lower()]:02d}"
    rows = pd.DataFrame({"name": list(weights), "period": period, "value": list(weights.values())})
    return [OutsideTable("cpi_weights", rows, sheet.file)]

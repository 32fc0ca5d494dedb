"""The workbook's sheet of cases, with each one's difference from the baseline, and their chart."""

import pandas as pd

from macro_assets.brief.cases import BuiltCase, most_moved
from macro_assets.brief.facts import MODELS_OWN, Facts
from macro_assets.brief.workbook_tables import HEADING_ROWS, LABELS, UNITS, last_days, table_sheet
from macro_assets.report.style import GREY, colour_and_dash
from macro_assets.warehouse.workbook import OutputSheet, SheetChart, SheetLine

_SHEET, _LABEL_COLUMN = "Cases", 1


def case_sheet(own: Facts, cases: list[BuiltCase], title: str) -> tuple[OutputSheet, SheetChart]:
    quarters, names = cases[0].medians["inflation"].index, [*own.variables, *own.details]
    baseline = pd.DataFrame({name: own.central(name) for name in names}).loc[quarters]
    paths = [baseline, *(pd.DataFrame(each.medians)[names].loc[quarters] for each in cases)]
    labels = [MODELS_OWN, *(each.label for each in cases)]
    levels, gaps = pd.concat(paths), pd.concat([each - baseline for each in paths])
    columns = {
        ("Quarter", ""): last_days(levels.index),
        ("Case", ""): [label for label in labels for _ in quarters],
        **{(LABELS[x], UNITS[x]): levels[x] for x in names},
        **{(LABELS[x], "Less the model's own, points"): gaps[x] for x in names},
    }
    name, lines = most_moved(own, cases), []
    column = list(columns).index((LABELS[name], UNITS[name]))
    for place in range(len(labels)):
        first = HEADING_ROWS + place * len(quarters)
        colour = colour_and_dash(place - 1)[0] if place else GREY
        lines.append(SheetLine(_LABEL_COLUMN, column, first, first + len(quarters) - 1, colour))
    heading = f"The cases: {LABELS[name]} ({UNITS[name].lower()})"
    chart = SheetChart(heading, _SHEET, lines, quarters[0].year, quarters[-1].year)
    return table_sheet(_SHEET, title, columns), chart

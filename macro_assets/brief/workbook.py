"""The brief as a workbook. Its figures come from the edition's tables, with every digit."""

from pathlib import Path

import pandas as pd

from macro_assets.brief.cases import built_cases
from macro_assets.brief.commentary import with_own_commentary
from macro_assets.brief.facts import MODELS_OWN
from macro_assets.brief.sheets import story_rows
from macro_assets.brief.story import Story
from macro_assets.brief.workbook_cases import case_sheet
from macro_assets.brief.workbook_tables import (
    ENDS,
    HEADING_ROWS,
    LABELS,
    UNITS,
    detail_sheets,
    last_days,
    table_sheet,
)
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
from macro_assets.report.document import Document
from macro_assets.report.lookup import paths_in
from macro_assets.warehouse.workbook import OutputSheet, Row, SheetChart, SheetLine, write_sheets

_FORECASTS = "Forecasts"
_QUARTERS_OF_HISTORY, _QUARTERS_CHARTED = 40, 14


def write_brief_workbook(
    published: EditionSnapshot, story: Story, document: Document, path: Path
) -> None:
    simulated = "SIMULATED DATA" if published.kind == "simulated" else ""
    names = [simulated, document.title, published.title, story.facts.case_label]
    title, document = ". ".join(filter(None, names)), with_own_commentary(published, document)
    summary = [Row([title], "title"), Row([document.organisation], "subtitle")]
    summary += story_rows(story, document.paragraphs, with_tables=False)
    forecasts, charts = _forecasts(published, story, title)
    rest = [*detail_sheets(published, story, title)]
    if cases := built_cases(published, story.facts):
        sheet, chart = case_sheet(story.facts.own or story.facts, cases, title)
        rest, charts = [sheet, *rest], [*charts, chart]
    sheets = [
        OutputSheet("Summary", summary, label_width=30, logo=document.logo_png()),
        forecasts,
        OutputSheet("Charts", [Row([title], "title")], charts=charts),
    ]
    write_sheets([*sheets, *rest], path, simulated)


def _forecasts(
    published: EditionSnapshot, story: Story, title: str
) -> tuple[OutputSheet, list[SheetChart]]:
    facts, own = story.facts, paths_in(edition_rows(published, "edition_forecasts", path="model"))
    quarters = pd.period_range(facts.origin - _QUARTERS_OF_HISTORY, facts.p_in_band.index[-1])
    names = [name for name in VARIABLES if name in facts.forecasts]
    columns = {("Quarter", "Shaded: forecast"): pd.Series(last_days(quarters), quarters)}
    columns |= {(LABELS[x], UNITS[x]): facts.central(x) for x in names}
    columns |= {(LABELS[x], "Model's estimate, per cent"): own[x]["median"] for x in ESTIMATES}
    columns["Chance that inflation is 2–3%", "Per cent"] = 100 * facts.p_in_band
    for name in facts.variables:
        last = facts.history[name].tail(1)  # so that each band opens from the last figure
        for end, words in ENDS.items():
            columns[LABELS[name], words] = pd.concat([last, facts.forecasts[name][end]])
        if facts.own:
            columns[LABELS[name], MODELS_OWN] = pd.concat(
                [last, facts.own.forecasts[name]["median"]]
            )
    aligned = {key: values.reindex(quarters) for key, values in columns.items()}
    sheet = table_sheet(_FORECASTS, title, aligned, shaded=list(quarters > facts.origin))

    def chart(name: str) -> SheetChart:
        first, now, last = (
            HEADING_ROWS + quarters.get_loc(each)
            for each in (
                facts.origin - _QUARTERS_CHARTED,
                facts.history[name].index[-1],
                quarters[-1],
            )
        )
        place = {unit: at for at, (label, unit) in enumerate(columns) if label == LABELS[name]}
        lines = [
            SheetLine("Actual", place[UNITS[name]], first, now, "#1F2933"),
            SheetLine(
                "House view" if facts.is_house_view else "Forecast",
                place[UNITS[name]],
                now,
                last,
                "#0072B2",
            ),
            *(SheetLine(x, place[x], now, last, "#7FB8D8", True) for x in ("70% low", "70% high")),
        ]
        if facts.own:
            lines.append(SheetLine(MODELS_OWN, place[MODELS_OWN], now, last, "#7B8794", True))
        years = facts.origin - _QUARTERS_CHARTED, quarters[-1]
        return SheetChart(
            f"{LABELS[name]} ({UNITS[name].lower()})",
            _FORECASTS,
            lines,
            years[0].year,
            years[1].year,
        )

    return sheet, [*map(chart, facts.variables)]

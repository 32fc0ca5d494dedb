"""The brief as a workbook. Its figures come from the edition's tables, with every digit."""

from pathlib import Path

import pandas as pd

from macro_assets.brief.problems import cautions
from macro_assets.brief.story import Story
from macro_assets.brief.workbook_tables import (
    ENDS,
    HEADING_ROWS,
    LABELS,
    UNITS,
    detail_sheets,
    last_days,
    table_sheet,
)
from macro_assets.editions.details import MODELS_OWN
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
from macro_assets.report.blocks import Answer
from macro_assets.report.document import Document
from macro_assets.report.lookup import paths_in
from macro_assets.warehouse.workbook import OutputSheet, Row, SheetChart, SheetLine, write_sheets

_FORECASTS = "Forecasts"
_QUARTERS_OF_HISTORY, _QUARTERS_CHARTED = 40, 14


def write_brief_workbook(
    published: EditionSnapshot, story: Story, document: Document, path: Path
) -> None:
    simulated = "SIMULATED DATA" if published.kind == "simulated" else ""
    title = ". ".join(filter(None, [simulated, document.title, published.title]))
    forecasts, charts = _forecasts(published, story, title)
    rest = detail_sheets(published, story.facts, title)
    write_sheets(
        [_summary(published, story, document, title), forecasts, charts, *rest], path, simulated
    )


def _summary(
    published: EditionSnapshot, story: Story, document: Document, title: str
) -> OutputSheet:
    def said(*answers: Answer | None) -> list[Row]:
        return [Row([f"{x.finding} {x.evidence}".strip()], "paragraph") for x in answers if x]

    rows = [Row([title], "title"), Row([document.organisation], "subtitle")]
    rows += [Row([each.text], "warning") for each in cautions(published)]
    rows += [Row([story.verdict.kicker], "paragraph"), Row([story.verdict.text], "subtitle")]
    rows += (
        [Row([" ".join(document.commentary.split())], "paragraph")] if document.commentary else []
    )
    rows += said(*story.answers, story.changed, story.rba_gap)
    rows += [Row([]), Row(["Risks"], "subtitle"), *said(*story.risks)]
    rows += [Row([]), Row(["Our record"], "subtitle"), Row([story.record], "paragraph")]
    return OutputSheet("Summary", rows, label_width=30, logo=document.logo_png())


def _forecasts(
    published: EditionSnapshot, story: Story, title: str
) -> tuple[OutputSheet, OutputSheet]:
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
    title = ". ".join(filter(None, [title, facts.case_label]))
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

    return sheet, OutputSheet(
        "Charts", [Row([title], "title")], charts=[*map(chart, facts.variables)]
    )

"""The brief as a workbook. Its figures come from the edition's tables, with every digit."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd

from macro_assets.forecasting.variables import ESTIMATES, MAIN_VARIABLES, VARIABLES
from macro_assets.report.blocks import Answer
from macro_assets.report.document import Document
from macro_assets.report.lookup import paths_in
from macro_assets.topics.brief.outside_views import source_label
from macro_assets.topics.brief.problems import cautions
from macro_assets.topics.brief.story import Story
from macro_assets.topics.edition.details import MODELS_OWN
from macro_assets.topics.edition.next_releases import MOVED, RELEASE_NAMES
from macro_assets.topics.edition.wording import CAUSES, edition_rows
from macro_assets.warehouse.snapshot import Snapshot
from macro_assets.warehouse.workbook import OutputSheet, Row, SheetChart, SheetLine, write_sheets

_FORECASTS, _OTHERS = "Forecasts", "Other forecasts"
_LABELS = {name: each.label for name, each in VARIABLES.items()} | ESTIMATES
_UNITS = {name: each.measure for name, each in VARIABLES.items()}
_ENDS = {
    "hdi70_low": "70% low",
    "hdi70_high": "70% high",
    "hdi_low": "90% low",
    "hdi_high": "90% high",
}
_QUARTERS_OF_HISTORY, _QUARTERS_CHARTED, _HEADING_ROWS = 40, 14, 3
Columns = Mapping[tuple[str, str], pd.Series]
"""Each is keyed by its heading and its unit."""


def write_brief_workbook(published: Snapshot, story: Story, document: Document, path: Path) -> None:
    simulated = "SIMULATED DATA" if published.kind == "simulated" else ""
    title = ". ".join(filter(None, [simulated, document.title, published.edition_title]))
    forecasts, charts = _forecasts(published, story, title)
    rest = (each for each in _details(published, story, title) if len(each.rows) > _HEADING_ROWS)
    write_sheets(
        [_summary(published, story, document, title), forecasts, charts, *rest], path, simulated
    )


def _summary(published: Snapshot, story: Story, document: Document, title: str) -> OutputSheet:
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


def _sheet(
    name: str, title: str, columns: Columns, label_width: int = 12, shaded: Sequence[bool] = ()
) -> OutputSheet:
    headings, units = zip(*columns, strict=True)
    body = pd.concat(columns.values(), axis=1).astype(object).to_numpy().tolist()
    looks = ["forecast" if each else "body" for each in shaded] or ["body"] * len(body)
    rows = [Row([f"{name}. {title}"], "title"), Row(headings, "heading"), Row(units, "quiet")]
    return OutputSheet(name, [*rows, *map(Row, body, looks)], 2, label_width, _HEADING_ROWS)


def _ends(periods: pd.Index | pd.Series) -> list[object]:
    return [pd.Period(each).end_time.date() for each in periods]


def _forecasts(published: Snapshot, story: Story, title: str) -> tuple[OutputSheet, OutputSheet]:
    facts, own = story.facts, paths_in(edition_rows(published, "edition_forecasts", path="model"))
    quarters = pd.period_range(facts.origin - _QUARTERS_OF_HISTORY, facts.p_in_band.index[-1])
    names = [name for name in VARIABLES if name in facts.forecasts]
    columns = {("Quarter", "Shaded: forecast"): pd.Series(_ends(quarters), quarters)}
    columns |= {(_LABELS[x], _UNITS[x]): facts.central(x) for x in names}
    columns |= {(_LABELS[x], "Model's estimate, per cent"): own[x]["median"] for x in ESTIMATES}
    columns["Chance that inflation is 2–3%", "Per cent"] = 100 * facts.p_in_band
    for name in facts.variables:
        last = facts.history[name].tail(1)  # so that each band opens from the last figure
        for end, words in _ENDS.items():
            columns[_LABELS[name], words] = pd.concat([last, facts.forecasts[name][end]])
        if facts.own:
            columns[_LABELS[name], MODELS_OWN] = pd.concat(
                [last, facts.own.forecasts[name]["median"]]
            )
    aligned = {key: values.reindex(quarters) for key, values in columns.items()}
    title = ". ".join(filter(None, [title, facts.case_label]))
    sheet = _sheet(_FORECASTS, title, aligned, shaded=list(quarters > facts.origin))

    def chart(name: str) -> SheetChart:
        first, now, last = (
            _HEADING_ROWS + quarters.get_loc(each)
            for each in (
                facts.origin - _QUARTERS_CHARTED,
                facts.history[name].index[-1],
                quarters[-1],
            )
        )
        place = {unit: at for at, (label, unit) in enumerate(columns) if label == _LABELS[name]}
        lines = [
            SheetLine("Actual", place[_UNITS[name]], first, now, "#1F2933"),
            SheetLine(
                "House view" if facts.is_house_view else "Forecast",
                place[_UNITS[name]],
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
            f"{_LABELS[name]} ({_UNITS[name].lower()})",
            _FORECASTS,
            lines,
            years[0].year,
            years[1].year,
        )

    return sheet, OutputSheet(
        "Charts", [Row([title], "title")], charts=[*map(chart, facts.variables)]
    )


def _by_variable(
    rows: pd.DataFrame, index: list[str], values: str, unit: str = ""
) -> tuple[pd.DataFrame, Columns]:
    """Return the keys of each row, and a column for each variable."""
    wide = rows.pivot(index=index, columns="variable", values=values).reset_index()
    names = (name for name in _LABELS if name in wide)
    return wide, {(_LABELS[x], unit or _UNITS.get(x, "Per cent")): wide[x] for x in names}


def _details(published: Snapshot, story: Story, title: str) -> Iterator[OutputSheet]:
    def read(table: str) -> pd.DataFrame:
        return edition_rows(published, table)

    def quarter(rows: pd.DataFrame) -> Columns:
        return {("Quarter", ""): pd.Series(_ends(rows["period"]), dtype=object)}

    years = read("edition_years")
    years = years[years["year"] >= str(story.facts.origin.year - 1)]
    keys, figures = _by_variable(
        years, ["basis", "year"], "average", "Model's year average, per cent"
    )
    starts = keys["year"].str[:4].astype(int) + (keys["basis"] == "financial")
    ends = [
        f"{year}Q{4 if x == 'calendar' else 2}"
        for year, x in zip(starts, keys["basis"], strict=True)
    ]
    labels = {
        ("Year", ""): keys["basis"].str.capitalize(),
        ("Ending", ""): pd.Series(_ends(pd.Index(ends))),
    }
    yield _sheet("Year averages", title, {**labels, **figures})

    if len(cases := read("edition_case_forecasts").merge(read("edition_cases"))):
        own = (
            read("edition_forecasts")
            .query("path == 'model'")
            .assign(label=MODELS_OWN, case_name="")
        )
        own = own.merge(cases[["variable", "period"]].drop_duplicates())
        both = pd.concat([own, cases]).query(
            "variable in @MAIN_VARIABLES", local_dict={"MAIN_VARIABLES": list(MAIN_VARIABLES)}
        )
        keys, figures = _by_variable(both, ["case_name", "label", "period"], "median")
        yield _sheet("Cases", title, {("Case", ""): keys["label"], **quarter(keys), **figures}, 30)

    views = read("edition_outside_forecasts")
    views = views.assign(forecast_date=views.groupby("source")["forecast_date"].transform("max"))
    keys, figures = _by_variable(views, ["source", "forecast_date", "period"], "value")
    labels = {
        ("Forecaster", ""): keys["source"].map(source_label),
        ("Made", ""): keys["forecast_date"],
    }
    yield _sheet(_OTHERS, title, {**labels, **quarter(keys), **figures}, 30)

    if len(
        changes := read("edition_changes").query(
            "period == @at", local_dict={"at": str(story.facts.focus)}
        )
    ):
        wide = changes.pivot(index="cause", columns="variable", values="change")
        order = (
            wide[wide.columns.intersection(list(MAIN_VARIABLES))]
            .abs()
            .max(axis=1)
            .sort_values(ascending=False)
            .index
        )
        newest = changes.groupby("cause").first().loc[order]
        columns = {
            ("Cause", ""): order.to_series().replace(CAUSES),
            ("For", ""): newest["reference_period"].map(
                lambda x: _ends(pd.Index([x]))[0], "ignore"
            ),
            ("Measure", ""): newest["measure"],
            ("Expected", ""): newest["expected"],
            ("Came", ""): newest["actual"],
        }
        unit = f"Points, {story.facts.focus.strftime('%b %Y')}"
        columns |= {
            (_LABELS[x], unit): wide[x].loc[order]
            for x in (*MAIN_VARIABLES, *ESTIMATES)
            if x in wide
        }
        yield _sheet("What changed", title, columns, 24)

    coming = read("next_releases").sort_values(["due", "release", "variable"], ignore_index=True)
    effect = f"Effect of a usual surprise, points, {story.facts.focus.strftime('%b %Y')}"
    columns = {
        ("Release", ""): coming["release"].map(RELEASE_NAMES),
        ("Figure", ""): coming["variable"].map(_LABELS),
        ("For", ""): pd.Series(_ends(coming["reference_period"]), dtype=object),
        ("Due", ""): coming["due"],
        ("Date is", ""): coming["due_is_estimated"].map({True: "usual day", False: "listed"}),
        ("Ours", "Per cent"): coming["median"],
        **{(_ENDS[end], "Per cent"): coming[end] for end in ("hdi70_low", "hdi70_high")},
        **{(_LABELS[name], effect): coming[f"{name}_effect"] for name in MOVED},
    }
    yield _sheet("Next releases", title, columns, 20)

    meetings = read("edition_meetings")
    columns = {
        ("Meeting", ""): meetings["meeting"],
        ("Priced after it", "Per cent"): meetings["rate_after"],
        ("Chance of a rise", "Per cent"): 100 * meetings["p_rise"],
        ("Chance of a cut", "Per cent"): 100 * meetings["p_cut"],
    }
    yield _sheet("RBA meetings", title, columns, 14)

    classes = read("edition_cpi_classes").sort_values(
        "contribution", ascending=False, ignore_index=True
    )
    columns = {
        ("Class", ""): classes["name"],
        **quarter(classes),
        ("Weight", "Per cent of the basket"): classes["weight"],
        ("Change", "Per cent in the quarter"): classes["change"],
        ("Part of the trimmed mean", "Points"): classes["contribution"],
        ("Trimmed away", ""): classes["trimmed"],
    }
    yield _sheet("CPI classes", title, columns, 50)

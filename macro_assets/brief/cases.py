"""The cases beside their baseline, which is the model's own forecast: each is built on that."""

from dataclasses import dataclass

import pandas as pd

from macro_assets.brief.facts import COMPARED, MODELS_OWN, Facts
from macro_assets.brief.outside_views import medians_in
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.blocks import Table
from macro_assets.report.charts import INFLATION_TARGET, Chart, Layer, Line
from macro_assets.report.style import BLUE, GREY, INK, colour_and_dash
from macro_assets.report.wording import number, short_quarter

_QUARTERS_OF_HISTORY = 9


@dataclass(frozen=True)
class BuiltCase:
    label: str
    description: str
    is_house_view: bool
    medians: dict[str, pd.Series]


def built_cases(published: EditionSnapshot, facts: Facts) -> list[BuiltCase]:
    """Return each case that has a forecast, with the house view first, and any that leads."""
    rows = edition_rows(published, "edition_case_forecasts")
    listing = edition_rows(published, "edition_cases")
    listing = listing.sort_values("is_house_view", ascending=False, kind="stable")
    found = {
        case["case_name"]: (case, rows[rows["case_name"] == case["case_name"]])
        for _, case in listing.iterrows()
    }
    if facts.case is not None:
        found[facts.case["case_name"]] = facts.case, facts.case_forecast
    return [
        BuiltCase(
            f"{case['label']} (house view)" if case["is_house_view"] else case["label"],
            case["description"],
            case["is_house_view"],
            medians_in(own),
        )
        for case, own in found.values()
        if len(own)
    ]


def most_moved(own: Facts, cases: list[BuiltCase]) -> str:
    """Return the outcome that the cases move furthest, for the width of the model's band."""

    def reach(name: str) -> float:
        rows = own.forecasts[name]
        gaps = ((each.medians[name] - rows["median"]).abs().max() for each in cases)
        return float(max(gaps) / (rows["hdi70_high"] - rows["hdi70_low"]).mean())

    return max((name for name in COMPARED if name != "cash_rate"), key=reach)


def case_chart(own: Facts, cases: list[BuiltCase]) -> Chart:
    declared, end = VARIABLES[name := most_moved(own, cases)], own.tabled[-1]
    history = own.history[name].tail(_QUARTERS_OF_HISTORY)
    baseline = own.central(name).loc[history.index[-1] : end]
    layers: list[Layer] = [Line("Actual", history, INK), Line("Model's own", baseline, GREY)]
    for place, case in enumerate(cases, start=1):
        look = (BLUE, "solid") if case.is_house_view else colour_and_dash(place)
        values = case.medians[name].combine_first(baseline).loc[baseline.index]
        layers.append(Line(case.label, values, *look))
    return Chart(
        "cases",
        f"The cases: {COMPARED[name]}",
        declared.measure,
        [*layers, INFLATION_TARGET] if name == "inflation" else layers,
        width="half",
        height=280,
        assets=own.assets,
    )


def case_table(own: Facts, cases: list[BuiltCase]) -> Table:
    columns = [(name, quarter) for name in COMPARED for quarter in own.quoted]
    views = [(MODELS_OWN, {name: own.central(name) for name in COMPARED})]
    views += [(case.label, case.medians) for case in cases]
    return Table(
        "The cases",
        ["Per cent", *(short_quarter(quarter) for _, quarter in columns)],
        [
            [label, *(number(medians[x][at], VARIABLES[x].decimals) for x, at in columns)]
            for label, medians in views
        ],
        " ".join(f"{each.label}: {each.description}." for each in cases),
        groups=[("", 1), *((VARIABLES[name].short_label, 2) for name in COMPARED)],
    )

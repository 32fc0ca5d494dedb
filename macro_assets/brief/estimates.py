"""The appendix's account of the outlook in the vintage: its peers, neutral rate and responses."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.brief.facts import Facts, vintage_facts
from macro_assets.brief.outside_views import LABELS, economists_estimates, medians_in
from macro_assets.brief.position import TARGETING_BEGAN
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.report.blocks import Block, Heading, Section, Table
from macro_assets.report.charts import Chart, Layer, Line, estimate
from macro_assets.report.lookup import as_read, marked, path, paths_in
from macro_assets.report.style import INK, VERMILION, colour_and_dash
from macro_assets.report.wording import MISSING, number, quarter_name, short_quarter, with_interval
from macro_assets.topics.model_labels import by_fit
from macro_assets.warehouse.snapshot import Snapshot

_ASSUMPTIONS = {
    "published": "Outlook",
    "without_bond_yield": "Without the bond yield",
    "half_steps": "Steps half as large",
    "double_steps": "Steps twice as large",
}
_SHOCKS = {
    "cash_rate": "Cash rate +100bp",
    "exchange_rate": "Dollar −10%",
    "oil": "Oil +10%",
    "terms_of_trade": "Terms of trade +10%",
}
_RESPONSES = {"inflation": "inflation", "unemployment": "unemployment", "gdp": "GDP"}


def _build(vintage: Snapshot) -> Iterator[Block]:
    published = EditionSnapshot.of(vintage)
    if len(path(published, "outlook", "nairu")):
        yield from ranges(published)
        yield Heading("How sure is the neutral rate?")
        yield from _neutral_rate(published)
        yield from _responses(published)


def ranges(published: EditionSnapshot) -> list[Table]:
    facts = vintage_facts(published)
    return [*([_forecast_range(published, facts)] if facts else []), estimate_range(published)]


def _forecast_range(published: EditionSnapshot, facts: Facts) -> Table:
    rows = published.rows("forecasts", path="model")
    models = sorted(by_fit(published, rows), key=lambda each: each[0].model != facts.model)
    columns = [(name, quarter) for name in facts.variables for quarter in facts.year_ends]
    cells = []
    for fit, own in models:
        medians = medians_in(own)
        figures = (
            number(medians[x].get(at) if x in medians else None, facts.variables[x].decimals)
            for x, at in columns
        )
        cells.append([marked(LABELS.get(fit.label, fit.label), own), *figures])
    return Table(
        f"The models' forecasts, on data to the {quarter_name(published.vintage)}",
        ["Per cent", *(short_quarter(quarter) for _, quarter in columns)],
        cells,
        "They have seen no later release, so quote the edition.",
        groups=[
            ("", 1),
            *((x.short_label, len(facts.year_ends)) for x in facts.variables.values()),
        ],
        minor=range(1, len(models)),
    )


def _range(values: pd.Series) -> str:
    return " to ".join(dict.fromkeys([number(values.min(), 1), number(values.max(), 1)]))


def estimate_range(published: EditionSnapshot) -> Table:
    """Tabulate each model's newest estimates, which are a quarter older if it waits for data."""
    cells, shown = [], dict[str, pd.DataFrame]()
    for each in published.with_earlier():
        rows = each.rows("estimates", period=each.vintage)
        rows = rows[rows["variable"].isin(list(ESTIMATES)) & ~rows["model"].isin(list(shown))]
        for fit, own in by_fit(each, rows):
            found = {row["variable"]: with_interval(row, 1) for _, row in own.iterrows()}
            label, shown[fit.model] = marked(LABELS.get(fit.label, fit.label), own), own
            when = short_quarter(each.vintage)
            cells.append([label, when, *(found.get(name, MISSING) for name in ESTIMATES)])
    refits = published.rows("neutral_rate_sensitivity", period=published.vintage).query("not stale")
    medians = pd.concat([*shown.values(), refits.assign(variable="neutral_rate")])
    spreads = [_range(medians.loc[medians["variable"] == name, "median"]) for name in ESTIMATES]
    note = "Medians and 90% intervals. The other models are cross-checks on the outlook model."
    if len(refits):
        note += " The neutral rate's range is across refits with other assumptions."
    cells.append(["Range of medians", "", *spreads])
    if len(theirs := economists_estimates(published)):
        figures = (number(theirs["value"].get(name), 1) for name in ESTIMATES)
        cells.append(["Market economists", f"{theirs['forecast_date'].max():%b %Y}", *figures])
        note += " The economists' neutral rate is their nominal one, less 2.5."
        if quarter := theirs["period"].get("output_gap"):
            note += f" Their output gap is for the {quarter_name(quarter)}."
    return Table("The models' estimates", ["Per cent", "As at", *ESTIMATES.values()], cells, note)


def _neutral_rate(published: EditionSnapshot) -> Iterator[Block]:
    ours = path(published, "outlook", "neutral_rate")
    refits = paths_in(published.rows("neutral_rate_sensitivity"), "assumption") | {
        "published": ours
    }
    views = {label: refits[name] for name, label in _ASSUMPTIONS.items() if name in refits}
    real = as_read(published, "outlook", "cash_rate") - as_read(published, "outlook", "anchor")
    layers: list[Layer] = [*estimate("Outlook", ours), Line("Real cash rate", real, INK, width=1)]
    for place, (label, rows) in enumerate(list(views.items())[1:], start=1):
        layers.append(Line(label, rows["median"], *colour_and_dash(place), width=1.5))
    yield (
        "The neutral rate is identified mainly by where the bond yield and the cash rate settle, "
        "and only weakly by the effect of interest rates on demand. Its interval takes the size of "
        "its steps as known, so the range across the refits below is the better guide."
    )
    yield Chart(
        "outlook_neutral_rate",
        "The real neutral rate",
        "Per cent a year, less the inflation anchor",
        layers,
        height=320,
        since=TARGETING_BEGAN,
        overlay="neutral_rate",
    )
    views["Potential growth in the outlook"] = path(published, "outlook", "potential_growth")
    views["The DSGE's short-run natural rate"] = path(published, "dsge", "natural_rate")
    quarter = ours.index[-1]
    rows = [[k, with_interval(x.loc[quarter], 1)] for k, x in views.items() if quarter in x.index]
    if quarter in (smoothed := published.series("r_star")).index:
        rows.append(["Smoothed potential growth (r_star)", number(smoothed[quarter], 1)])
    yield Table(f"The real neutral rate in {quarter}", ["Measure", "Per cent (90% interval)"], rows)


def _responses(published: EditionSnapshot) -> Iterator[Block]:
    rows = published.rows("responses", model="outlook").set_index("horizon")
    checks = published.rows("local_projections").query("not stale").set_index("horizon")

    def chart(shock: str, variable: str) -> Chart:
        ours, theirs = (
            x[(x["shock"] == shock) & (x["variable"] == variable)] for x in (rows, checks)
        )
        layers = estimate("Median", ours)
        if len(theirs):
            layers.append(Line("Local projection", theirs["estimate"], VERMILION, "dot", 1.5))
        return Chart(
            f"response.{shock}.{variable}",
            f"{_SHOCKS[shock]}: {_RESPONSES[variable]}",
            "Per cent" if variable == "gdp" else "Points",
            layers,
            width="third",
            x_title="Quarters after",
            assets=["outlook_forecasts"],
        )

    charts = [chart(x, name) for x in _SHOCKS if x in set(rows["shock"]) for name in _RESPONSES]
    if charts:
        yield Heading("What the cash rate, the dollar, oil and export prices do")
        yield (
            "The cash rate is raised for four quarters, and then follows the model's rule. A local "
            "projection is a regression on 1986 to 2019, which holds the other two shocks still."
        )
        yield from charts


SECTION = Section(
    "estimates",
    "The outlook model beside the others",
    _build,
    assets=("outlook",),
    overlays=("neutral_rate",),
    appendix="Shows how far the answer depends on the model, and what shocks do in ours.",
)

"""Where the economy is, by the outlook: slack, the neutral rate, and what shocks do."""

from collections.abc import Iterator

from macro_assets.report.blocks import Block, Folded, Section, Table
from macro_assets.report.charts import Chart, Layer, Line, estimate
from macro_assets.report.lookup import as_read, path, paths_in
from macro_assets.report.style import INK, VERMILION, colour_and_dash
from macro_assets.report.wording import number, with_interval
from macro_assets.topics.outlook.charts import TARGETING_BEGAN, slack_and_policy_charts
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


def _build(published: Snapshot) -> Iterator[Block]:
    if len(path(published, "outlook", "nairu")):
        yield from slack_and_policy_charts(published)
        yield from _output(published)
        yield Folded("How sure is the neutral rate?", list(_neutral_rate(published)))
        yield from _responses(published)


def _output(published: Snapshot) -> Iterator[Chart]:
    yield Chart(
        "outlook_output_gap",
        "The output gap",
        "Per cent of potential output",
        estimate("Output gap", path(published, "outlook", "output_gap")),
        "Above zero, demand exceeds what the economy can supply.",
        width="half",
        overlay="output_gap",
    )
    yield Chart(
        "outlook_potential_growth",
        "Potential growth",
        "Per cent a year",
        estimate("Potential growth", path(published, "outlook", "potential_growth")),
        "The trend in the growth of potential output.",
        width="half",
        overlay="potential_growth",
    )


def _neutral_rate(published: Snapshot) -> Iterator[Block]:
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


def _responses(published: Snapshot) -> Iterator[Block]:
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
        about = (
            "The cash rate is raised for four quarters, and then follows the model's rule. A local "
            "projection is a regression on 1986 to 2019, which holds the other two shocks still."
        )
        yield Folded("What the cash rate, the dollar, oil and export prices do", [about, *charts])


SECTION = Section(
    "position",
    "Where the economy is",
    _build,
    assets=("outlook",),
    leading=True,
    overlays=("nairu", "output_gap", "potential_growth", "neutral_rate"),
)

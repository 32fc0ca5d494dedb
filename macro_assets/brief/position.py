"""Where the economy is, by the outlook: slack, the neutral rate, and what shocks do."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.report.blocks import Block, Folded, Section, Table
from macro_assets.report.charts import Chart, Layer, Line, estimate
from macro_assets.report.lookup import as_read, path, paths_in
from macro_assets.report.style import INK, VERMILION, colour_and_dash
from macro_assets.report.wording import number, short_quarter, with_interval
from macro_assets.warehouse.snapshot import Snapshot

TARGETING_BEGAN = pd.Period("1993Q1")


def slack_and_policy_charts(
    published: EditionSnapshot,
) -> tuple[Chart, Chart]:
    """Chart the vintage's estimates, or its edition's up to today, as the brief quotes them."""
    estimates = {name: path(published, "outlook", name) for name in ("nairu", "neutral_rate")}
    data = published.model_inputs("outlook")
    if published.edition:
        last = (
            published.rows("editions", edition=str(published.edition))["as_of"]
            .item()
            .to_period("Q")
        )
        rows = published.rows("edition_forecasts", edition=str(published.edition), path="model")
        estimates = paths_in(rows[rows["period"] <= str(last)])
        actual = {
            x: estimates[x].query("status == 'actual'") for x in ("unemployment", "cash_rate")
        }
        anchor = data["anchor"].reindex(estimates["nairu"].index).ffill()
        data = pd.DataFrame({name: x["median"] for name, x in actual.items()} | {"anchor": anchor})
    return (
        _nairu_chart(estimates["nairu"], data["unemployment"].dropna()),
        _cash_rate_chart(estimates["neutral_rate"], data["anchor"], data["cash_rate"].dropna()),
    )


def _nairu_chart(nairu: pd.DataFrame, unemployment: pd.Series) -> Chart:
    return Chart(
        "outlook_nairu",
        "Unemployment and the NAIRU",
        f"Per cent, to {short_quarter(nairu.index[-1])}",
        [
            *estimate("NAIRU", nairu),
            Line("Unemployment, quarterly average", unemployment, INK, width=1.5),
        ],
        "The NAIRU is the unemployment rate that keeps inflation at target.",
        width="half",
        overlay="nairu",
    )


def _cash_rate_chart(real: pd.DataFrame, anchor: pd.Series, cash_rate: pd.Series) -> Chart:
    nominal = real[["median", "hdi_low", "hdi_high"]].add(anchor, axis="index")
    return Chart(
        "outlook_cash_rate",
        "The cash rate and neutral",
        f"Per cent, to {short_quarter(real.index[-1])}",
        [
            *estimate("Neutral cash rate", nominal),
            Line("Cash rate", cash_rate, INK, width=1.5),
        ],
        "Neutral is the real neutral rate plus the inflation anchor.",
        width="half",
        since=TARGETING_BEGAN,
    )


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
        yield from slack_and_policy_charts(published)
        yield from _output(published)
        yield Folded("How sure is the neutral rate?", list(_neutral_rate(published)))
        yield from _responses(published)


def _output(published: EditionSnapshot) -> Iterator[Chart]:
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

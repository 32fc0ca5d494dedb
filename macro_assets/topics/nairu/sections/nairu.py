"""The NAIRU and unemployment, in the full model and beside it."""

from collections.abc import Iterator

from macro_assets.report.blocks import Block, Section, Table
from macro_assets.report.charts import Chart, Layer, Line, estimate
from macro_assets.report.lookup import as_read, marked, path
from macro_assets.report.style import INK, colour_and_dash
from macro_assets.report.wording import (
    above_or_below,
    interval,
    number,
    probability,
    with_interval,
)
from macro_assets.topics.nairu.labels import fit_asset, model_label, nairu_models
from macro_assets.warehouse.snapshot import Snapshot


def _build(published: Snapshot) -> Iterator[Block]:
    models = nairu_models(published)
    if "nairu" in models:
        yield from _full_model(published)
    if models != ["nairu"]:
        yield from _comparison(published, models)


def _full_model(published: Snapshot) -> Iterator[Block]:
    nairu, gap = path(published, "nairu", "nairu"), path(published, "nairu", "unemployment_gap")
    unemployment = as_read(published, "nairu", "unemployment_rate")
    last, quarter = nairu.iloc[-1], nairu.index[-1]
    text = (
        f"The NAIRU was {number(last['median'])}% in {quarter}, with a 90% interval of "
        f"{interval(last)}."
    )
    if quarter - 20 in nairu.index:
        change = last["median"] - nairu.loc[quarter - 20, "median"]
        text += f" That is {above_or_below(change)} its estimate for five years earlier."
    yield (
        f"{text} Unemployment, at {number(unemployment[quarter])}% in the Modellers' Database, was "
        f"{above_or_below(gap['median'].iloc[-1])} the median estimate."
    )
    yield Chart(
        "nairu",
        "The NAIRU and unemployment",
        "Per cent of the labour force",
        [
            *estimate("NAIRU", nairu),
            Line("Unemployment, Modellers' Database", unemployment, INK, width=1.5),
        ],
        note="The NAIRU is the unemployment rate at which inflation stays at its anchor.",
        overlay="nairu",
        assets=["nairu"],
    )
    yield Chart(
        "unemployment_gap",
        "Unemployment less the NAIRU",
        "Percentage points",
        estimate("Unemployment gap", gap),
        note="Below zero, the labour market is tight.",
        height=260,
        overlay="unemployment_gap",
        assets=["nairu"],
    )


def _comparison(published: Snapshot, models: list[str]) -> Iterator[Block]:
    layers: list[Layer] = []
    rows = []
    for position, model in enumerate(models):
        nairu, gap, output, growth = (
            path(published, model, variable)
            for variable in ("nairu", "unemployment_gap", "output_gap", "potential_growth")
        )
        if position == 0:
            layers += estimate(model_label(model), nairu)
        else:
            layers.append(Line(model_label(model), nairu["median"], *colour_and_dash(position)))
        rows.append(
            [
                marked(model_label(model), nairu),
                f"{nairu.index[0]}–{nairu.index[-1]}",
                with_interval(nairu.iloc[-1]),
                probability(gap["p_below_zero"].iloc[-1]),
                with_interval(output.iloc[-1]),
                with_interval(growth.iloc[-1]),
            ]
        )
    yield Chart(
        "nairu_models",
        "The NAIRU in each model",
        "Per cent of the labour force",
        layers,
        note="Medians. The interval is the first model's, and allows for no doubt about its form.",
        assets=[fit_asset(model) for model in models],
    )
    headings = ["Model", "Sample", "NAIRU, %", "Unemployment below it", "Output gap, %"]
    yield Table(
        "Each model at the end of its sample",
        [*headings, "Potential growth, %"],
        rows,
        "Medians, with 90% intervals in brackets.",
    )


SECTION = Section(
    "nairu",
    "The NAIRU model: unemployment",
    _build,
    assets=("nairu", "nairu_core", "variant.*.nairu"),
    overlays=("nairu", "unemployment_gap"),
    appendix="Shows how much the NAIRU depends on the model that estimates it.",
)

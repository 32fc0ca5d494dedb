"""What 100bp does, channel by channel."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.models.scenarios.projection import CHANNELS
from macro_assets.report.blocks import Block, Section, Table
from macro_assets.report.charts import Bars, Chart, Line
from macro_assets.report.style import INK, PALETTE
from macro_assets.report.wording import signed, with_interval, words
from macro_assets.topics.nairu.labels import (
    asset_of,
    by_model,
    fold_unless_full,
    key_for,
    model_label,
)
from macro_assets.topics.nairu.sections.scenarios import VARIABLES
from macro_assets.warehouse.snapshot import Snapshot


def _build(published: Snapshot) -> Iterator[Block]:
    for model, rows in by_model(published.rows("transmission")):
        yield from fold_unless_full(model, rows, _one_model(model, rows))


def _one_model(model: str, rows: pd.DataFrame) -> Iterator[Block]:
    quarter = rows["period"].max()
    end = rows[rows["period"] == quarter].set_index(["variable", "channel"])
    total, inflation = end["median"].xs("total", level="channel"), end.loc["inflation", "median"]
    text = (
        f"By {quarter}, a held rise of 100bp changes annualised inflation by "
        f"{signed(total['inflation'])} points, unemployment by {signed(total['unemployment'])} and "
        f"the output gap by {signed(total['output_gap'])}, against no change."
    )
    if inflation.any():
        largest = inflation.drop("total").abs().idxmax()
        text += (
            f" The {words(largest).lower()} channel does most to inflation, at "
            f"{signed(inflation[largest])} points."
        )
    yield text
    for variable in ("inflation", "unemployment"):
        medians = rows[rows["variable"] == variable].pivot(index="period", columns="channel")
        medians = medians["median"]
        unit = "percentage points, annualised" if variable == "inflation" else "percentage points"
        bars = [
            Bars(words(channel), medians[channel], colour)
            for channel, colour in zip(CHANNELS, PALETTE, strict=False)
        ]
        yield Chart(
            key_for(f"transmission_{variable}", model),
            f"Effect of 100bp on {VARIABLES[variable][0].lower()}",
            f"{model_label(model)}; {unit}",
            [*bars, Line("All four", medians["total"], INK, markers=True)],
            width="half",
            assets=[asset_of(model, "transmission")],
        )
    yield Table(
        f"Effect of 100bp by {quarter}",
        ["Channel", *(f"{title}, points" for title, _ in VARIABLES.values())],
        [
            [words(channel), *(with_interval(end.loc[(name, channel)]) for name in VARIABLES)]
            for channel in (*CHANNELS, "total")
        ],
        "Medians and 90% intervals, with no shocks and one channel open at a time; they need not "
        "sum to the total. The exchange rate channel is a calibration, so its interval is narrow "
        "by construction.",
    )


SECTION = Section(
    "transmission",
    "How policy is transmitted",
    _build,
    ("transmission", "variant.*.transmission"),
    appendix="Splits those scenarios by channel. The size of the exchange rate channel is assumed.",
)

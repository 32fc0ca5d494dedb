"""Where the economy is, in charts that end at the figures that the brief quotes."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.brief.edition import read_facts
from macro_assets.brief.facts import Facts
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.report.blocks import Block, Section
from macro_assets.report.charts import Chart, Line, estimate
from macro_assets.report.lookup import as_read, path, paths_in
from macro_assets.report.style import INK
from macro_assets.report.wording import short_quarter
from macro_assets.warehouse.snapshot import Snapshot

TARGETING_BEGAN = pd.Period("1993Q1")


def _build(vintage: Snapshot) -> Iterator[Block]:
    published = EditionSnapshot.of(vintage)
    if not (facts := read_facts(published)):
        return
    now = facts.position
    if published.edition:
        estimates = paths_in(edition_rows(published, "edition_forecasts", path="model"))
    else:
        estimates = {name: path(published, "outlook", name) for name in ESTIMATES}

    def chart(name: str, title: str, unit: str, note: str, end: pd.Period, *more: Line) -> Chart:
        layers = [*estimate(ESTIMATES[name], estimates[name].loc[:end]), *more]
        unit = f"{unit}, to {short_quarter(end)}"
        return Chart(
            f"outlook_{name}",
            title,
            unit,
            layers,
            note,
            width="half",
            overlay=name,
            assets=facts.assets,
        )

    unemployment = facts.central("unemployment").loc[: now.quarter]
    yield chart(
        "nairu",
        "Unemployment and the NAIRU",
        "Per cent",
        "The model's NAIRU is the unemployment rate that keeps inflation at target.",
        now.quarter,
        Line("Unemployment, quarterly average", unemployment, INK, width=1.5),
    )
    yield _cash_rate_chart(
        facts, estimates["neutral_rate"], as_read(published, "outlook", "anchor")
    )
    yield chart(
        "output_gap",
        "The output gap",
        "Per cent of potential output",
        "The model's estimate. Above zero, demand exceeds what the economy can supply.",
        now.quarter,
    )
    yield chart(
        "potential_growth",
        "Potential growth",
        "Per cent a year",
        "The model's trend in the growth of potential output.",
        facts.origin,
    )


def _cash_rate_chart(facts: Facts, real: pd.DataFrame, anchor: pd.Series) -> Chart:
    today = facts.origin if facts.edition is None else facts.edition["as_of"].to_period("Q")
    real = real.loc[:today, ["median", "hdi_low", "hdi_high"]]
    nominal = real.add(anchor.reindex(real.index).fillna(facts.position.anchor), axis="index")
    rates = facts.history["cash_rate"].loc[: today - 1]
    rates = pd.concat([rates, pd.Series({today: facts.position.cash_rate})])
    return Chart(
        "outlook_cash_rate",
        "The cash rate and neutral",
        f"Per cent, to {short_quarter(today)}",
        [
            *estimate("Neutral cash rate", nominal),
            Line("Cash rate", rates, INK, width=1.5, digits=2),
        ],
        "Neutral is the model's real neutral rate plus the inflation anchor.",
        width="half",
        since=TARGETING_BEGAN,
        assets=facts.assets,
    )


SECTION = Section(
    "position",
    "Where the economy is",
    _build,
    applies=lambda published: read_facts(EditionSnapshot.of(published)) is not None,
    leading=True,
    overlays=("nairu", "output_gap", "potential_growth"),
)

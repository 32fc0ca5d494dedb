"""The NAIRU at a glance: at the end of a run, and in the Dagster UI."""

from collections.abc import Iterator, Mapping

import pandas as pd

from macro_assets.engine.topic import Headline, SummaryLine
from macro_assets.report.charts import Chart, Line, estimate
from macro_assets.report.lookup import path, paths_in
from macro_assets.report.style import INK
from macro_assets.topics.nairu.labels import nairu_models
from macro_assets.topics.nairu.sections.scenarios import fan
from macro_assets.warehouse.snapshot import Snapshot


def summary(published: Snapshot) -> Iterator[SummaryLine]:
    nairu, outlook = path(published, "nairu", "nairu"), path(published, "outlook", "policy_stance")
    if len(nairu) and (outlook.empty or outlook.index[-1] != nairu.index[-1]):
        yield from _nairu_headlines(
            published
        )  # otherwise they stand beside the outlook's, in its table
    for model in nairu_models(published):
        if model != "nairu":
            yield Headline(f"NAIRU in {model}, %", model, "nairu")


def _nairu_headlines(published: Snapshot) -> Iterator[SummaryLine]:
    yield Headline("NAIRU, %", "nairu", "nairu")
    yield Headline("Unemployment less the NAIRU", "nairu", "unemployment_gap")
    yield Headline("Output gap, %", "nairu", "output_gap")
    yield Headline("Potential growth, % a year", "nairu", "potential_growth")
    probability = path(published, "nairu", "unemployment_gap")["p_below_zero"].iloc[-1]
    yield f"Probability that unemployment is below the NAIRU: {probability:.0%}"


def thumbnails(model: str, tables: Mapping[str, pd.DataFrame]) -> Iterator[Chart]:
    if "scenarios" in tables:
        rows = tables["scenarios"]
        yield fan(model, rows["method"].iloc[0], "inflation", rows, pd.Series(dtype=float))
        return
    paths = paths_in(tables["estimates"])
    rate = paths_in(tables["model_inputs"], "name")["unemployment_rate"]["value"]
    layers = [*estimate("NAIRU", paths["nairu"]), Line("Unemployment rate", rate, INK)]
    yield Chart("nairu", "The NAIRU and unemployment", "Per cent", layers)
    layers = estimate("Output gap", paths["output_gap"])
    yield Chart("output_gap", "The output gap", "Per cent of potential output", layers)

"""A summary of the outlook: at the end of a run, and in the Dagster UI."""

from collections.abc import Iterator, Mapping

import pandas as pd

from macro_assets.engine.topic import SummaryLine
from macro_assets.report.blocks import Table
from macro_assets.report.charts import Chart, Line, estimate
from macro_assets.report.lookup import marked, path, paths_in
from macro_assets.report.style import INK
from macro_assets.report.wording import MISSING, probability, with_interval
from macro_assets.warehouse.snapshot import Snapshot

_MODELS = ("outlook", "nairu")
_ROWS = {
    "nairu": "NAIRU, %",
    "unemployment_gap": "Unemployment less the NAIRU",
    "output_gap": "Output gap, %",
    "potential_growth": "Potential growth, % a year",
    "neutral_rate": "Real neutral rate, %",
    "policy_stance": "Cash rate less neutral",
}


def summary(published: Snapshot) -> Iterator[SummaryLine]:
    """Tabulate the newest estimates, beside those of the NAIRU model."""
    stance = path(published, "outlook", "policy_stance")
    if stance.empty:
        return
    quarter = stance.index[-1]

    def cell(model: str, variable: str) -> str:
        rows = path(published, model, variable)
        return with_interval(rows.loc[quarter]) if quarter in rows.index else MISSING

    def below_nairu(model: str) -> str:
        return probability(path(published, model, "unemployment_gap")["p_below_zero"].get(quarter))

    tight = probability(1 - stance["p_below_zero"].iloc[-1])
    other = path(published, "nairu", "nairu")
    rows = [
        ["", marked("Outlook", stance), marked("NAIRU model", other)],
        *([label, cell("outlook", name), cell("nairu", name)] for name, label in _ROWS.items()),
        ["Probability unemployment is below the NAIRU", *map(below_nairu, _MODELS)],
        ["Probability policy is tight", tight, MISSING],
    ]
    note = "Medians and 90% intervals."
    if quarter in other.index:
        note += " Quote the outlook; the NAIRU model is a cross-check."
    else:
        rows = [row[:-1] for row in rows]
    yield Table(f"Where the economy is in {quarter}", rows[0], rows[1:], note)


def thumbnails(_: str, tables: Mapping[str, pd.DataFrame]) -> Iterator[Chart]:
    if "estimates" not in tables:
        return
    paths = paths_in(tables["estimates"])
    rate = paths_in(tables["model_inputs"], "name")["unemployment"]["value"]
    layers = [*estimate("NAIRU", paths["nairu"]), Line("Unemployment rate", rate, INK)]
    yield Chart("nairu", "The NAIRU and unemployment", "Per cent", layers)
    layers = estimate("Neutral rate", paths["neutral_rate"])
    yield Chart("neutral_rate", "The real neutral rate", "Per cent a year", layers)

"""The data that each published fit read."""

import json
from collections.abc import Iterator
from functools import cache

import pandas as pd

from macro_assets.report.blocks import Block, Folded, Section
from macro_assets.report.charts import Chart, Line
from macro_assets.report.lookup import marked, paths_in
from macro_assets.report.wording import counted, number
from macro_assets.topics.model_labels import LabelledModel, by_fit
from macro_assets.warehouse.snapshot import Snapshot

_LEADING = ("trimmed_mean_yy", "inflation_anchor", "ulc_growth", "cash_rate", "r_star", "mfp_trend")
_FORMS = {"_lag1": "Lagged a quarter.", "_annualised": "Annualised."}


def _build(published: Snapshot) -> Iterator[Block]:
    catalog = published.rows("catalog").set_index("name")
    publishers = _publishers(published, catalog)
    shown: dict[str, list[pd.Series]] = {}
    for fit, rows in by_fit(published, published.rows("model_inputs")):
        inputs, charts = paths_in(rows, "name"), {}
        for name, each in inputs.items():
            if not any(each["value"].equals(other) for other in shown.setdefault(name, [])):
                shown[name].append(each["value"])
                charts[name] = _chart(fit, name, each["value"], catalog, publishers)
        if fit.asset == "nairu":
            yield (
                f"The full model read {len(inputs)} series from {rows['period'].min()} to "
                f"{rows['period'].max()}. Each is shown once, as the fit read it, under its name "
                "in the warehouse's model_inputs table."
            )
            yield from (charts.pop(name) for name in _LEADING if name in charts)
        if charts:
            summary = f"{marked(fit.label, rows)}: {counted(len(charts), 'more input')}"
            yield Folded(summary, list(charts.values()))
    if not shown:
        yield "No model is published, so there are no model inputs to show."


def _publishers(published: Snapshot, catalog: pd.DataFrame) -> dict[str, list[str]]:
    """Find the publishers behind each series, by following its inputs back to the sources."""
    inputs = published.rows("results").set_index("asset")["inputs"].map(json.loads)
    sourced = catalog.dropna(subset="series_id")["publisher"]

    @cache
    def behind(name: str) -> frozenset[str]:
        if name in sourced:
            return frozenset([sourced[name]])
        return frozenset().union(*map(behind, inputs.get(name, ())))

    return {name: sorted(behind(name)) for name in catalog.index}


def _chart(
    fit: LabelledModel,
    name: str,
    values: pd.Series,
    catalog: pd.DataFrame,
    behind: dict[str, list[str]],
) -> Chart:
    suffix = next((each for each in _FORMS if name not in behind and name.endswith(each)), "")
    base = name.removesuffix(suffix)
    description, unit = catalog.loc[base, ["description", "unit"]] if base in behind else ("", "")
    unit = "% a year" if suffix == "_annualised" else unit
    latest = f"{number(values.iloc[-1])} in {values.index[-1]}"
    return Chart(
        f"input.{name}.{fit.model}",
        name,
        f"{latest} ({unit})" if unit else latest,
        [Line(name, values.reindex(pd.period_range(values.index[0], values.index[-1])), width=1.4)],
        f"{description} {_FORMS.get(suffix, '')}".strip(),
        "; ".join(behind.get(base, [])) or "own calculations",
        width="third",
        height=170,
        assets=[fit.asset],
    )


SECTION = Section(
    "inputs",
    "Model inputs",
    _build,
    appendix="Each series as the models read it, for spotting a bad number.",
)

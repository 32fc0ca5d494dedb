"""The expectations models' tables, settings and labels."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from macro_assets.engine.topic import Headline, Setting, Topic, Variable
from macro_assets.inference.equations import Model
from macro_assets.inference.overrides import overridden, require_known
from macro_assets.inference.priors import Parameter
from macro_assets.models.expectations import model as expectations
from macro_assets.models.expectations.settings import ExpectationsSettings
from macro_assets.report.charts import INFLATION_TARGET, Chart, estimate
from macro_assets.report.lookup import paths_in
from macro_assets.topics.expectations.section import SECTION
from macro_assets.topics.expectations.steps import STEPS
from macro_assets.warehouse.schema import flag, number, result_table, text

TABLES = (
    result_table(
        "anchoring_signs",
        "Measures that rise as inflation expectations slip upwards, in points",
        text("sign", "The measure", key=True),
        number("last_year", "Its mean over the last four quarters"),
        number("baseline", "Its mean over the ten years before"),
        number("threshold", "Baseline plus one standard deviation; √2 times that for the width"),
        flag("present", "True if the last year is above the threshold"),
    ),
    result_table(
        "expectations_validation",
        "The target model's median against the RBA's series (PIE_RBAQ), where it is supplied",
        text("first_period", "Start of the comparison", key=True),
        text("last_period", "End of the comparison"),
        number("correlation", "Correlation of the two"),
        number("rmse", "Root mean squared difference, points"),
        number("mean_difference", "Ours less the RBA's, points"),
    ),
)


_MODELS = {
    "expectations_target": "Target expectations",
    "expectations_unanchored": "No-target expectations",
    "expectations_short": "Short-run expectations",
    "expectations_market": "Market expectations",
}
_HEADLINES = (
    Headline("Inflation expectations, %", "expectations_target", "expectations"),
    Headline("Expectations, target not imposed, %", "expectations_unanchored", "expectations"),
)


def _on_placeholders(kind: str) -> Model:
    """Build a model on placeholder data, to learn the names of its parameters."""
    quarters = pd.period_range(expectations.START, "2025Q4")
    ones: dict[str, pd.Series] = defaultdict(lambda: pd.Series(1.0, quarters))
    return expectations.build(kind, expectations.input_frame(kind, ones, quarters[-1]))


def _parameters() -> dict[str, Iterable[Parameter]]:
    return {kind: _on_placeholders(kind).parameters.values() for kind, _ in ExpectationsSettings()}


def _check_overrides(settings: Any) -> None:
    for kind, overrides in settings.expectations:
        model = _on_placeholders(kind)
        require_known(model, overrides)
        overridden(model, overrides)


def _thumbnails(model: str, tables: Mapping[str, pd.DataFrame]) -> Iterator[Chart]:
    layers = [*estimate("Median", paths_in(tables["estimates"])["expectations"]), INFLATION_TARGET]
    yield Chart("expectations", _MODELS[model], "Per cent a year", layers)


TOPIC = Topic(
    "expectations",
    steps=STEPS,
    settings={
        "expectations": Setting(
            ExpectationsSettings(), "The four expectations models.", parameters=_parameters
        )
    },
    check_settings=_check_overrides,
    tables=TABLES,
    sections={200: SECTION},
    models=_MODELS,
    reserved=("expectations_.*",),
    variables={"expectations": Variable("Inflation expectations", "% a year")},
    summary=lambda _: _HEADLINES,
    thumbnails=_thumbnails,
)

"""What this topic adds to the platform."""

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
from macro_assets.topics.expectations.tables import TABLES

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

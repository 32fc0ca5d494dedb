"""What this topic adds to the platform."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from macro_assets.engine.topic import Setting, Topic, Variable
from macro_assets.models.dsge.parameters import PARAMETERS, configured
from macro_assets.models.dsge.settings import DsgeSettings
from macro_assets.report.charts import Chart, estimate
from macro_assets.report.lookup import paths_in
from macro_assets.topics.dsge.section import SECTION
from macro_assets.topics.dsge.steps import STEPS
from macro_assets.topics.dsge.tables import TABLES
from macro_assets.topics.variables import OUTPUT


def _check_priors(settings: Any) -> None:
    configured(settings.dsge)


def _thumbnails(_: str, tables: Mapping[str, pd.DataFrame]) -> Iterator[Chart]:
    layers = estimate("Output gap", paths_in(tables["estimates"])["output_gap"])
    yield Chart("output_gap", "The output gap", "Per cent of potential output", layers)


TOPIC = Topic(
    "dsge",
    steps=STEPS,
    settings={
        "dsge": Setting(
            DsgeSettings(), "The New Keynesian model.", parameters=lambda: {"": PARAMETERS}
        )
    },
    check_settings=_check_priors,
    tables=TABLES,
    sections={510: SECTION},
    models={"dsge": "DSGE"},
    reserved=("dsge",),
    variables=OUTPUT | {"natural_rate": Variable("Natural real rate", "% a year")},
    thumbnails=_thumbnails,
)

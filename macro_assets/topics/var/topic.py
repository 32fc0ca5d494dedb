"""What this topic adds to the platform."""

from macro_assets.engine.topic import Setting, Topic
from macro_assets.models.var.settings import VarSettings
from macro_assets.topics.forecast_tables import TABLES, VARIABLES
from macro_assets.topics.var.steps import STEPS

TOPIC = Topic(
    "var",
    steps=STEPS,
    settings={"var": Setting(VarSettings(), "The VAR.")},
    tables=TABLES,
    models={"var": "VAR"},
    variables=VARIABLES,
)

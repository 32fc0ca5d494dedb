"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic, Variable
from macro_assets.topics import forecast_tables
from macro_assets.topics.update import market, steps
from macro_assets.topics.update.tables import TABLES

TOPIC = Topic(
    "update",
    steps=(*market.STEPS, steps.STEP),
    tables=(*forecast_tables.TABLES, *TABLES),
    variables={"gdp_growth_qq": Variable("Quarterly GDP growth", "% a quarter")},
)

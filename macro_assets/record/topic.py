"""What this topic adds to the platform."""

from macro_assets.engine.topic import Setting, Topic
from macro_assets.forecasting.backtest.settings import RecordSettings
from macro_assets.record import inputs
from macro_assets.record.section import SECTION, SHIPPED_SECTION
from macro_assets.record.steps import STEP, check_settings
from macro_assets.record.tables import TABLES, TRACK_FUTURES

TOPIC = Topic(
    "record",
    steps=(*inputs.STEPS, STEP),
    settings={"record": Setting(RecordSettings(), "The track record.")},
    check_settings=check_settings,
    tables=TABLES,
    views=(TRACK_FUTURES,),
    sections={70: SECTION, 71: SHIPPED_SECTION},
)

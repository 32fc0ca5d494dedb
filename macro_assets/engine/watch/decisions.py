"""Look for a new cash rate decision in the RBA's tables A2 and F1."""

from datetime import datetime, timedelta

import pandas as pd

from macro_assets.engine.watch.state import load_decision, save_decision
from macro_assets.sources.calendar.entries import Sighting
from macro_assets.sources.live.client import connect
from macro_assets.sources.live.rba_site import DAILY_RATES, DECISIONS, RbaSite
from macro_assets.sources.live.settings import LiveSettings
from macro_assets.sources.source_contents import read_our_series
from macro_assets.warehouse.layout import Folder

_SECONDS = 8
_BETWEEN_LOOKS, _AFTER_A_FAILURE = timedelta(hours=1), timedelta(hours=6)


def observe_decision(folder: Folder, live: LiveSettings, now: datetime) -> Sighting:
    """Return a sighting that reaches the day of the newest decision, or notes an outage."""
    last = load_decision(folder)
    if last and abs(now - last.looked_at) < (_AFTER_A_FAILURE if last.problem else _BETWEEN_LOOKS):
        return last
    impatient = live.model_copy(update={"retries": 0})
    with connect(impatient, folder.cache / "downloads", _SECONDS) as client:
        hauls = [RbaSite(client, []).outside(each) for each in (DECISIONS, DAILY_RATES)]
    tables = (
        x for haul in hauls for each in haul.tables for x in read_our_series(each.file).outside
    )
    days = [pd.Period(each.rows["date"].max(), "D") for each in tables if each.kind == "decisions"]
    if days:
        seen = Sighting(max(days), now)
    else:
        seen = Sighting(last.reach if last else None, now, hauls[0].outages[0].error.cause)
    save_decision(folder, seen)
    return seen

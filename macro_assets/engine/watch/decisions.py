"""Look for a new cash rate decision in the RBA's table A2."""

from datetime import datetime, timedelta

import pandas as pd

from macro_assets.engine.watch.state import load_decision, save_decision
from macro_assets.sources.calendar.entries import Sighting
from macro_assets.sources.live.client import connect
from macro_assets.sources.live.rba_site import DECISIONS, RbaSite
from macro_assets.sources.live.settings import LiveSettings
from macro_assets.sources.source_contents import read_our_series
from macro_assets.warehouse.layout import Folder

_SECONDS = 8
_BETWEEN_LOOKS, _AFTER_A_FAILURE = timedelta(hours=1), timedelta(hours=6)


def observe_decision(folder: Folder, live: LiveSettings, now: datetime) -> Sighting:
    """Return a sighting that reaches the day of the target's newest change, or notes an outage."""
    last = load_decision(folder)
    if last and abs(now - last.looked_at) < (_AFTER_A_FAILURE if last.problem else _BETWEEN_LOOKS):
        return last
    impatient = live.model_copy(update={"retries": 0})
    with connect(impatient, folder.cache / "downloads", _SECONDS) as client:
        haul = RbaSite(client, []).outside(DECISIONS)
    if haul.outages:
        seen = Sighting(last.reach if last else None, now, haul.outages[0].error.cause)
    else:
        tables = read_our_series(haul.tables[0].file).outside
        day = max(each.rows["date"].max() for each in tables if each.kind == "decisions")
        seen = Sighting(pd.Period(day, "D"), now)
    save_decision(folder, seen)
    return seen

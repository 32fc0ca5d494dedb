"""What has been released since the vintage, against what its update has seen."""

from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from macro_assets.editions.assets import EDITION_ASSET
from macro_assets.editions.edition_status import is_from_published_fits
from macro_assets.engine.watch.state import Watch
from macro_assets.forecasting.update.indicators import INDICATORS
from macro_assets.sources.calendar.coverage import last_whole_quarter
from macro_assets.sources.calendar.entries import Sighting, local_time
from macro_assets.sources.catalog import BY_NAME
from macro_assets.warehouse.manifest import Manifest

_WATCHED = (
    "monthly_unemployment_rate",
    "monthly_trimmed_mean",
    "trimmed_mean_qq",
    "wage_price_index",
    "gdp_volume",
)
_RELEASES = tuple(dict.fromkeys(BY_NAME[name].table.release for name in _WATCHED))


@dataclass(frozen=True)
class Arrival:
    words: str
    is_taken_in: bool


def arrivals(manifest: Manifest, watch: Watch, decision: Sighting | None) -> list[Arrival]:
    """List the newest figure of each series that calls for an update, if after the vintage."""
    vintage, is_current = pd.Period(manifest.vintage), is_from_published_fits(manifest)
    details = manifest.records[EDITION_ASSET].details if is_current else {}
    found = []
    for name in _WATCHED:
        spec = BY_NAME[name]
        seen = watch.sightings.get(spec.table.release)
        if seen is None or seen.reach is None:
            continue
        end = last_whole_quarter(seen.reach) if spec.frequency == "quarterly" else seen.months
        if end is not None and end.asfreq("Q") > vintage:
            held = details.get("ends", {}).get(name, "")
            found.append(Arrival(f"{INDICATORS[name].label} to {end}", held >= str(end)))
    if decision and decision.reach and decision.reach.asfreq("Q") > vintage:
        is_taken_in = details.get("cash_rate_date", "") >= str(decision.reach)
        found.append(Arrival(f"Cash rate decision of {decision.reach}", is_taken_in))
    return found


def has_seen_each_release(watch: Watch) -> bool:
    """Tell whether each release has been looked at, without which nothing is known current."""
    sightings = (watch.sightings.get(release) for release in _RELEASES)
    return all(each is not None and not each.problem for each in sightings)


def describe_next(watch: Watch, now: datetime) -> str:
    coming = [
        each
        for each in watch.calendar.entries
        if each.release in _RELEASES and each.listing == "listed" and each.due > now
    ]
    if not coming:
        return "No date is known for the next release that will move it."
    entry = min(coming, key=lambda each: each.due)
    due = local_time(entry.due)
    return f"Next release: {entry.release.title}, {entry.reference_period}, on {due}."

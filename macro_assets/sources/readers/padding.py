"""Drop the rows that a publisher's file holds as filler, which are not observations."""

from dataclasses import replace

import pandas as pd

from macro_assets.sources.readers.results import FileSeries

# MacroDave/NAIRU repeats the RBA's last value, to fill the sample of its own model.
_LAST_OBSERVED = {"PIE_RBAQ": pd.Period("2019Q1")}


def without_padding(found: FileSeries, notices: list[str]) -> FileSeries:
    """Drop only repeats of the last observation, so that a user may still extend the series."""
    end, values = _LAST_OBSERVED.get(found.series_id), found.values
    if end is None or found.frequency != "quarterly" or end not in values.index:
        return found
    padding = values.index[(values.index > end) & (values == values[end])]
    if padding.empty:
        return found
    notices.append(
        f"{found.file}: {found.series_id} ends in {end}. Its repeats of that value, up to "
        f"{padding[-1]}, are left out."
    )
    return replace(found, values=values.drop(padding))

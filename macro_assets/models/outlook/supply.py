"""Potential growth by source.

    potential growth = population + trend hours per person + trend productivity

The outlook estimates the total. Population is measured, and hours per person follow their ten-year
trend, so productivity is what the total requires of it. The past decade shows how likely that is.
"""

import pandas as pd

from macro_assets.transforms.basics import growth, quarterly_mean

_DECADE = 40
COLUMNS = ["component", "growth", "past_decade"]


def supply_rows(
    potential_growth: float, population: pd.Series, hours: pd.Series, gdp: pd.Series
) -> pd.DataFrame:
    """Return each source's growth in per cent a year, or no rows without a decade of data."""
    people = quarterly_mean(population)
    levels = {"population": people, "hours_per_person": hours / people, "productivity": gdp / hours}
    past = (growth(pd.DataFrame(levels).dropna(), _DECADE) * 4 / _DECADE).tail(1)
    if past.empty:
        return pd.DataFrame(columns=COLUMNS)
    trend = past.iloc[0].copy()
    trend["population"] = growth(people, 4).iloc[-1]
    trend["productivity"] = potential_growth - trend["population"] - trend["hours_per_person"]
    return pd.DataFrame(zip(levels, trend, past.iloc[0], strict=True), columns=COLUMNS)

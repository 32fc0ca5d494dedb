"""What the RBA could have known at its round in the quarter after an origin."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from macro_assets.sources.catalog import BY_NAME, COMMODITIES, CPI, LABOUR_FORCE
from macro_assets.sources.merge import cut
from macro_assets.transforms.registry import with_transforms

_PARTS_OF_GDP = {
    *("consumption_volume", "dwelling_investment", "business_investment", "inventory_change"),
    *("government_consumption", "public_investment", "exports", "imports"),
}


@dataclass(frozen=True)
class KnownData:
    origin: pd.Period
    sources: Mapping[str, pd.Series]
    as_known: bool
    """GDP and unemployment are as they stood at the round, and not cut from later data."""
    futures: pd.Series | None = None
    """This is the cash rate that was priced by the round, by month."""

    @cached_property
    def series(self) -> dict[str, pd.Series]:
        """The sources, with every transform and filter made afresh."""
        return with_transforms(self.sources, self.origin)


def last_known(name: str, origin: pd.Period) -> pd.Period:
    """The CPI, the labour force, surveys and market prices are out within weeks. The rest wait."""
    release = BY_NAME[name].table.release
    prompt = release.publisher == "RBA" or release in (CPI, LABOUR_FORCE, COMMODITIES)
    return origin if prompt else origin - 1


def origin_of(forecast_dates: pd.Series) -> pd.Series:
    return forecast_dates.dt.to_period("Q") - 1


def known_at(
    origin: pd.Period, sources: Mapping[str, pd.Series], history: pd.DataFrame
) -> KnownData:
    """Cut the catalogue's series, and restate them from the rows of `known_history`."""
    known = {name: cut(values, last_known(name, origin)) for name, values in sources.items()}
    of_round = history[origin_of(history["forecast_date"]) == origin].sort_values("forecast_date")

    def as_known(variable: str, last: pd.Period) -> pd.Series:
        rows = of_round[(of_round["variable"] == variable) & (of_round["period"] <= last)]
        return rows.groupby("period")["value"].first()

    growth, rate = as_known("gdp_growth_qq", origin - 1), as_known("unemployment", origin)
    if len(growth):
        revised, known["gdp_volume"] = known["gdp_volume"], _chained(known["gdp_volume"], growth)
        # Otherwise the sum of its parts would give away how GDP was later revised.
        for name in known.keys() & _PARTS_OF_GDP:
            known[name] = (known[name] * known["gdp_volume"] / revised).dropna()
    if len(rate):
        monthly = known["monthly_unemployment_rate"]
        by_month = rate.reindex(monthly.index.asfreq("Q")).set_axis(monthly.index)
        known["monthly_unemployment_rate"] = by_month.fillna(monthly)
        persons = (known["labour_force"] * rate / 100).reindex(known["unemployed"].index)
        known["unemployed"] = persons.fillna(known["unemployed"])
    return KnownData(origin, known, bool(len(growth) and len(rate)))


def _chained(level: pd.Series, growth: pd.Series) -> pd.Series:
    """Grow the first level at the rates that are given, and before those at its own."""
    factors = (1 + growth / 100).reindex(level.index).fillna(level / level.shift())
    factors.iloc[0] = level.iloc[0]
    return factors.cumprod()

"""Cobb-Douglas growth accounting, with no estimation.

MFP growth       = GDP growth − α capital growth − (1 − α) hours growth
potential growth = α × trend capital growth + (1 − α) × trend hours growth + trend MFP growth
output gap       = (GDP / potential − 1) × 100
"""

import numpy as np
import pandas as pd

from macro_assets.transforms.basics import four_quarter_sum, growth, quarterly_mean, unbroken
from macro_assets.transforms.filters import hp_trend

CAPITAL_SHARE = 0.3
OTHER_SHARES = (0.2, 0.25, 0.3, 0.35, 0.4)
RESETS = ("1990Q1", "2000Q1", "2008Q1", "2019Q4")
"""Potential is set equal to GDP in these quarters, as it is in the first."""
_CONTRIBUTIONS = ["gdp_growth", "capital", "hours", "mfp", "potential_growth"]


def account(
    gdp: pd.Series, capital: pd.Series, monthly_hours: pd.Series, share: float = CAPITAL_SHARE
) -> pd.DataFrame:
    """Return growth and contributions to it in per cent a quarter, and the gap in per cent."""
    hours = 3 * quarterly_mean(monthly_hours)
    factors = {"capital": share * growth(capital), "hours": (1 - share) * growth(hours)}
    table = unbroken(pd.DataFrame({"gdp_growth": growth(gdp), **factors}))
    table["mfp"] = table["gdp_growth"] - table["capital"] - table["hours"]
    table["mfp_trend"] = hp_trend(table["mfp"])
    table["potential_growth"] = (
        hp_trend(table["capital"]) + hp_trend(table["hours"]) + table["mfp_trend"]
    )
    is_reset = table.index.isin(pd.PeriodIndex(RESETS, freq="Q")) | (table.index == table.index[0])
    excess = (table["gdp_growth"] - table["potential_growth"]).mask(is_reset, 0.0)
    table["output_gap"] = 100 * np.expm1(excess.groupby(is_reset.cumsum()).cumsum() / 100)
    return table


def headline_paths(table: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the published paths. Growth is year-ended, as in the NAIRU models' estimates."""
    return {
        "mfp_trend": four_quarter_sum(table["mfp_trend"]),
        "potential_growth": four_quarter_sum(table["potential_growth"]),
        "output_gap": table["output_gap"],
    }


def by_decade(table: pd.DataFrame, abs_mfp_growth: pd.Series) -> pd.DataFrame:
    """Return average growth a year, beside the ABS's market-sector MFP for the June years in it."""

    def decade(period: pd.Period) -> str:
        return f"{period.year // 10 * 10}s"

    decades = table[_CONTRIBUTIONS].groupby(decade)
    averages = (4 * decades.mean()).assign(
        quarters=decades.size(), abs_mfp=abs_mfp_growth.groupby(decade).mean()
    )
    return averages.rename_axis("decade").reset_index()


def sensitivity(gdp: pd.Series, capital: pd.Series, monthly_hours: pd.Series) -> pd.DataFrame:
    """Redo the last quarter under other capital shares. Only the split depends on α: the HP
    filter is linear, so the three trends always sum to the trend of GDP growth."""
    rows = []
    for share in OTHER_SHARES:
        table = account(gdp, capital, monthly_hours, share)
        latest = {name: path.iloc[-1] for name, path in headline_paths(table).items()}
        rows.append({"capital_share": share, "mean_mfp": 4 * table["mfp"].mean(), **latest})
    return pd.DataFrame(rows)

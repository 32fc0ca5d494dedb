"""What stood at the time, picked from others' files: first prints, and each origin's futures."""

import pandas as pd

from macro_assets.forecasting.backtest.known_data import origin_of
from macro_assets.forecasting.backtest.scores import HORIZON, RBA
from macro_assets.forecasting.variables import OUTCOMES

_TRIMMED_MEAN = "TM"


def rba_first_prints(history: pd.DataFrame) -> pd.DataFrame:
    """Return each quarter as it stood at the first round to know it, from `known_history`."""
    rows = history[history["variable"].isin(list(OUTCOMES))].sort_values("forecast_date")
    newest = rows.groupby(["variable", "forecast_date"])["period"].transform("max")
    first = rows[rows["period"] == newest].drop_duplicates(["variable", "period"])
    is_our_measure = first["note"].astype(str).str.startswith(_TRIMMED_MEAN)
    return first[is_our_measure | (first["variable"] != "inflation")].assign(source=RBA)


def futures_rows(curves: pd.DataFrame, last_origin: pd.Period) -> pd.DataFrame:
    """Return the rows of `past_futures`.

    An origin's curve is the last of the month after it, by when its CPI and jobs are out.
    """
    rows = curves[(curves["curve"] == "futures") & (curves["curve_date"].dt.month % 3 == 1)]
    rows = rows.assign(origin=origin_of(rows["curve_date"]), quarter=rows["period"].dt.asfreq("Q"))
    rows = rows[rows["curve_date"] == rows.groupby("origin")["curve_date"].transform("max")]
    rows = rows.assign(horizon=rows["quarter"].array.asi8 - rows["origin"].array.asi8)
    ends_a_quarter = rows["period"].dt.month % 3 == 0
    rows = rows[ends_a_quarter & rows["horizon"].between(1, HORIZON)]
    rows = rows.loc[rows["origin"] <= last_origin, ["origin", "horizon", "curve_date", "value"]]
    return rows.astype({"origin": str}).assign(curve_date=rows["curve_date"].dt.date)


def futures_by_origin(rows: pd.DataFrame) -> dict[pd.Period, pd.Series]:
    """Return each origin's curve by month, from the rows of `past_futures`."""
    return {
        pd.Period(origin): pd.Series(
            own["value"].to_numpy(),
            pd.PeriodIndex([(pd.Period(origin) + x).asfreq("M") for x in own["horizon"]]),
        )
        for origin, own in (rows.groupby("origin") if len(rows) else ())
    }

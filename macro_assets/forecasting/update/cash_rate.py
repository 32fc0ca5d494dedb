"""The cash rate since the vintage, from the RBA's monthly averages and its decisions."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class CashRate:
    monthly: pd.Series
    """Averages. A decision stands for the rest of its month."""
    in_force: float
    date: pd.Timestamp
    """When the decision took effect, or else the last day of the month that is averaged."""
    is_decided: bool

    @property
    def may_straddle_a_decision(self) -> bool:
        return not self.is_decided and self.monthly.iloc[-1] != self.monthly.iloc[-2]


def cash_rate_now(averages: pd.Series, decisions: pd.Series) -> CashRate:
    """`decisions` holds each new target by the day on which it took effect, and may be empty."""
    last = averages.index[-1]
    if len(decisions):
        day, rate = decisions.index[-1], float(decisions.iloc[-1])
        month = day.to_period("M")
        if month > last:
            days = pd.bdate_range((last + 1).start_time, month.end_time)
            # Decisions that do not explain the last average lack one, so the average leads in.
            new = decisions[decisions.index > last.end_time]
            usable = decisions if _explains(decisions, averages) else new
            daily = usable.reindex(days, method="ffill").fillna(averages.iloc[-1])
            later = daily.groupby(days.to_period("M")).mean()
            return CashRate(pd.concat([averages, later]), rate, day, True)
        if month == last or _explains(decisions, averages):
            return CashRate(averages, rate, day, True)
    return CashRate(averages, float(averages.iloc[-1]), last.end_time.normalize(), False)


def _explains(decisions: pd.Series, averages: pd.Series) -> bool:
    """Whether the decisions give the last monthly average. Holidays leave a little room."""
    month = averages.index[-1]
    daily = decisions.reindex(pd.bdate_range(month.start_time, month.end_time), method="ffill")
    return bool(abs(daily.mean() - averages.iloc[-1]) < 0.04)

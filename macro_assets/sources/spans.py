"""Whether a series covers the periods that a vintage needs."""

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.sources.catalog import BY_NAME, Frequency, Span


def period_code(frequency: Frequency) -> str:
    return "M" if frequency in ("monthly", "half_yearly") else "Q"


def empty_series(name: str) -> pd.Series:
    periods = pd.PeriodIndex([], freq=period_code(BY_NAME[name].frequency))
    return pd.Series(index=periods, dtype=float)


def missing_periods(
    values: pd.Series, span: Span, frequency: Frequency, vintage: pd.Period
) -> pd.PeriodIndex:
    """Return the periods that the span requires and `values` lacks."""
    code = period_code(frequency)
    if span.start is None:
        return pd.PeriodIndex([], freq=code)
    last = (vintage - span.may_lag).asfreq(code, "end")
    if len(values):
        last = max(last, values.index[-1])  # a permitted lag does not permit a hole
    if span.end:
        last = min(last, pd.Period(span.end, "Q").asfreq(code, "end"))
    wanted = pd.period_range(pd.Period(span.start, "Q").asfreq(code, "start"), last)
    if frequency == "annual":
        wanted = wanted[wanted.quarter == 2]
    return wanted.difference(values.index)


def describe_periods(periods: pd.PeriodIndex) -> str:
    """Write periods as runs, such as `1984Q1 to 1990Q4, 2001Q3`."""
    runs: list[list[pd.Period]] = []
    for period in periods:
        if runs and period == runs[-1][-1] + 1:
            runs[-1].append(period)
        else:
            runs.append([period])
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    return ", ".join(texts[:6]) + (f" and {len(texts) - 6} more" if len(texts) > 6 else "")


def span_checks(
    values: pd.Series, span: Span, frequency: Frequency, vintage: pd.Period
) -> tuple[Check, Check]:
    missing = missing_periods(values, span, frequency, vintage)
    inside = missing[:0]
    if len(values):
        inside = missing[(missing > values.index[0]) & (missing < values.index[-1])]

    def check(name: str, periods: pd.PeriodIndex, cause: str) -> Check:
        detail = f"{cause} {describe_periods(periods)}" if len(periods) else ""
        return Check(name, periods.empty, len(periods), 0, detail)

    return (
        check("holes", inside, "has a hole at"),
        check("coverage", missing.difference(inside), "lacks"),
    )


def recency_check(values: pd.Series, vintage: pd.Period) -> Check:
    """Warn that a series which may have holes ends early, or an old file would go unnoticed."""
    behind = (vintage - values.index[-1].asfreq("Q")).n if len(values) else 0
    detail = f"ends in {values.index[-1]}; later quarters count as missing" if behind else ""
    return Check("coverage", behind == 0, behind, 0, detail, blocking=False)

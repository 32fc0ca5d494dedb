"""Parse periods as the warehouse writes them: 2025Q4 or 2025-12."""

from datetime import date

import pandas as pd


def parse_periods(texts: pd.Series, code: str) -> pd.PeriodIndex:
    """Parse quarters or months from text, many times faster than pandas' general parser."""
    per_year = 12 if code == "M" else 4
    ordinals = [(int(text[:4]) - 1970) * per_year + int(text[5:]) - 1 for text in texts.tolist()]
    return pd.PeriodIndex.from_ordinals(ordinals, freq=code)


def by_period(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows on a PeriodIndex, quarterly or monthly as their `period` column is."""
    monthly = len(rows) > 0 and "Q" not in rows["period"].iloc[0]
    index = parse_periods(rows["period"], "M" if monthly else "Q").rename("period")
    return rows.drop(columns="period").set_axis(index)


def today_in_sydney() -> date:
    """Return the day by which a release is overdue. It must never choose data or move a number."""
    return pd.Timestamp.now("Australia/Sydney").date()

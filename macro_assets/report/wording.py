"""Numbers and lists as the report writes them."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

MISSING = "–"


def number(value: float | None, digits: int = 2, signed: bool = False) -> str:
    """Format a number with a true minus sign, and no sign at all on what rounds to zero."""
    if value is None or pd.isna(value):
        return MISSING
    rounded = round(float(value), digits) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.{digits}f}".replace("-", "−")


def signed(value: float | None, digits: int = 2) -> str:
    return number(value, digits, signed=True)


def interval(row: Any, digits: int = 2) -> str:
    """Format a row's `hdi_low` and `hdi_high`, as in `4.31 to 5.20`."""
    if pd.isna(row["hdi_low"]):
        return MISSING
    return f"{number(row['hdi_low'], digits)} to {number(row['hdi_high'], digits)}"


def with_interval(row: Any, digits: int = 2) -> str:
    """Format a median and its interval, as in `4.75 (4.31 to 5.20)`."""
    median = number(row["median"], digits)
    return median if pd.isna(row["hdi_low"]) else f"{median} ({interval(row, digits)})"


def probability(share: float | None) -> str:
    """Format a share of draws as a percentage that never shows certainty."""
    if share is None or pd.isna(share):
        return MISSING
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else f"{share:.0%}"


def above_or_below(difference: float, unit: str = "points", digits: int = 2) -> str:
    """Describe a difference, as in `0.40 points below` or `level with`."""
    if not round(difference, digits):
        return "level with"
    return f"{number(abs(difference), digits)} {unit} {'above' if difference > 0 else 'below'}"


def listed(items: Iterable[str]) -> str:
    """Join items, as in `a, b and c`."""
    *rest, last = list(items) or [""]
    return f"{', '.join(rest)} and {last}" if rest else last


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def quarter_name(quarter: pd.Period | str) -> str:
    """Name a quarter in full, as in `December quarter 2025`."""
    return pd.Period(quarter, "Q").strftime("%B quarter %Y")


def short_quarter(quarter: pd.Period | str) -> str:
    """Name a quarter briefly, as in `Dec 2025`."""
    return pd.Period(quarter, "Q").strftime("%b %Y")


def month_of(period: pd.Period | str) -> str:
    """Name a month, or a quarter's last, as in `December 2025`."""
    return pd.Period(period).strftime("%B %Y")


def day_name(day: pd.Timestamp) -> str:
    return f"{day.day} {day:%B}"


def words(name: str) -> str:
    """Turn a name such as `output_gap` into `Output gap`."""
    return name.replace("_", " ").capitalize()


def mid_sentence(label: str) -> str:
    """Drop a label's capital, unless it starts with an abbreviation such as GDP."""
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]

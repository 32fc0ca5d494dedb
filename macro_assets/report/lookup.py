"""Queries that several sections make."""

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.warehouse.snapshot import Snapshot


def path(published: Snapshot, model: str, variable: str) -> pd.DataFrame:
    """Return one estimated path on a PeriodIndex, which is empty if it is not published."""
    return by_period(published.rows("estimates", model=model, variable=variable))


def marked(label: str, rows: pd.DataFrame) -> str:
    return f"{label} (stale)" if rows["stale"].any() else label


def as_read(published: Snapshot, model: str, name: str) -> pd.Series:
    """Return an input as the published fit read it, which a stale fit keeps."""
    return by_period(published.rows("model_inputs", model=model, name=name))["value"]


def paths_in(rows: pd.DataFrame, column: str = "variable") -> dict[str, pd.DataFrame]:
    """Split long rows by a column, and put each part on a PeriodIndex."""
    return {str(name): by_period(each) for name, each in rows.groupby(column)}

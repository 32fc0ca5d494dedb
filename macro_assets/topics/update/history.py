"""Adding an update to those already published, so that none is lost."""

from collections.abc import Mapping
from datetime import datetime

import pandas as pd
import pyarrow as pa

from macro_assets.topics.update.tables import KEPT, history_of
from macro_assets.warehouse.parquet import conform
from macro_assets.warehouse.schema import TableSpec

Tables = Mapping[str, pd.DataFrame]
SUMMARIES = "update_summaries"
_INCIDENTAL = ["source", "published_at"]


def with_earlier(new: Tables, earlier: Tables, when: datetime, withdraw_later: bool) -> Tables:
    """An update replaces the one of its own date, which moves to history unless they agree.

    So does one of a later date, if it was made from other fits: it would pass for the newest.
    """
    new = {table.name: _joined(table, new[table.name]) for table in KEPT}
    summary = new[SUMMARIES].iloc[0]
    if SUMMARIES not in earlier:
        return new
    before = earlier[SUMMARIES].set_index("as_of")
    is_overtaken = withdraw_later | (before["fits"] != summary["fits"])
    replaced = list(before.index[(before.index > summary["as_of"]) & is_overtaken])
    if all(_agree(table, new, earlier, summary["as_of"]) for table in KEPT):
        new = {name: rows.iloc[:0] for name, rows in new.items()}
    else:
        replaced.append(summary["as_of"])
    kept = {}
    for table in KEPT:
        history = history_of(table)
        rows = earlier.get(table.name, new[table.name].iloc[:0])
        gone = rows[rows["as_of"].isin(replaced)]
        moved = gone.drop(columns="published_at", errors="ignore").assign(
            stood_from=[before["published_at"][each] for each in gone["as_of"]], stood_until=when
        )
        kept[table.name] = _joined(table, rows.drop(gone.index), new[table.name])
        kept[history.name] = _joined(history, earlier.get(history.name, pd.DataFrame()), moved)
    return kept


def _joined(table: TableSpec, *parts: pd.DataFrame) -> pd.DataFrame:
    """Join the rows, typed as they will be once stored and read back."""
    typed = [conform(table, each) for each in parts if len(each)]
    if not typed:
        return pd.DataFrame(columns=[each.name for each in table.supplied])
    return pa.concat_tables(typed).to_pandas()


def _agree(table: TableSpec, new: Tables, earlier: Tables, as_of: object) -> bool:
    rows = earlier.get(table.name, new[table.name].iloc[:0])
    ours, theirs = (
        _joined(table, each).drop(columns=_INCIDENTAL, errors="ignore")
        for each in (new[table.name], rows[rows["as_of"] == as_of])
    )
    return ours.equals(theirs)

"""The tables of the asset `update`, and how a new update joins those that are already published."""

from collections.abc import Mapping
from datetime import datetime

import pandas as pd
import pyarrow as pa

from macro_assets.topics.forecast_tables import BANDS, CURVE, CURVE_DATE, PATH, PROBABILITIES
from macro_assets.warehouse.parquet import conform
from macro_assets.warehouse.schema import (
    PERIOD,
    STALE,
    UNIT,
    Column,
    TableSpec,
    integer,
    number,
    result_table,
    text,
    timestamp,
)

_AS_OF = Column("as_of", "DATE", "Last day of the newest month that the update saw", key=True)
_VARIABLE = text(
    "variable",
    "As in forecasts; or, on the path model, nairu, neutral_rate, potential_growth or "
    "gdp_growth_qq (quarterly)",
    key=True,
)

KEPT = (
    result_table(
        "updates",
        "The pooled forecast and the outlook's estimates, given what was published after the "
        "vintage, with no refit, by as_of. Today's outlook is in today.outlook",
        _AS_OF,
        text("model", "pooled"),
        PATH,
        _VARIABLE,
        *PERIOD,
        integer("horizon", "Quarters after the vintage"),
        *BANDS,
        number("vintage_median", "The median before the news, with the cash rate on the model"),
        number("narrowing", "The spread as a share of the vintage's; 0 once the quarter is known"),
        UNIT,
    ),
    result_table(
        "update_news",
        "What each figure published after the vintage did. The effects sum to median less "
        "vintage_median in updates, on the path model",
        _AS_OF,
        text("release", "prices, wages, jobs, output, rates or world"),
        text("series", "The source series; compensation stands for unit labour costs", key=True),
        text(
            "reference_period",
            "The month or quarter read. The vintage's own means a revision to the mean of its last "
            "three quarters",
            key=True,
        ),
        integer("position", "The order in which the figures were taken, from 1"),
        text("measure", "The unit of expected, actual and surprise"),
        number("expected", "Given the vintage and the figures taken before this one"),
        number("actual", "As published"),
        number("surprise", "Actual less expected"),
        _VARIABLE,
        *PERIOD,
        number("effect", "How far it moved the median, points"),
    ),
    result_table(
        "update_probabilities",
        "As forecast_probabilities, for each update",
        _AS_OF,
        PATH,
        *PERIOD,
        integer("horizon", "Quarters after the vintage"),
        *PROBABILITIES,
    ),
    result_table(
        "update_summaries",
        "One row for each update: what it saw, and what it started from",
        _AS_OF,
        number("cash_rate", "The rate in force, which the path hold keeps, %"),
        Column(
            "cash_rate_date",
            "DATE",
            "When that decision took effect, or else the end of the month whose average it is",
        ),
        text("seen", "How far each series reached, in words"),
        CURVE,
        CURVE_DATE,
        text("curve_file", "The file that held the curve"),
        text("curve_last_period", "Its last month, after which the model takes over"),
        text("fits", "Checksum of the vintage's outlook and VAR as they then stood"),
        text("source", "The --source for the files that it laid over the vintage's"),
        timestamp("published_at", "When it was made"),
    ),
)


def history_of(table: TableSpec) -> TableSpec:
    columns = [each for each in table.columns if each is not STALE and each.name != "published_at"]
    stood = (
        timestamp("stood_from", "When they were published", key=True),
        timestamp("stood_until", "When they were replaced"),
    )
    comment = f"Rows of {table.name} that a corrected update replaced, with the dates they stood"
    return TableSpec(f"{table.name}_history", comment, (*columns, *stood))


TABLES = (*KEPT, *map(history_of, KEPT))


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

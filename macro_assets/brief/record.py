"""Our record, in a line."""

import pandas as pd

from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.record import findings
from macro_assets.record.shipped import shipped_record

NO_RECORD = "These forecasts have not yet been scored against outcomes."
_IS_STALE = "FROM results WHERE asset = 'record' AND vintage = ? AND stale"


def record_line(published: EditionSnapshot, model: str) -> str:
    said = [_backtest(published, model), findings.live(published, published.edition)]
    return " ".join(filter(None, said)) or NO_RECORD


def _backtest(published: EditionSnapshot, model: str) -> str | None:
    """Sum up the newest record up to this vintage, since few people run one every quarter."""
    if shipped := shipped_record(published):
        accuracy = findings.year_ahead(shipped.rows("track_comparisons"), model)
        return accuracy and f"{accuracy} {shipped.describe(published)}"
    query = "FROM track_comparisons WHERE vintage <= ? QUALIFY vintage = max(vintage) OVER ()"
    has_record = published.has("track_comparisons")
    pairs = published.sql(query, [published.vintage]) if has_record else pd.DataFrame()
    if pairs.empty or not (accuracy := findings.year_ahead(pairs, model)):
        return None
    is_stale = len(published.sql(_IS_STALE, [pairs["vintage"].iloc[0]])) > 0
    return f"{accuracy} Our data or models have changed since." if is_stale else accuracy

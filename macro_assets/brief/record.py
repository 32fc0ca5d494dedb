"""Our record, in a few sentences."""

import pandas as pd

from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.record import findings
from macro_assets.record.wording import OUTDATED

HINDSIGHT = "We built the models knowing how history went, and the RBA did not."
NO_RECORD = (
    "These forecasts have not been scored against past outcomes here, so nothing on this page says "
    "how accurate they are. The command “macro record” scores them beside the RBA's."
)
_WHY_STALE = "SELECT stale_reason FROM results WHERE asset = 'record' AND vintage = ? AND stale"


def record_line(published: EditionSnapshot, model: str) -> str:
    """Sum up the newest record up to this vintage, since few people run one every quarter."""
    said = [_backtest(published, model), findings.live(published, published.edition)]
    return " ".join(filter(None, said))


def _backtest(published: EditionSnapshot, model: str) -> str:
    def newest(table: str) -> pd.DataFrame:
        query = f"FROM {table} WHERE vintage <= ? QUALIFY vintage = max(vintage) OVER ()"
        return published.sql(query, [published.vintage]) if published.has(table) else pd.DataFrame()

    if (pairs := newest("track_comparisons")).empty:
        return NO_RECORD if newest("track_scores").empty else OUTDATED
    if not (accuracy := findings.year_ahead(pairs, model)):
        return NO_RECORD
    vintage = pairs["vintage"].iloc[0]
    scores, futures = (
        published.sql(f"FROM {table} WHERE vintage = ? AND model = ?", [vintage, model])
        for table in ("track_scores", "track_futures")
    )
    said = [accuracy, findings.bands(scores), findings.futures(futures), HINDSIGHT]
    if vintage != published.vintage:
        said.append(f"The record was last run on vintage {vintage}.")
    reasons = published.sql(_WHY_STALE, [vintage])["stale_reason"]
    return " ".join([*filter(None, said), *(f"It is stale: {each}." for each in reasons)])

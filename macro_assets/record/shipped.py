"""The scores that come with this release, which a warehouse shows until it has its own."""

import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from macro_assets.engine.code.version import code_version
from macro_assets.record.steps import pooled_group
from macro_assets.report.states import read_states
from macro_assets.report.wording import month_of
from macro_assets.topics import pool
from macro_assets.warehouse.cache import read_cached, write_cached
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.snapshot import Snapshot

FOLDER = Path(__file__).with_name("scores")
TABLES = ("track_comparisons", "track_scores", "track_rate_odds")
ABOUT = "about.json"


@dataclass(frozen=True)
class ShippedRecord:
    vintage: str
    data: str
    """This says what the scores were made from."""
    model_code: str

    def rows(self, table: str) -> pd.DataFrame:
        return pd.read_csv(FOLDER / f"{table}.csv").assign(stale=False)

    def is_of_this_code(self, folder: Folder) -> bool:
        if (code := read_cached(folder, "record_code", "")) is None:  # parsing the source is slow
            write_cached(folder, "record_code", "", code := model_code().encode(), most=1)
        return self.model_code == code.decode()

    def describe(self, published: Snapshot) -> str:
        text = f"Those are our published scores, on data to {month_of(self.vintage)}."
        is_custom = not read_states(published).custom.keys().isdisjoint(pool().names)
        if is_custom or not self.is_of_this_code(published.folder):
            text += " The model or its settings have changed since."
        return text


def model_code() -> str:
    """Return the checksum of all the code that makes the pool's forecast at an origin."""
    return code_version(pooled_group(pool(), {x.name: x.default_settings for x in pool().models}))


def shipped_record(published: Snapshot) -> ShippedRecord | None:
    """Return it unless the warehouse is simulated, or has a record up to this vintage."""
    query = "FROM track_comparisons WHERE vintage <= ? LIMIT 1"
    has_own = published.has("track_comparisons") and len(published.sql(query, [published.vintage]))
    if has_own or published.kind == "simulated":
        return None
    return ShippedRecord(**json.loads((FOLDER / ABOUT).read_text("utf-8")))

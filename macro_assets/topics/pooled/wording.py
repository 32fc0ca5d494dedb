"""The forecast in words and in the RBA's layout."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import marked, paths_in
from macro_assets.report.wording import number
from macro_assets.warehouse.snapshot import Snapshot


def back_at_target(returns: pd.DataFrame) -> str:
    """Put one path's rows of `target_returns` into a sentence."""
    band, midpoint = (returns.set_index("goal").loc[goal] for goal in ("band", "midpoint"))
    if pd.isna(band["horizon"]):
        return "Median inflation is not back inside 2 to 3 per cent within the forecast."
    inside = (
        f"is back inside 2 to 3 per cent from {band['return_period']}"
        if band["horizon"]
        else "stays inside 2 to 3 per cent"
    )
    if pd.isna(midpoint["horizon"]):
        return f"Median inflation {inside}, but does not reach 2.5 within the forecast."
    at = f"reaches 2.5 in {midpoint['return_period']}" if midpoint["horizon"] else "is at 2.5 now"
    return f"Median inflation {inside}, and {at}."


def summary(published: Snapshot) -> Iterator[Table]:
    """Tabulate the June and December quarters of the pooled forecast, or else the outlook's."""
    rows = published.rows("forecasts", path="model")
    if published.edition:
        return
    if not (model := next((x for x in ("pooled", "outlook") if x in set(rows["model"])), None)):
        return
    rows = rows[rows["model"] == model]
    paths = paths_in(rows)
    quarters = [each for each in paths["inflation"].index if each.quarter % 2 == 0]
    yield Table(
        marked(f"Where it is heading ({model} forecast)", rows),
        ["Per cent", *map(str, quarters)],
        [
            [variable.label, *(number(paths[name]["median"][each], 1) for each in quarters)]
            for name, variable in VARIABLES.items()
            if name in paths
        ],
        "Medians, with the cash rate following the model. Inflation and growth are year-ended. "
        + back_at_target(published.rows("target_returns", model=model, path="model")),
    )

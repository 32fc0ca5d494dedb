"""How much of our forecast comes from figures that another forecaster had not seen.

The same fits are given today's figures, and then only those that were out on the forecaster's day.
Cash rate decisions stay in both, since the brief counts the rate's path apart.
"""

from collections.abc import Callable

import pandas as pd

from macro_assets.common.errors import StorageError
from macro_assets.editions.changes import updated_medians
from macro_assets.editions.data import EditionData
from macro_assets.editions.data_dates import came_out, round_day
from macro_assets.editions.rows import KEY
from macro_assets.forecasting.pool import FittedPool
from macro_assets.sources.readers.outside.rba_rounds import RBA

_MOST_DAYS = 3
"""Each day costs an update, so only the RBA's and the newest others are worked out."""


def with_unseen(
    data: EditionData, fitted: FittedPool, vintage_fits: Callable[[], FittedPool]
) -> pd.DataFrame:
    """Return the rows of `edition_outside_forecasts`."""
    rows, origin = data.outside.assign(unseen=float("nan")), fitted.lead.data.index[-1]
    is_rba = rows["source"] == RBA
    days = rows["forecast_date"].mask(is_rba, rows["forecast_date"].map(round_day))
    wanted = [*days[is_rba], *days.sort_values(ascending=False)]
    today: dict[int, pd.Series] = {}
    for day in list(dict.fromkeys(wanted))[:_MOST_DAYS]:
        try:  # a refit cannot give back the figures that it has taken in
            fits = fitted if came_out("trimmed_mean_qq", origin) <= day else vintage_fits()
        except StorageError:  # other code made the vintage's, which is no reason to stop
            continue
        if id(fits) not in today:
            today[id(fits)] = updated_medians(fits, data)[0]
        then, _ = updated_medians(fits, data.as_on(day, fits.lead.data.index[-1]))
        keys = pd.MultiIndex.from_frame(rows.loc[days == day, KEY])
        rows.loc[days == day, "unseen"] = (today[id(fits)] - then).reindex(keys).to_numpy()
    return rows

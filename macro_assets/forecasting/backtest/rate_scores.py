"""The odds on the cash rate, scored by Brier against how often it had moved in the past."""

import numpy as np
import pandas as pd

from macro_assets.forecasting.backtest.scores import is_calm, samples
from macro_assets.forecasting.pool import POOLED, POOLED_RULE
from macro_assets.forecasting.rate_odds import odds, shares_of

_FIRST_QUARTER = "1993Q1"
_SCORES = ["brier", "uncalibrated_brier", "frequency_brier", "p_same", "share_same"]


def rate_odds_scores(forecasts: pd.DataFrame, cash_rate: pd.Series) -> pd.DataFrame:
    """Return the rows of `track_rate_odds`, from forecasts that still have their quantiles."""
    is_ours = forecasts["model"].isin([POOLED, POOLED_RULE]) & (
        forecasts["variable"] == "cash_rate"
    )
    rates, scored = cash_rate.loc[_FIRST_QUARTER:], []
    for row in forecasts[is_ours].itertuples():
        if (period := row.origin + row.horizon) not in rates.index:
            continue
        changes = np.asarray(row.quantiles) - rates[row.origin]
        past = rates.loc[: row.origin].diff(row.horizon).dropna().to_numpy()
        came = shares_of(np.array([rates[period] - rates[row.origin]]))
        said = odds(changes, row.horizon), shares_of(changes), shares_of(past)
        briers = (((each - came) ** 2).sum() for each in said)
        scored.append((row.model, row.horizon, row.origin, period, *briers, said[0][1], came[1]))
    if not scored:
        return pd.DataFrame()
    rows = pd.DataFrame(scored, columns=["model", "horizon", "origin", "period", *_SCORES])
    found = {}
    for sample, part in samples(rows.assign(calm=is_calm(rows))):
        cells = part.groupby(["model", "horizon"])
        found[sample] = cells[_SCORES].mean().assign(count=cells.size())
    return pd.concat(found, names=["sample"]).reset_index()

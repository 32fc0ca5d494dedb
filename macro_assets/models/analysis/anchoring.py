"""Signs that inflation expectations are drifting from the target, and a check against the RBA."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.models.expectations.model import SURVEYS
from macro_assets.transforms.basics import annualised

RECENT = 4
BASELINE = 40
"""The last year is set against the ten years before it."""
VALIDATION_STARTS = ("1993Q1", "1998Q1", "2009Q1")


def deanchoring_gap(target: pd.Series, unanchored: pd.Series) -> pd.Series:
    """The gap is negative when the 2.5 target holds the estimate below what the measures say."""
    return target - unanchored


def signs(estimates: Mapping[str, pd.DataFrame], data: pd.DataFrame) -> pd.DataFrame:
    """Return six measures that rise as expectations slip upwards.

    `estimates` are each model's rows by period, and `data` the target model's inputs. A sign is
    present when its last year is more than one standard deviation above its previous ten.
    """
    target = estimates["target"]["median"]
    others = [estimates[kind]["median"] for kind in ("short", "market") if kind in estimates]
    surveys = data[[name for name in SURVEYS.values() if name != "breakeven"]]
    misses = surveys.sub(target, axis=0)
    unit_labour_costs = data["hcoe_growth_yy"] - data["mfp_trend_annualised"]
    measures = {
        "unanchored_above_target": estimates["unanchored"]["median"] - target,
        "short_and_market_above_target": sum(others) / len(others) - target,
        "survey_bias": (misses - misses.mean()).mean(axis=1),
        "breakeven": data["breakeven"],
        "wages_above_expectations_and_mfp": unit_labour_costs - target,
        "interval_width": estimates["target"]["hdi_high"] - estimates["target"]["hdi_low"],
    }
    rows = []
    for name, values in measures.items():
        recent, before = values.iloc[-RECENT:].mean(), values.iloc[-RECENT - BASELINE : -RECENT]
        threshold = before.mean() + before.std()
        rows.append((name, recent, before.mean(), threshold))
    table = pd.DataFrame(rows, columns=["sign", "last_year", "baseline", "threshold"])
    # Any smoother's interval widens at the end of its sample, so only more than that counts.
    width = table["sign"] == "interval_width"
    table.loc[width, "threshold"] *= np.sqrt(2)
    table["present"] = table["last_year"] > table["threshold"]
    return table.dropna()


def validate(target: pd.Series, rba_expectations: pd.Series) -> pd.DataFrame:
    """Compare the target model's median with annualised PIE_RBAQ, from each of three starts."""
    both = pd.DataFrame({"ours": target, "rba": annualised(rba_expectations)}).dropna()
    rows = []
    for start in VALIDATION_STARTS:
        span = both[both.index >= pd.Period(start)]
        if len(span) >= 8:
            error = span["ours"] - span["rba"]
            rows.append(
                {
                    "first_period": str(span.index[0]),
                    "last_period": str(span.index[-1]),
                    "correlation": span["ours"].corr(span["rba"]),
                    "rmse": np.sqrt(np.mean(error**2)),
                    "mean_difference": error.mean(),
                }
            )
    return pd.DataFrame(rows)

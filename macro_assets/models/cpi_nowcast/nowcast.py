"""Each class is carried to the quarter's end, and the changes on the quarter before are trimmed.

Monthly classes are adjusted and collected differently from the quarterly ones, so their trimmed
mean differs from the published one. The nowcast takes last quarter's difference to hold:

    nowcast = last quarter as published + this quarter's trim − last quarter's trim
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from macro_assets.sources.cpi_classes import PriceClasses
from macro_assets.transforms.basics import per_quarter

TRIM = 0.15


def basket(weights: pd.Series, weighed_at: pd.Series, prices: pd.Series) -> pd.Series:
    """Return each class's share at these prices, if people still buy the same quantities."""
    moved = (weights * prices / weighed_at).dropna()
    return moved / moved.sum()


def kept_shares(changes: pd.Series, shares: pd.Series) -> pd.Series:
    """Return each class's share of what is left. One that straddles a cut keeps its inner part."""
    ranked = shares[changes[shares.index].sort_values(kind="stable").index]
    upper = ranked.cumsum()
    kept = np.clip(upper, TRIM, 1 - TRIM) - np.clip(upper - ranked, TRIM, 1 - TRIM)
    return kept[shares.index] / (1 - 2 * TRIM)


def trimmed_mean(changes: pd.Series, shares: pd.Series) -> float:
    return float(kept_shares(changes, shares) @ changes[shares.index])


LEAST_COVERAGE = 0.95
_FAST = float(per_quarter(3.0))
_PACE_MONTHS = 12


@dataclass(frozen=True)
class Basket:
    indexes: pd.DataFrame
    """It has a row for each month, with no gaps, and a column for each class that has a weight."""
    weights: pd.Series
    weighed_in: pd.Period

    @classmethod
    def of(cls, classes: PriceClasses) -> Self:
        weights = classes.weights.set_index("name")["value"].astype(float)
        wide = classes.indexes.pivot(index="period", columns="name", values="value").astype(float)
        wide.index = pd.PeriodIndex(wide.index, freq="M")
        months = pd.period_range(wide.index[0], wide.index[-1])
        wide = wide.where(wide > 0).reindex(index=months, columns=weights.index)
        return cls(wide, weights, pd.Period(classes.weights["period"].iloc[0]))

    def coverage(self) -> pd.Series:
        """Return the share of the basket that has a price in each month."""
        return self.indexes.notna() @ self.weights / self.weights.sum()

    def classes_at(self, month: pd.Period) -> pd.DataFrame | None:
        """Return each class's weight, change and share after trimming, as known in a month.

        It is None if too much of the basket lacks a month of that quarter or the one before.
        """
        first = (month.asfreq("Q") - 1).asfreq("M", "start")
        known = self.indexes.reindex(pd.period_range(first, month)).dropna(axis=1)
        if self.weights[known.columns].sum() < LEAST_COVERAGE * self.weights.sum():
            return None
        history = self.indexes.loc[month - _PACE_MONTHS : month, known.columns]
        pace = np.log(history).diff().mean()
        carried = [known.iloc[-1] * np.exp(pace * (1 + ahead)) for ahead in range(6 - len(known))]
        before, now = known.iloc[:3].mean(), (known.iloc[3:].sum() + sum(carried)) / 3
        # Weights from a later month than this one are taken back by the same rule.
        weighed_at = self.indexes.ffill().bfill().iloc[self._nearest(self.weighed_in)]
        shares, changes = basket(self.weights, weighed_at, before), 100 * (now / before - 1)
        kept = kept_shares(changes, shares)
        return pd.DataFrame({"weight": shares, "change": changes, "kept": kept})

    def _nearest(self, month: pd.Period) -> int:
        return int(np.clip((month - self.indexes.index[0]).n, 0, len(self.indexes) - 1))


def nowcasts(prices: Basket, published: pd.Series, months: int = 36) -> pd.DataFrame:
    """Return what each of the last months said of its quarter, given the published quarters."""
    rows = {}
    for month in prices.indexes.index[-months:]:
        if (classes := prices.classes_at(month)) is not None:
            fast = classes.loc[classes["change"] > _FAST, "weight"].sum()
            rows[month] = classes["kept"] @ classes["change"], fast
    index = pd.PeriodIndex(list(rows), freq="M")
    found = pd.DataFrame(list(rows.values()), index, ["class_trimmed_mean", "share_above_3"], float)
    last, trims = index.asfreq("Q") - 1, found["class_trimmed_mean"]
    difference = published.reindex(last).to_numpy() - trims.reindex(last.asfreq("M")).to_numpy()
    return found.assign(nowcast=trims + np.nan_to_num(difference))


def tracking_error(found: pd.DataFrame, published: pd.Series) -> float:
    """Return the root mean squared gap between whole quarters' trims and the published ones."""
    whole = found.loc[found.index.month % 3 == 0, "class_trimmed_mean"]
    gaps = (whole - published.reindex(whole.index.asfreq("Q")).to_numpy()).dropna()
    return float(np.sqrt((gaps**2).mean())) if len(gaps) else 0.0

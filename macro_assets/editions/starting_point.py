"""Where a what-if starts: an edition, an update from before there were any, or the vintage."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.editions.archive import Edition, read_edition
from macro_assets.editions.data import stored_data
from macro_assets.editions.scenario import Start
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import about, describe_curve, describe_odds
from macro_assets.forecasting.forecast import HORIZON, Forecaster
from macro_assets.forecasting.pool import PooledForecaster
from macro_assets.forecasting.update.market import market_path as priced_rates
from macro_assets.forecasting.update.meeting_odds import meeting_odds
from macro_assets.inference.linear import Array
from macro_assets.sources import market_curves as market
from macro_assets.sources.curve_and_rate import from_the_rate_in_force
from macro_assets.sources.folder import gather_path
from macro_assets.sources.outside import read_curves
from macro_assets.topics import POOL
from macro_assets.topics.pooled.market import stored_curve

_GIVE_A_CURVE = (
    "Give --market a file of cash rate futures or RBA table F17, or add one to the sources of "
    "`macro update`."
)


@dataclass(frozen=True)
class StoredUpdate:
    summary: pd.Series
    rows: pd.DataFrame
    """Its rows of `updates`, for the quarters ahead."""
    edition: Edition | None = None

    @property
    def name(self) -> str:
        return (
            f"edition {self.edition.number}" if self.edition else f"the update as of {self.as_of}"
        )

    @property
    def has_news(self) -> bool:
        """Whether it says anything that the vintage does not."""
        is_refitted = self.edition and set(self.edition.record.details["fits"].values()) != set(
            POOL
        )
        shifts = (x["median"] - x["vintage_median"] for x in self.by_variable.values())
        return bool(is_refitted or any(each.abs().max() > 1e-6 for each in shifts))

    @property
    def as_of(self) -> str:
        return f"{self.summary['as_of']:%Y-%m-%d}"

    @property
    def by_variable(self) -> dict[str, pd.DataFrame]:
        """Its rows on the path model."""
        rows = self.rows[self.rows["path"] == "model"]
        # An earlier release stored quarterly GDP growth only for the quarters that had begun.
        return {str(k): x for k, x in rows.groupby("variable") if len(x) == HORIZON}

    @property
    def settled(self) -> int:
        """The quarters ahead whose cash rate was already known."""
        return int((self.by_variable["cash_rate"]["narrowing"] == 0).sum())

    @property
    def market_rates(self) -> Array | None:
        """The cash rate on its market curve, with NaN once the model has taken over."""
        rows = self.rows.query("path == 'market' and variable == 'cash_rate'")
        is_imposed = rows["hdi_high"] - rows["hdi_low"] < 1e-9
        return np.where(is_imposed, rows["median"], np.nan) if len(rows) else None

    def start(self, forecaster: PooledForecaster, productivity: float | None = None) -> Start:
        medians = {name: rows["median"].to_numpy() for name, rows in self.by_variable.items()}
        return Start(forecaster, float(self.summary["cash_rate"]), productivity, medians)


def trend_productivity(supply: pd.DataFrame) -> float | None:
    """Read it from the rows of `edition_supply`."""
    return float(supply.set_index("component")["growth"]["productivity"]) if len(supply) else None


@dataclass(frozen=True)
class MarketPath:
    rates: Array
    description: str
    cautions: tuple[str, ...] = ()


def shown_edition(published: EditionSnapshot) -> StoredUpdate | None:
    if not published.edition:
        return None
    edition = read_edition(published.folder, published.edition)
    rows = edition.table(published.folder, "_updates")
    return StoredUpdate(about(published), rows.sort_values("horizon"), edition)


def market_path(
    published: EditionSnapshot,
    file: Path | None,
    update: StoredUpdate | None,
    now: float,
    ahead: Forecaster,
) -> MarketPath:
    """Follow the curve in the file, or else the one that was published."""
    origin = ahead().origin
    if file is None and update and (stored := update.market_rates) is not None:
        return MarketPath(stored, describe_curve(update.summary))
    month, as_of = origin.asfreq("M", "end"), origin.end_time
    if update:
        settled = (origin + update.settled).asfreq("M", "end")
        month = max(settled, update.summary["cash_rate_date"].to_period("M"))
        as_of = update.summary["as_of"]
    actual = pd.Series({month: now})
    if file:
        curve = market.named_curve(_curves_in(file), actual, as_of)
    elif update and update.edition:
        raise InputError(f"There is no current market curve in {update.name}. {_GIVE_A_CURVE}")
    else:
        curve = _published_curve(published)
    description, cautions = f"The market path is {curve.describe()}.", market.cautions(curve, month)
    if update and update.edition:
        rate = stored_data(published.folder, update.edition).cash_rate
        if len(odds := meeting_odds(curve, rate)):
            description += f" {describe_odds(odds).finding}"
        curve, conflict = from_the_rate_in_force(curve, rate)
        cautions = [conflict] if conflict else cautions
    return MarketPath(priced_rates(curve, actual, origin, ahead), description, tuple(cautions))


def _curves_in(path: Path) -> pd.DataFrame:
    if path.is_dir():
        raise InputError(f"--market {path} is a folder. Name the file that holds the curve.")
    [file], _ = gather_path(path)
    return read_curves(file).curves


def _published_curve(published: EditionSnapshot) -> market.Curve:
    is_built = len(published.rows("results", asset="market_curve"))
    if is_built and (curve := stored_curve(published.rows("market_curves"))):
        return curve
    raise InputError(f"Vintage {published.vintage} has no market curve. {_GIVE_A_CURVE}")

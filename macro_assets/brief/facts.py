"""What the brief says, as numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.editions.assets import EDITION_ASSET, EDITION_STEPS
from macro_assets.editions.rows import focus_from
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.forecasting.risks import YEAR
from macro_assets.forecasting.variables import (
    DETAIL_VARIABLES,
    HEADLINES,
    VARIABLES,
    ForecastVariable,
)
from macro_assets.report.lookup import paths_in
from macro_assets.report.states import read_states
from macro_assets.topics import POOL
from macro_assets.warehouse.snapshot import once_per_snapshot

MODELS_OWN = "Model's own forecast"
COMPARED = {
    "inflation": "inflation",
    "unemployment": "unemployment",
    "gdp_growth": "GDP growth",
    "cash_rate": "the cash rate",
}
"""These variables are compared between editions and cases, and go by these names in a sentence."""
SHORT = {name: each.short_label for name, each in HEADLINES.items()}
_BEHIND = {"pooled": (*POOL, "pooled"), "outlook": ("outlook", "outlook_forecasts")}
ASSETS = (*POOL, "outlook_forecasts", "pooled", *EDITION_STEPS)


@dataclass(frozen=True)
class Position:
    """Where the economy is in one quarter. Estimates are medians."""

    quarter: pd.Period
    unemployment: float
    nairu: float
    p_below_nairu: float
    output_gap: float
    cash_rate: float
    neutral_cash_rate: float
    p_policy_tight: float
    anchor: float
    """What turns the real neutral rate into a cash rate."""
    other_neutral_rates: tuple[float, ...] = ()
    """The neutral cash rate when the model's assumptions are changed."""
    is_partial: bool = False
    """Only some of the quarter's jobs figures are out."""


@dataclass(frozen=True)
class Curve:
    date: pd.Timestamp
    rates: pd.Series
    """These are the quarters that it prices. After them the path `market` passes to the model's."""

    @classmethod
    def of(cls, market: pd.DataFrame, date: pd.Timestamp, last_month: str) -> "Curve | None":
        """Read it from the forecast's rows on the path `market`, if there are any."""
        if market.empty:
            return None
        rates = by_period(market[market["variable"] == "cash_rate"])["median"]
        return cls(date, rates[rates.index.asfreq("M") <= pd.Period(last_month, "M")])


@dataclass(frozen=True)
class Facts:
    origin: pd.Period
    """The last quarter to which the models are fitted."""
    model: str
    """pooled, or outlook where that alone is published."""
    position: Position
    history: Mapping[str, pd.Series]
    forecasts: Mapping[str, pd.DataFrame]
    """For the quarters after each variable's history, with the cash rate following the model."""
    p_in_band: pd.Series
    market: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """The forecasts with the cash rate as markets price it."""
    curve: Curve | None = None
    edition: pd.Series | None = None
    """Its row of `editions`. Without one, these are the vintage's own forecasts."""
    case: pd.Series | None = None
    """If a case leads, this is its row of `edition_cases`."""
    case_forecast: pd.DataFrame = field(default_factory=pd.DataFrame)
    """These are its rows of `edition_case_forecasts`."""
    own: "Facts | None" = None
    """If a case leads, these are the model's own facts."""

    @property
    def is_house_view(self) -> bool:
        return self.case is not None and bool(self.case["is_house_view"])

    @property
    def case_label(self) -> str:
        if self.case is None:
            return ""
        return f"{'House view' if self.is_house_view else 'Case'}: {self.case['label']}"

    @property
    def focus(self) -> pd.Period:
        return focus_from(self.forecasts["inflation"].index[0])

    @property
    def quoted(self) -> tuple[pd.Period, pd.Period]:
        """The two quarters for which the sentences and the cases give forecasts."""
        return self.focus, self.focus + YEAR

    @property
    def assets(self) -> tuple[str, ...]:
        return _BEHIND[self.model] if self.edition is None else (EDITION_ASSET,)

    @property
    def variables(self) -> dict[str, ForecastVariable]:
        """The variables that it has, since it may be older than some."""
        return {name: each for name, each in HEADLINES.items() if name in self.forecasts}

    @property
    def details(self) -> dict[str, ForecastVariable]:
        return {k: x for k, x in DETAIL_VARIABLES.items() if len(self.forecasts.get(k, ()))}

    def central(self, variable: str) -> pd.Series:
        """History, and then the median forecast."""
        return pd.concat([self.history[variable], self.forecasts[variable]["median"]])

    @property
    def average_cash_rate(self) -> pd.Series:
        """Each quarter's mean, on straight lines through its last month and the rate in force."""
        ends = self.central("cash_rate")
        months = pd.period_range(ends.index[0].asfreq("M"), ends.index[-1].asfreq("M"))
        rates = ends.set_axis(ends.index.asfreq("M")).reindex(months)
        if self.edition is not None:
            decided = self.edition["cash_rate_date"].to_period("M")
            today = self.edition["as_of"].to_period("M")
            in_force = pd.period_range(decided + 1, max(today, decided))
            rates = rates.fillna(pd.Series(self.edition["cash_rate"], in_force))
        return rates.interpolate().groupby(months.asfreq("Q")).mean().iloc[1:]

    @property
    def tabled(self) -> list[pd.Period]:
        """The last quarter that is fitted, and each June and December quarter after it."""
        quarters = pd.period_range(self.origin + 1, self.forecasts["inflation"].index[-1])
        return [self.origin, *(each for each in quarters if each.quarter % 2 == 0)]

    @property
    def year_ends(self) -> list[pd.Period]:
        """The next two December quarters."""
        return [each for each in self.forecasts["inflation"].index if each.quarter == 4][:2]


@once_per_snapshot
def vintage_facts(published: EditionSnapshot) -> Facts | None:
    """Read what the brief says, or return None if the vintage has no forecast."""
    have = read_states(published).published
    model = next((name for name, needs in _BEHIND.items() if have.issuperset(needs)), None)
    if model is None:
        return None
    rows = published.rows("forecasts", model=model, path="model")
    if rows.empty:
        return None
    past = by_period(published.rows("outlook").query("not is_forecast"))
    inputs = published.model_inputs("outlook")
    chances = by_period(published.rows("forecast_probabilities", model=model, path="model"))
    market = published.rows("forecasts", model=model, path="market").query("not stale")
    curves = published.rows("market_curves") if len(market) else None
    return Facts(
        pd.Period(published.vintage),
        model,
        _position(published, past),
        {name: each.observed(inputs) for name, each in VARIABLES.items()},
        paths_in(rows),
        chances["p_in_band"],
        paths_in(market),
        None
        if curves is None
        else Curve.of(market, curves["curve_date"][0], curves["period"].max()),
    )


def _position(published: EditionSnapshot, past: pd.DataFrame) -> Position:
    quarter, now = past.index[-1], past.iloc[-1]
    gap = published.rows(
        "estimates", model="outlook", variable="unemployment_gap", period=str(quarter)
    )
    neutral = now["cash_rate"] - now["policy_stance"]
    anchor = neutral - now["neutral_rate"]
    refits = published.rows("neutral_rate_sensitivity", period=str(quarter)).query("not stale")
    return Position(
        quarter,
        now["unemployment"],
        now["nairu"],
        gap["p_below_zero"].item(),
        now["output_gap"],
        now["cash_rate"],
        neutral,
        now["p_policy_tight"],
        anchor,
        tuple(refits["median"] + anchor),
    )

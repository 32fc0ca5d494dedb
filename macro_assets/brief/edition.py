"""What the brief says of an edition, as numbers."""

from dataclasses import replace
from statistics import NormalDist

import pandas as pd

from macro_assets.brief.facts import Curve, Facts, Position, vintage_facts
from macro_assets.common.periods import by_period
from macro_assets.editions.forecast_request import MODEL_PATH
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.what_if import case_rows
from macro_assets.editions.wording import about, edition_rows, house_view
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.lookup import paths_in
from macro_assets.topics.forecast_tables import BANDS
from macro_assets.warehouse.snapshot import once_per_snapshot

_WIDTH_IN_SDS = 2 * NormalDist().inv_cdf(0.95)


@once_per_snapshot
def read_facts(published: EditionSnapshot) -> Facts | None:
    """Read the edition, or else the vintage's own forecast, or return None if there is neither."""
    if not published.edition:
        return vintage_facts(published)
    edition, rows = about(published), edition_rows(published, "edition_forecasts")
    paths = paths_in(rows[rows["path"] == "model"])
    market, shown = rows[rows["path"] == "market"], [name for name in VARIABLES if name in paths]
    chances = edition_rows(published, "edition_probabilities", path="model")
    return Facts(
        pd.Period(edition["fitted_to"]),
        "pooled",
        _position(published, edition, paths),
        {name: paths[name].query("status == 'actual'")["median"] for name in shown},
        {name: paths[name].query("status == 'forecast'") for name in shown},
        by_period(chances)["p_in_band"],
        paths_in(market),
        Curve.of(market, edition["curve_date"], edition["curve_last_period"]),
        edition,
    )


def led_by(published: EditionSnapshot, own: Facts, name: str | None) -> Facts:
    """Put the named case, or else any house view, in place of the model's forecast."""
    name = name or house_view(published, published.edition)
    if name is None or name == MODEL_PATH:
        return own
    case, case_forecast = case_rows(published, name)
    paths = paths_in(case_forecast)
    forecasts = {k: x.copy() for k, x in own.forecasts.items()}
    for variable, rows in forecasts.items():
        rows.update(paths[variable][[each.name for each in BANDS]])
    chances = paths["inflation"]["p_in_band"]
    return replace(
        own, forecasts=forecasts, p_in_band=chances, case=case, case_forecast=case_forecast, own=own
    )


def _sd(row: pd.Series) -> float:
    return float(row["hdi_high"] - row["hdi_low"]) / _WIDTH_IN_SDS


def _position(
    published: EditionSnapshot, edition: pd.Series, paths: dict[str, pd.DataFrame]
) -> Position:
    """Measure slack in the last quarter with jobs figures, and policy today.

    An edition's tables keep no draws, so each chance is that of a Normal with the same 90% band.
    """
    jobs = edition_rows(published, "edition_inputs", series="monthly_unemployment_rate")
    quarter = pd.Period(jobs["last_period"].item()).asfreq("Q")
    nairu, unemployment = paths["nairu"].loc[quarter], paths["unemployment"].loc[quarter]
    neutral = paths["neutral_rate"].loc[edition["as_of"].to_period("Q")]
    neutral_cash_rate, cash_rate = neutral["median"] + edition["anchor"], edition["cash_rate"]
    spread = (_sd(nairu) ** 2 + _sd(unemployment) ** 2) ** 0.5
    refits = published.rows("neutral_rate_sensitivity", period=published.vintage)
    others = refits.query("not stale").set_index("assumption")["median"]
    return Position(
        quarter,
        unemployment["median"],
        nairu["median"],
        1 - NormalDist(nairu["median"], spread).cdf(unemployment["median"]),
        paths["output_gap"]["median"][quarter],
        cash_rate,
        neutral_cash_rate,
        NormalDist(neutral_cash_rate, _sd(neutral)).cdf(cash_rate),
        edition["anchor"],
        # The refits are the vintage's, so what carries over is their distance from its estimate.
        tuple(others - others.get("published", 0.0) + neutral_cash_rate),
        is_partial=unemployment["status"] == "forecast",
    )

"""The outlook's estimates as charts, for the report and the brief."""

import pandas as pd

from macro_assets.report.charts import Chart, Line, estimate
from macro_assets.report.lookup import path, paths_in
from macro_assets.report.style import INK
from macro_assets.report.wording import short_quarter
from macro_assets.warehouse.snapshot import Snapshot

TARGETING_BEGAN = pd.Period("1993Q1")


def slack_and_policy_charts(
    published: Snapshot,
) -> tuple[Chart, Chart]:
    """Chart the vintage's estimates, or its edition's up to today, as the brief quotes them."""
    estimates = {name: path(published, "outlook", name) for name in ("nairu", "neutral_rate")}
    data = published.model_inputs("outlook")
    if published.edition:
        last = (
            published.rows("editions", edition=str(published.edition))["as_of"]
            .item()
            .to_period("Q")
        )
        rows = published.rows("edition_forecasts", edition=str(published.edition), path="model")
        estimates = paths_in(rows[rows["period"] <= str(last)])
        actual = {
            x: estimates[x].query("status == 'actual'") for x in ("unemployment", "cash_rate")
        }
        anchor = data["anchor"].reindex(estimates["nairu"].index).ffill()
        data = pd.DataFrame({name: x["median"] for name, x in actual.items()} | {"anchor": anchor})
    return (
        _nairu_chart(estimates["nairu"], data["unemployment"].dropna()),
        _cash_rate_chart(estimates["neutral_rate"], data["anchor"], data["cash_rate"].dropna()),
    )


def _nairu_chart(nairu: pd.DataFrame, unemployment: pd.Series) -> Chart:
    return Chart(
        "outlook_nairu",
        "Unemployment and the NAIRU",
        f"Per cent, to {short_quarter(nairu.index[-1])}",
        [
            *estimate("NAIRU", nairu),
            Line("Unemployment, quarterly average", unemployment, INK, width=1.5),
        ],
        "The NAIRU is the unemployment rate that keeps inflation at target.",
        width="half",
        overlay="nairu",
    )


def _cash_rate_chart(real: pd.DataFrame, anchor: pd.Series, cash_rate: pd.Series) -> Chart:
    nominal = real[["median", "hdi_low", "hdi_high"]].add(anchor, axis="index")
    return Chart(
        "outlook_cash_rate",
        "The cash rate and neutral",
        f"Per cent, to {short_quarter(real.index[-1])}",
        [
            *estimate("Neutral cash rate", nominal),
            Line("Cash rate", cash_rate, INK, width=1.5),
        ],
        "Neutral is the real neutral rate plus the inflation anchor.",
        width="half",
        since=TARGETING_BEGAN,
    )

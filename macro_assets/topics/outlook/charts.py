"""The outlook's estimates as charts, for the report and the brief."""

import pandas as pd

from macro_assets.report.charts import Chart, Line, estimate
from macro_assets.report.lookup import as_read, path
from macro_assets.report.style import INK
from macro_assets.report.wording import short_quarter
from macro_assets.warehouse.snapshot import Snapshot

TARGETING_BEGAN = pd.Period("1993Q1")


def nairu_chart(published: Snapshot) -> Chart:
    unemployment = as_read(published, "outlook", "unemployment")
    return Chart(
        "outlook_nairu",
        "Unemployment and the NAIRU",
        f"Per cent, to {short_quarter(published.vintage)}",
        [
            *estimate("NAIRU", path(published, "outlook", "nairu")),
            Line("Unemployment, quarterly average", unemployment, INK, width=1.5),
        ],
        "The NAIRU is the unemployment rate that keeps inflation at target.",
        width="half",
        overlay="nairu",
    )


def cash_rate_chart(published: Snapshot) -> Chart:
    real = path(published, "outlook", "neutral_rate")[["median", "hdi_low", "hdi_high"]]
    nominal = real.add(as_read(published, "outlook", "anchor"), axis="index")
    return Chart(
        "outlook_cash_rate",
        "The cash rate and neutral",
        f"Per cent, to {short_quarter(published.vintage)}",
        [
            *estimate("Neutral cash rate", nominal),
            Line("Cash rate", as_read(published, "outlook", "cash_rate"), INK, width=1.5),
        ],
        "Neutral is the real neutral rate plus the inflation anchor.",
        width="half",
        since=TARGETING_BEGAN,
    )

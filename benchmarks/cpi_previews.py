"""How far `--assume`, on the eve of a quarterly CPI, is from the edition that follows it.

python -m benchmarks.cpi_previews DATA

DATA holds 2025Q4/ and 2026Q1/, which are cut to what was out on each day. The preview assumes the
quarter's trimmed mean and headline CPI, unrounded. The edition is a full refit.
"""

import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from macro_assets.editions.data import OUTSIDE_COLUMNS, EditionData
from macro_assets.editions.forecast_request import WhatIf
from macro_assets.editions.latest_figures import read_latest
from macro_assets.editions.scenario import Start, scenario
from macro_assets.forecasting.assumptions import assuming
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.update.indicators import CASH_RATE, INDICATORS
from macro_assets.forecasting.variables import HEADLINES
from macro_assets.inference.settings import SamplingSettings
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets.sources.folder import gather_path
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.topics import pool

QUARTERS = pd.period_range("2025Q2", "2026Q1", freq="Q")
PRINTED = ("inflation_qq", "headline_inflation_qq")
DAYS_LATE = {name: each.days_late for name, each in INDICATORS.items()}
DAYS_LATE |= {"trimmed_mean_yy": 28, "trimmed_mean_index": 28, "monthly_cpi_adjusted": 28}


def edition_on(day: pd.Timestamp, everything: Mapping[str, pd.Series]) -> Start:
    series = {
        name: each[each.index.end_time + pd.Timedelta(days=DAYS_LATE.get(name, 5)) < day]
        for name, each in everything.items()
    }
    rate = cash_rate_now(series[CASH_RATE], pd.Series(index=pd.DatetimeIndex([]), dtype=float))
    series[CASH_RATE] = rate.monthly
    data, fits = EditionData(series, rate, None, pd.DataFrame(columns=OUTSIDE_COLUMNS)), {}
    for model in pool().models:
        settings, quarter = model.default_settings, data.last_whole_quarter
        inputs = model.inputs(data.transformed(quarter), settings.start, quarter)
        posterior = model.fit(inputs, settings, SamplingSettings(), 1).posterior
        fits[model.name] = Fitted.from_seed(inputs, posterior, 1)
    fitted = pool().fitted(fits)
    return Start(data.forecaster(fitted), rate.in_force)


def main(data: Path) -> None:
    folders = [Source(x, tuple(gather_path(data / x)[0])) for x in ("2025Q4", "2026Q1")]
    everything = read_latest(read_sources(folders), QUARTERS[-1], pool().sources).series
    gaps = {}
    for quarter in QUARTERS:
        eve, after = (
            edition_on(quarter.end_time + pd.Timedelta(days=days), everything) for days in (26, 29)
        )
        edition = after.ahead()
        figures = {(name, 1): float(np.median(edition.nowcast[name])) for name in PRINTED}
        typed = [f"{name}:{quarter}={value:.6f}" for (name, _), value in figures.items()]
        previews = {
            "--assume": scenario(eve, WhatIf(assume=typed), lambda: np.empty(0))[0],
            "decisions as policy": assuming(figures, eve.state, eve.fitted.lead.data, eve.ahead()),
            "no preview": eve.ahead(),
        }
        for label, preview in previews.items():
            gaps[label, str(quarter)] = {
                name: np.abs(preview.median(name)[1:9] - edition.median(name)[:8]).max()
                for name in HEADLINES
            }
    print("The largest gap in a median, over the eight quarters after the CPI's")
    print(pd.DataFrame(gaps).T.sort_index().round(2).to_string())


if __name__ == "__main__":
    main(Path(sys.argv[1]))

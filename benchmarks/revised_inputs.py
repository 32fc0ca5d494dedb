"""How far revised inputs flatter the record, at the origins for which first prints exist.

python -m benchmarks.revised_inputs DATA

DATA holds 2025Q4/, forecasts/ and revisions/. Each origin is forecast twice with one seed: as the
record does, and with the CPI and National Accounts as they were first published.
"""

import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from macro_assets.forecasting.backtest.known_data import known_at, last_known
from macro_assets.forecasting.backtest.origin import backtest_model, forecast_at_origin
from macro_assets.forecasting.backtest.scores import outcomes
from macro_assets.sources.catalog import CATALOG
from macro_assets.sources.folder import gather_path
from macro_assets.sources.merged_series import merged
from macro_assets.sources.outside import combine
from macro_assets.sources.source_contents import Source, SourceContents, read_sources
from macro_assets.topics import pool
from macro_assets.transforms.registry import with_transforms

ORIGINS, NEWEST = pd.period_range("2022Q2", "2025Q3", freq="Q"), pd.Period("2025Q4")


def _read(*paths: Path) -> SourceContents:
    return read_sources([Source(str(each), tuple(gather_path(each)[0])) for each in paths])


def _series(contents: SourceContents) -> Mapping[str, pd.Series]:
    return {each.name: merged(each, contents, NEWEST, carried=True).values for each in CATALOG}


def main(data: Path) -> None:
    today = _read(data / "2025Q4", data / "forecasts")
    revised, history = _series(today), combine(today.outside).history
    actual = outcomes(with_transforms(revised, NEWEST))
    first = {
        quarter: _series(_read(data / "2025Q4", data / f"revisions/{quarter}.csv"))
        for quarter in ORIGINS.union(ORIGINS - 1)
    }
    models, errors = [backtest_model(x, x.default_settings) for x in pool().models], []
    for origin in ORIGINS:
        printed = {name: first[last_known(name, origin)][name] for name in revised}
        for inputs, sources in (("revised", revised), ("first prints", printed)):
            known = known_at(origin, sources, history)
            rows, _ = forecast_at_origin(models, pool(), known, 0, 400, 3200)
            for row in rows.query("model == 'pooled' and horizon in (1, 4, 8)").itertuples():
                outcome = actual[row.variable].get(origin + row.horizon, np.nan)
                errors.append((row.variable, row.horizon, inputs, (row.median - outcome) ** 2))
    table = pd.DataFrame(errors, columns=["variable", "horizon", "inputs", "squared"])
    print(np.sqrt(table.pivot_table("squared", ["variable", "horizon"], "inputs")).round(2))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Remake the scores that ship with the package, from a warehouse in which `macro record` has run.

python -m tools.ship_record WAREHOUSE
"""

import json
import sys
from pathlib import Path

import pandas as pd

from macro_assets.forecasting.backtest.scores import COMBINED, RBA, SIMPLE_RULE, TEN_YEAR_MEAN
from macro_assets.forecasting.pool import POOLED, POOLED_RULE
from macro_assets.forecasting.variables import DETAIL_VARIABLES, HEADLINES
from macro_assets.record import shipped
from macro_assets.record.wording import MAIN_SAMPLES
from macro_assets.report.states import read_states
from macro_assets.warehouse.snapshot import snapshot

_MODELS = (POOLED, POOLED_RULE, RBA, SIMPLE_RULE, COMBINED, TEN_YEAR_MEAN)
_DATA = "ABS and RBA files to {}, with the RBA's past rounds and futures from 2022"


def _is_shown(rows: pd.DataFrame) -> pd.Series:
    variable, sample, horizon = rows.get("variable"), rows["sample"], rows["horizon"]
    if variable is None:
        return sample == "all"
    is_main = variable.isin(list(HEADLINES)) & horizon.isin([1, 4, 8])
    if "benchmark" not in rows:
        return is_main & (sample == "all")
    is_detail = variable.isin(list(DETAIL_VARIABLES)) & horizon.isin([3, 4]) & (sample == "calm")
    is_compared = (rows["outcome"] == "newest") & (rows["benchmark"] != "no_change")
    return is_compared & (is_main & sample.isin(list(MAIN_SAMPLES)) | is_detail)


def main(warehouse: Path) -> None:
    with snapshot(warehouse) as published:
        states = read_states(published)
        if published.kind == "simulated" or "record" in {*states.stale, *states.custom}:
            sys.exit("The record must be current, on real data, and with the default settings.")
        for name in shipped.TABLES:
            rows = published.rows(name).drop(columns=["vintage", "stale"])
            rows = rows[rows["model"].isin(_MODELS) & _is_shown(rows)]
            rows = rows.sort_values(list(rows.select_dtypes(exclude="float")))
            rows.round(5).to_csv(shipped.FOLDER / f"{name}.csv", index=False, lineterminator="\n")
        vintage = published.vintage
    about = shipped.ShippedRecord(vintage, _DATA.format(vintage), shipped.model_code())
    (shipped.FOLDER / shipped.ABOUT).write_text(json.dumps(vars(about), indent=2) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

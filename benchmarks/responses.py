"""The outlook's responses to three shocks, under the priors alone and after the data.

python -m benchmarks.responses WAREHOUSE

The shocks are those that RBA RDP 2019-07 reports for MARTIN, and each figure is a median.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.projection import Projection, project
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.topics.fitted import from_snapshot
from macro_assets.warehouse.snapshot import snapshot

QUARTERS = [4, 8, 12]
SHOWN = ("log_gdp", "unemployment", "cash_rate")


def from_priors(data: pd.DataFrame, posterior: Posterior) -> Posterior:
    priors, random = build(data, OutlookSettings()).priors, np.random.default_rng(1)
    drawn = {
        name: priors[name].distribution().rvs(each.shape, random_state=random)
        for name, each in posterior.parameters.items()
    }
    return replace(posterior, parameters=drawn)


def responses(ahead: Projection) -> dict[tuple[str, str], Array]:
    def run(rates: Array | None = None, **shocks: float) -> dict[str, Array]:
        paths = ahead.paths(rates, shocks, noisy=False)
        return {name: paths[name][:, -ahead.horizon :] for name in SHOWN}

    usual = run()
    held, is_first_year = usual["cash_rate"], np.arange(ahead.horizon) < 4
    shocked = {
        "cash rate +100bp for a year": run(np.where(is_first_year, held + 1, np.nan)),
        "TWI -10%": run(twi=-10),
        "house prices -10%, rate held": run(held, house_prices=-10),
        "house prices -10%": run(house_prices=-10),
        "public demand +1% of GDP": run(public_demand=1),
    }
    return {
        (shock, name): np.median(paths[name] - usual[name], axis=0)[QUARTERS]
        for shock, paths in shocked.items()
        for name in SHOWN
    }


def main(warehouse: str) -> None:
    with snapshot(warehouse) as published:
        fit = from_snapshot(published, "outlook")
    draws = {"priors": from_priors(fit.data, fit.posterior), "data": fit.posterior}
    tables = {
        name: pd.DataFrame(responses(project(fit.data, each, 1, max(QUARTERS) + 1)), QUARTERS).T
        for name, each in draws.items()
    }
    print(pd.concat(tables, axis=1).round(2).to_string())


if __name__ == "__main__":
    main(sys.argv[1])

"""Short made-up histories of the series that the outlook reads."""

import numpy as np
import pandas as pd

from benchmarks.typing_slips import quoted
from macro_assets.sources.catalog import BY_NAME

VINTAGE = pd.Period("2025Q4")
# Each series' last value, and the mean and spread of its moves: in per cent for a level.
HISTORIES = {
    "cash_rate_target": (3.6, 0, 0.1),
    "bond_yield": (4.7, 0, 0.2),
    "twi": (62.4, 0, 2),
    "oil_price": (71.3, 0, 7),
    "monthly_unemployment_rate": (5.2, 0, 0.12),
    "monthly_trimmed_mean": (105.3, 0.25, 0.08),
    "trimmed_mean_qq": (0.9, 0, 0.15),
    "trimmed_mean_yy": (3.1, 0, 0.25),
    "trimmed_mean_index": (148.2, 0.7, 0.15),
    "monthly_cpi": (101.4, 0.25, 0.4),
    "headline_cpi": (100.3, 0.7, 0.5),
    "terms_of_trade": (94.6, 0, 3),
    "import_prices": (136.2, 0.1, 2),
    "wage_price_index": (158.7, 0.8, 0.15),
    "gdp_volume": (681_940, 0.7, 0.45),
    "compensation": (349_170, 1.4, 0.7),
}


def history(name, random):
    """Return 60 periods to the vintage, and the next, which moves by less than is usual."""
    spec, (last, drift, spread) = BY_NAME[name], HISTORIES[name]
    index = pd.period_range(end=VINTAGE.asfreq(spec.frequency[0].upper()) + 1, periods=61)
    path = drift * np.arange(61) + spread / 2**0.5 * random.standard_normal(61)
    path -= path[-2]
    path[-1] = drift + spread * random.uniform(-1, 1)
    if name == "cash_rate_target":
        path[-4:] = 0
    values = last * np.exp(path / 100) if spec.is_level else last + path
    return pd.Series([float(quoted(name, each)) for each in values], index)

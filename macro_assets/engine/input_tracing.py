"""Which series each of a model's inputs is made from."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from macro_assets.engine.step import Context
from macro_assets.warehouse.records import Result

Series = Mapping[str, pd.Series]


def trace_inputs(make: Callable[[Series], pd.DataFrame], series: Series) -> pd.DataFrame:
    """Return a row of `name` and `series` for each input that moves when a series is disturbed.

    The code that makes the inputs is thus the only account of them, and no list can fall behind it.
    """
    inputs, random, rows = make(series), np.random.default_rng(0), []
    for read, values in sorted(series.items()):
        # Uneven, so that growth rates move too, and upwards, so that logs stay defined.
        disturbed = values + (values.abs() + 1) * random.uniform(0.1, 0.5, len(values))
        moved = make({**series, read: disturbed})
        rows += [(name, read) for name in inputs if not moved[name].equals(inputs[name])]
    return pd.DataFrame(rows, columns=["name", "series"])


def traced_inputs(make: Callable[[Series], pd.DataFrame], series: Series) -> Result:
    """Return the result of a fit's `_inputs` step: the data, and what they are made from."""
    data = make(series)
    data = data.assign(period=data.index.astype(str))
    return Result({"_inputs": data, "_traced": trace_inputs(make, series)})


def traced_upstream(context: Context, fit: str) -> pd.DataFrame | None:
    """Return what the fit's `_inputs` step traced, or None if an earlier release ran that step."""
    return context.store.table(context.records[f"{fit}_inputs"], "_traced")

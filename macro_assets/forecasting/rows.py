"""A forecast as warehouse rows, and the answers to the questions that people ask of it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import Forecast
from macro_assets.inference.linear import Array
from macro_assets.transforms.anchor import TARGET

BAND = (2.0, 3.0)
_SMOOTHING, _WIDEST_COUNTED = 0.06, 1.05


def bands(draws: Array) -> dict[str, Array]:
    """Return the median, and the shortest intervals that hold 90% and 70% of each column."""
    ranked = np.sort(np.ascontiguousarray(draws.T, dtype=np.float64))
    ends = (*_shortest(ranked, 0.9), *_shortest(ranked, 0.7))
    names = ("median", "hdi_low", "hdi_high", "hdi70_low", "hdi70_high")
    return dict(zip(names, (np.median(ranked, axis=1), *ends), strict=True))


def _shortest(ranked: Array, share: float) -> tuple[Array, Array]:
    """Average the widths of nearby intervals, or chance sets the ends and a fan wobbles."""
    from scipy.ndimage import gaussian_filter1d

    inside = int(share * ranked.shape[1])
    widths = ranked[:, inside:] - ranked[:, : ranked.shape[1] - inside]
    # The longest tails are capped, so that they cannot push the shortest away from them.
    capped = np.minimum(widths, _WIDEST_COUNTED * widths.min(axis=1, keepdims=True))
    smooth = gaussian_filter1d(capped, _SMOOTHING * widths.shape[1], mode="nearest")
    rows, start = np.arange(len(ranked)), smooth.argmin(axis=1)
    return ranked[rows, start], ranked[rows, start + inside]


def _when(forecast: Forecast) -> dict[str, object]:
    periods = forecast.periods
    return {"period": periods.astype(str), "horizon": np.arange(1, len(periods) + 1)}


def forecast_rows(forecast: Forecast) -> pd.DataFrame:
    rows = [
        pd.DataFrame({"variable": name, **_when(forecast), **bands(draws)})
        for name, draws in forecast.draws.items()
    ]
    return pd.concat(rows, ignore_index=True)


def probability_rows(forecast: Forecast) -> pd.DataFrame:
    inflation, (low, high) = forecast.draws["inflation"], BAND
    tight = np.nan if forecast.stance is None else np.mean(forecast.stance > 0, axis=0)
    return pd.DataFrame(
        {
            **_when(forecast),
            "p_below_band": np.mean(inflation < low, axis=0),
            "p_in_band": np.mean((inflation >= low) & (inflation <= high), axis=0),
            "p_above_band": np.mean(inflation > high, axis=0),
            "p_policy_tight": tight,
        }
    )


def return_rows(origin: pd.Period, latest: float, medians: Array) -> pd.DataFrame:
    """Find when median inflation, at the one decimal that is quoted, is back at target.

    `band` is the quarter from which it stays inside 2 to 3. `midpoint` is the first from then on in
    which it is 2.5 or has passed it. Horizon 0 is the origin, whose inflation is `latest`.
    """
    path = np.round([latest, *medians], 1)
    outside = np.flatnonzero((path < BAND[0]) | (path > BAND[1]))
    inside_from = int(outside[-1]) + 1 if len(outside) else 0
    side = np.sign(path - TARGET)
    reached = (side == 0) | (side * np.concatenate([side[:1], side[:-1]]) < 0)
    reached[:inside_from] = False
    horizons = {
        "band": inside_from if inside_from < len(path) else None,
        "midpoint": int(reached.argmax()) if reached.any() else None,
    }
    return pd.DataFrame(
        {
            "goal": list(horizons),
            "horizon": pd.array(list(horizons.values()), dtype="Int64"),
            "return_period": [None if h is None else str(origin + h) for h in horizons.values()],
        }
    )


def forecast_tables(by_path: Mapping[str, Forecast], latest: float) -> dict[str, pd.DataFrame]:
    """Return the rows by table. `latest` is year-ended inflation at the origin, as published."""
    tables = [
        {
            "forecasts": forecast_rows(each).assign(path=path),
            "forecast_probabilities": probability_rows(each).assign(path=path),
            "target_returns": return_rows(each.origin, latest, each.median("inflation")).assign(
                path=path
            ),
        }
        for path, each in by_path.items()
    ]
    return {name: pd.concat([x[name] for x in tables], ignore_index=True) for name in tables[0]}

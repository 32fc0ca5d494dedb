"""What the data say of oil, the terms of trade and the dollar, without the model's equations.

For each horizon h, by least squares with Newey-West errors (Jordà, 2005):

    y(t + h) − y(t − 1) = b(h) × the three shocks(t) + two lags of them and of the economy

It ends before the pandemic, whose swings would swamp the rest.
"""

import numpy as np
import pandas as pd

SHOCKS = {
    "oil": ("usd_oil_growth", 10),
    "terms_of_trade": ("terms_of_trade_growth", 10),
    "exchange_rate": ("twi_growth", -10),
}
"""Each has the input that measures it, and its size in per cent."""
_FIRST, _LAST, _HORIZONS, _LAGS = "1986Q1", "2019Q4", 13, 2
_FEWEST_QUARTERS, _BAND = 60, 1.645


def local_projection_rows(data: pd.DataFrame) -> pd.DataFrame:
    from statsmodels.regression.linear_model import OLS  # slow to import

    data = data.loc[:_LAST]
    shocks = {k: x for k, x in SHOCKS.items() if x[0] in data and data[x[0]].notna().any()}
    now = data[[column for column, _ in shocks.values()]]
    outcomes = pd.DataFrame(
        {
            "gdp": data["log_gdp"],
            "unemployment": data["unemployment"],
            "inflation": data["inflation"].rolling(4).mean(),
            "headline_inflation": data["headline"].rolling(4).mean(),
        }
    )
    past = now.join([outcomes[["gdp", "unemployment"]].diff(), data[["inflation", "cash_rate"]]])
    lags = (past.shift(lag).add_suffix(f"_{lag}") for lag in range(1, _LAGS + 1))
    regressors, rows = now.join(list(lags)).assign(constant=1.0).loc[_FIRST:], []
    for variable, path in outcomes.items():
        for horizon in range(_HORIZONS):
            sample = regressors.assign(y=path.shift(-horizon) - path.shift()).dropna()
            if len(sample) < _FEWEST_QUARTERS:
                continue
            fit = OLS(sample.pop("y"), sample).fit(
                cov_type="HAC", cov_kwds={"maxlags": horizon + 1}
            )
            for shock, (column, size) in shocks.items():
                scale = 100 * np.log1p(size / 100)
                effect, reach = scale * fit.params[column], _BAND * abs(scale) * fit.bse[column]
                rows.append((shock, variable, horizon, effect, effect - reach, effect + reach))
    return pd.DataFrame(rows, columns=["shock", "variable", "horizon", "estimate", "low", "high"])

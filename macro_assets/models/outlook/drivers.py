"""The forecasts of inflation and the cash rate by cause: the historical decomposition, run forward.

With the other variables' paths held, a driver is its term carried through the equation's own lags.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import PAST, spread_over
from macro_assets.forecasting.pool import FittedPool, PooledForecaster
from macro_assets.inference.equations import Equation, Term
from macro_assets.inference.linear import Array
from macro_assets.models.outlook.decomposition import RESIDUAL, carried_terms
from macro_assets.models.outlook.economy import STATES, Economy
from macro_assets.models.outlook.model import as_fitted, observed

BASES = {"inflation": "target", "cash_rate": "neutral"}
_OF_COEFFICIENT = {
    **dict.fromkeys(["price_inertia", "price_memory"], "target"),
    **dict.fromkeys(["price_slope", "rule_slack", "rule_rise"], "labour_market"),
    **dict.fromkeys(["rule_speed", "rule_momentum"], "neutral"),
    "price_imports": "import_prices",
    "price_oil": "oil",
    "rule_inflation": "inflation",
}
"""A term that is not listed is a driver of its own, under its coefficient's name."""
_DRAWS = 400


def forecast_drivers(forecaster: PooledForecaster) -> dict[str, pd.DataFrame]:
    """Return each variable's drivers from the origin on, a column each. They are means."""
    fit, news = forecaster.fitted.lead, forecaster.news
    economy, origin = Economy(fit.data, fit.horizon), fit.data.index[-1]
    lead, pooled, final = (
        {name: path[0] for name, path in each.paths(each.mean[None]).items()}
        for each in (news.lead or news.state, news.state, forecaster.state)
    )
    # These are the published draws' means, less what pooling and market prices have added.
    draws = forecaster().paths
    means = {name: draws[name].mean(axis=0) - (final[name] - lead[name]) for name in lead}
    values, paths = _draws_around(forecaster.fitted, means)
    equations = {
        x.determines: x for x in as_fitted(economy, {k: x[:, 0] for k, x in values.items()})
    }

    def split(variable: str) -> pd.DataFrame:
        parts = _by_term(equations[variable], values, paths)
        found = pd.DataFrame(parts, economy.periods).iloc[-len(lead[variable]) :]
        if variable == "inflation":  # the cash rate is not pooled
            found["other_models"] = pooled[variable] - lead[variable]
        return found.assign(market=final[variable] - pooled[variable])

    inflation = split("inflation").rename(columns={RESIDUAL: "recent_surprises"})
    rates = split("cash_rate").rename(columns={RESIDUAL: "past_decisions"})
    # The rate takes time to follow a change in neutral, and that lag is part of where it stands.
    neutral = lead["neutral_rate"] + economy.anchor[-len(rates) :]
    rates["past_decisions"] += rates["neutral"] - neutral
    rates["neutral"] = neutral
    return {"inflation": inflation.rolling(4).mean().loc[origin:], "cash_rate": rates.loc[origin:]}


def _by_term(each: Equation, values: dict[str, Array], paths: dict[str, Array]) -> dict[str, Array]:
    base = BASES[str(each.determines)]

    def driver_of(term: Term) -> str:
        name = term.coefficient.name if term.coefficient else base
        return _OF_COEFFICIENT.get(name, name)

    names = list(dict.fromkeys([base, *map(driver_of, each.terms)]))
    parts = carried_terms(each, values, paths, driver_of, names)
    return {name: part.mean(axis=0) for name, part in parts.items()}


def _draws_around(
    fitted: FittedPool, means: Mapping[str, Array]
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Return some draws' parameters and whole paths, without shocks and moved onto the means."""
    fit, ahead = fitted.lead, fitted.lead_forecast.paths
    chosen = spread_over(fit.posterior)
    few = slice(0, len(chosen), max(len(chosen) // _DRAWS, 1))
    values = {name: each[chosen[few]] for name, each in fit.posterior.pooled_values().items()}
    states = fit.posterior.pooled_paths()
    history = observed(fit.data) | {name: states[name][chosen[few]] for name in STATES}
    paths = {}
    for name in ahead.keys() & means.keys():
        calm = (ahead[name][few] + ahead[name][len(chosen) :][few]) / 2  # its shocks are mirrored
        past = np.broadcast_to(history[name], (len(calm), len(fit.data)))[:, :-PAST]
        paths[name] = np.hstack([past, calm - calm.mean(axis=0) + means[name]])
    return values, paths

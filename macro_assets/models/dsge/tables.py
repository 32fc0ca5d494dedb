"""The posterior and what follows from it, as warehouse rows and checks."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter
from macro_assets.inference.summaries import summarise
from macro_assets.models.analysis.theory import compare_with_priors
from macro_assets.models.dsge import analysis, assessment
from macro_assets.models.dsge.equations import OBSERVED, SHOCKS, Values, system
from macro_assets.models.dsge.estimation import observations
from macro_assets.models.dsge.kalman import StateSpace
from macro_assets.models.dsge.solution import largest_residual, solve
from macro_assets.models.dsge.state_space import state_space

DRAWS_PER_CHAIN = 1000
HORIZONS = {"1": 1, "4": 4, "8": 8, "20": 20, "long_run": None}
MAX_RESIDUAL = 1e-10
MIN_P_VALUE = 0.01


def _values(posterior: Posterior) -> Values:
    return {name: draws[:, 0] for name, draws in posterior.pooled_values().items()}


def _bands(samples: np.ndarray, **labels: Sequence[object]) -> pd.DataFrame:
    """Summarise samples[draw, ...], whose other axes take the labels in order."""
    rows = pd.MultiIndex.from_product(labels.values(), names=labels).to_frame(index=False)
    summary = summarise(samples.reshape(len(samples), -1))
    return rows.assign(**{name: summary[name] for name in summary if name != "sd"})


def _history(model: StateSpace, smoothed: np.ndarray, inputs: pd.DataFrame) -> pd.DataFrame:
    parts = analysis.contributions(model, smoothed)
    tables = []
    for column, variable in enumerate(OBSERVED):
        table = pd.DataFrame({name: part[:, column] for name, part in parts.items()})
        table["smoothed"] = table.sum(axis=1)
        table["observed"] = inputs[variable].to_numpy()
        table["noise"] = table["observed"] - table["smoothed"]
        tables.append(table.assign(variable=variable, period=inputs.index.astype(str)))
    return pd.concat(tables, ignore_index=True)


def analysis_tables(
    posterior: Posterior,
    parameters: Sequence[Parameter],
    inputs: pd.DataFrame,
    response_quarters: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    model = state_space(_values(posterior.thinned(DRAWS_PER_CHAIN)))
    data, seen = observations(inputs), len(OBSERVED)
    smoothed, predicted = analysis.smooth_each(model, data)
    responses = analysis.impulse_responses(model, response_quarters)[:, :, :seen]
    shares = np.stack([analysis.variance_shares(model, h)[:, :seen] for h in HORIZONS.values()], 1)
    quarters_after = range(response_quarters + 1)
    return {
        "prior_posterior": compare_with_priors(parameters, posterior),
        "dsge_densities": assessment.densities(parameters, posterior),
        "dsge_responses": _bands(
            responses, quarters_after=quarters_after, variable=OBSERVED, shock=SHOCKS
        ),
        "dsge_variance": _bands(shares, horizon=list(HORIZONS), variable=OBSERVED, shock=SHOCKS),
        "dsge_history": _history(model, smoothed, inputs),
        "dsge_moments": assessment.moments(model, data, np.random.default_rng([seed, 2])),
        "dsge_fit": assessment.forecast_errors(
            inputs, predicted.mean(axis=0) + model.mean.mean(axis=0)
        ),
    }


def solution_check(posterior: Posterior) -> Check:
    """Check that every draw has a unique stable solution, which satisfies the equations."""
    equations = system(_values(posterior))
    residual = largest_residual(equations, solve(equations))
    detail = "largest residual of the solution in the equations, over all draws"
    return Check("solution", residual <= MAX_RESIDUAL, residual, MAX_RESIDUAL, detail)


def fit_check(tables: Mapping[str, pd.DataFrame]) -> Check:
    p_values = tables["dsge_fit"].set_index("variable")["ljung_box_p"]
    smallest = float(p_values.min())
    detail = (
        f"One-step errors are most autocorrelated for {p_values.idxmin()}, with a Ljung-Box "
        f"p-value of {smallest:.2g}. Below {MIN_P_VALUE:g}, the intervals may be too narrow."
    )
    passed = smallest >= MIN_P_VALUE
    return Check("errors_uncorrelated", passed, smallest, MIN_P_VALUE, detail, blocking=False)

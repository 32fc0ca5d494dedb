"""The VAR's fit and forecasts."""

from functools import partial

import numpy as np

from macro_assets.engine.fitting import GATE, for_model
from macro_assets.engine.step import Context, Step, input_rows
from macro_assets.inference.summaries import parameter_rows
from macro_assets.models.forecasts.forecast import HORIZON
from macro_assets.models.forecasts.rows import forecast_tables
from macro_assets.models.var.forecast import forecast
from macro_assets.models.var.variables import COLUMNS
from macro_assets.topics.fitted import from_context
from macro_assets.topics.outlook.steps import inputs_step, stored_inputs
from macro_assets.warehouse.records import Result

MODEL = "var"


def _fit(context: Context) -> Result:
    from macro_assets.inference.gate import sample_until_converged  # imports Numba
    from macro_assets.models.var.gibbs import sample_var

    data, sampling = stored_inputs(context, "var_inputs"), context.settings["sampling"]
    if data.empty:
        return Result()
    data = data[list(COLUMNS)]
    sample = partial(sample_var, data, context.settings["var"], sampling.chains)
    found = sample_until_converged(sample, sampling, context.seed(MODEL))
    return Result(
        {
            "parameters": parameter_rows(MODEL, found.posterior, found.diagnostics),
            "model_inputs": input_rows(MODEL, data),
        },
        checks=found.checks,
        model=MODEL,
        posterior=found.posterior,
        details={"draws_per_chain": found.attempt.draws},
    )


def _forecasts(context: Context) -> Result:
    if not (fit := from_context(context, MODEL)):
        return Result()
    ahead = partial(forecast, fit.data, fit.posterior, fit.seed)
    by_path = {"model": ahead(), "hold": ahead(np.full(HORIZON, fit.cash_rate))}
    return Result(for_model(MODEL, forecast_tables(by_path, fit.inflation)))


STEPS = (
    inputs_step("var_inputs", MODEL, "var.start", "var"),
    Step(
        MODEL,
        "Posterior of a five-variable VAR with a prior on its steady state.",
        _fit,
        group="outlook",
        part="var",
        inputs=("var_inputs",),
        settings=("sampling", "var"),
        # A Gibbs sampler follows no trajectories, so none can diverge.
        checks=tuple(check for check in GATE if check.name in ("r_hat", "ess")),
        slow=True,
    ),
    Step(
        "var_forecasts",
        "The VAR's forecasts, unconditional and given an unchanged cash rate.",
        _forecasts,
        group="outlook",
        part="var",
        inputs=(MODEL,),
    ),
)

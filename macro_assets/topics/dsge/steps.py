"""The New Keynesian model."""

from typing import Any

import pandas as pd

from macro_assets.engine.fitting import GATE, input_tables
from macro_assets.engine.input_tracing import trace_inputs
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.inference.evidence import Evidence
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.summaries import estimate_rows, fixed_rows, parameter_rows
from macro_assets.models.dsge.settings import DsgeSettings
from macro_assets.warehouse.records import Result

MODEL = "dsge"
_AS_STORED = {"output_gap": "detrended_gdp"}


def _fit(context: Context) -> Result:
    # These import Numba.
    from macro_assets.models.dsge.estimation import estimate
    from macro_assets.models.dsge.inputs import dsge_inputs
    from macro_assets.models.dsge.parameters import configured
    from macro_assets.models.dsge.tables import analysis_tables, fit_check, solution_check

    settings, seed = context.settings["dsge"], context.seed(MODEL)
    inputs = dsge_inputs(**(series := context.all_series()), settings=settings)
    traced = trace_inputs(lambda read: dsge_inputs(**read, settings=settings), series)
    parameters = configured(settings)
    found = estimate(inputs, parameters, context.settings["sampling"], seed)
    posterior, solved = found.posterior, solution_check(found.posterior)
    if not (found.passed and solved.passed):
        return Result(checks=(*found.checks, solved), model=MODEL)
    rows = analysis_tables(posterior, parameters, inputs, settings.response_quarters, seed)
    return Result(
        {
            "estimates": estimate_rows(MODEL, posterior),
            "parameters": parameter_rows(MODEL, posterior, found.diagnostics),
            "fixed_parameters": fixed_rows(MODEL, posterior, parameters),
            **input_tables(MODEL, inputs.rename(columns=_AS_STORED), traced.replace(_AS_STORED)),
            **rows,
            "prior_posterior": rows["prior_posterior"].assign(model=MODEL),
        },
        checks=(*found.checks, solved, fit_check(rows)),
        model=MODEL,
        posterior=posterior,
        details={"draws_per_chain": found.attempt.draws},
    )


def _evidence(section: Any, data: pd.DataFrame, posterior: Posterior, random: Any) -> Evidence:
    from macro_assets.models.dsge.evidence import evidence  # imports Numba

    inputs = data.rename(columns={stored: name for name, stored in _AS_STORED.items()})
    found = evidence(DsgeSettings.model_validate(section), inputs, posterior, random)
    return Evidence(found.prior, {_AS_STORED.get(k, k): x for k, x in found.observations.items()})


STEPS = (
    Step(
        MODEL,
        "Posterior of a three-equation New Keynesian model, with its responses and decompositions.",
        _fit,
        group="dsge",
        part="dsge",
        inputs=("log_gdp", "trimmed_mean_qq", "cash_rate"),
        settings=("sampling", "dsge"),
        checks=(
            # Its sampler follows no trajectories, so none can diverge.
            *(check for check in GATE if check.name in ("r_hat", "ess")),
            AssetCheck("solution", "Every draw is determinate, and solved to 1e-10."),
            AssetCheck(
                "errors_uncorrelated", "One-step errors are not autocorrelated.", blocking=False
            ),
        ),
        slow=True,
        evidence=_evidence,
    ),
)

"""What the steps that sample a declared model, and those that read its fit, have in common."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.engine.step import AssetCheck, Context, Step, input_rows
from macro_assets.inference.equations import Model
from macro_assets.inference.evidence import Evidence, equation_evidence
from macro_assets.inference.summaries import estimate_rows, fixed_rows, parameter_rows
from macro_assets.warehouse.records import Result

GATE = (
    AssetCheck("r_hat", "Rank R-hat is below 1.01 throughout.", covers=("r_hat", "chains")),
    AssetCheck(
        "ess", "Bulk and tail ESS are at least 400 a chain.", covers=("ess_bulk", "ess_tail")
    ),
    AssetCheck("divergences", "At most 0.1% of transitions diverged."),
    AssetCheck(
        "sampler_health",
        "BFMI is at least 0.3, and few trajectories were cut short.",
        blocking=False,
        covers=("bfmi", "tree_depth"),
    ),
)
OBSERVATIONS = AssetCheck("observations", "No equation lost a quarter to a missing regressor.")

Declare = Callable[[Any, pd.DataFrame], Model]
"""This builds a model from its data and the fit's last settings section, parsed or as JSON."""


def fit_result(
    context: Context,
    model: Model,
    data: pd.DataFrame,
    *checks: Check,
    resume: bool = False,
    traced: pd.DataFrame | None = None,
) -> Result:
    """Fit a model under the gate. `traced` is what `trace_inputs` found of its data."""
    from macro_assets.inference.fitting import fit  # imports Numba

    found = fit(model, context.settings["sampling"], context.seed(model.name), resume)
    posterior = found.posterior
    return Result(
        {
            "estimates": estimate_rows(model.name, posterior),
            "parameters": parameter_rows(model.name, posterior, found.diagnostics),
            "fixed_parameters": fixed_rows(model.name, posterior, model.parameters.values()),
            **input_tables(model.name, data, traced),
        },
        checks=(*found.checks, *checks),
        model=model.name,
        # The other published paths are exact functions of the states and the inputs.
        posterior=replace(posterior, paths={name: posterior.paths[name] for name in model.states}),
        details={
            "sampler": context.settings["sampling"].sampler,
            "draws_per_chain": found.attempt.draws,
            "target_accept": found.attempt.target_accept,
        },
    )


def input_tables(
    model: str, data: pd.DataFrame, traced: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    tables = {"model_inputs": input_rows(model, data)}
    if traced is not None:
        tables["model_input_series"] = traced.assign(model=model)
    return tables


def for_model(model: str, tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {name: rows.assign(model=model) for name, rows in tables.items()}


def evidence_from(declare: Declare) -> Callable[..., Evidence]:
    """Return `Step.evidence` for a model that is declared as equations."""
    return lambda section, data, *draws: equation_evidence(declare(section, data), *draws)


def model_behind(context: Context, fit: Step, declare: Declare) -> Model:
    """Rebuild the model as it was fitted, whatever the settings of this run are."""
    section = context.records[fit.name].recipe.settings[fit.settings[-1]]
    return declare(section, context.model_inputs(fit.name))

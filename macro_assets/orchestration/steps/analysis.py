"""Decompositions, policy rules and growth accounting."""

import numpy as np
import pandas as pd

from macro_assets.inference.summaries import path_rows
from macro_assets.models.analysis import growth_accounting
from macro_assets.models.analysis.decomposition import decompose, read_last_year
from macro_assets.models.analysis.policy_rules import policy_rules
from macro_assets.models.nairu.economy import Economy
from macro_assets.orchestration.step import Context, Step
from macro_assets.orchestration.steps.fitting import Declare, for_model, model_behind
from macro_assets.warehouse.records import Result


def decomposition_step(fit: Step, declare: Declare) -> Step:
    def run(context: Context) -> Result:
        model = model_behind(context, fit, declare)
        parts = decompose(model, context.posterior(fit.name))
        tables = {"decompositions": parts, "decomposition_readings": read_last_year(parts)}
        return Result(for_model(model.name, tables))

    description = "Price and wage inflation split into anchor, demand, supply, other and residual."
    return Step(f"{fit.name}_decompositions", description, run, "analysis", "analysis", (fit.name,))


def policy_rules_step(fit: Step, model: str, prefix: str) -> Step:
    def run(context: Context) -> Result:
        data, states = context.model_inputs(fit.name), context.posterior(fit.name).pooled_paths()
        growth = Economy(data).potential_growth.evaluate(states)
        rules = policy_rules(growth, states["output_gap"], data)
        rows = [path_rows(model, name, samples, data.index) for name, samples in rules.items()]
        return Result({"policy_rules": pd.concat(rows)})

    description = "The neutral rate, a Taylor rule and the textbook rule, draw by draw."
    return Step(f"{prefix}policy_rules", description, run, "analysis", "analysis", (fit.name,))


def _growth_accounting(context: Context) -> Result:
    data = [context.series(name) for name in ("gdp_volume", "capital_stock", "monthly_hours")]
    table = growth_accounting.account(*data)
    estimates = [
        pd.DataFrame(
            {
                "model": "growth_accounting",
                "variable": variable,
                "period": path.index.astype(str),
                "mean": np.asarray(path),
                "median": np.asarray(path),
            }
        )
        for variable, path in growth_accounting.headline_paths(table).items()
    ]
    return Result(
        {
            "estimates": pd.concat(estimates),
            "growth_contributions": table.assign(period=table.index.astype(str)),
            "growth_decades": growth_accounting.by_decade(table, context.series("abs_mfp_growth")),
            "growth_sensitivity": growth_accounting.sensitivity(*data),
        }
    )


STEPS = (
    Step(
        "growth_accounting",
        "Cobb-Douglas growth accounting: a second view of potential output, with no estimation.",
        _growth_accounting,
        group="analysis",
        part="analysis",
        inputs=("gdp_volume", "capital_stock", "monthly_hours", "abs_mfp_growth"),
    ),
)

"""Decompositions and policy rules, from one fit of a NAIRU model."""

import pandas as pd

from macro_assets.engine.fitting import Declare, for_model, model_behind
from macro_assets.engine.step import Context, Step
from macro_assets.inference.summaries import path_rows
from macro_assets.models.analysis.decomposition import decompose, read_last_year
from macro_assets.models.analysis.policy_rules import policy_rules
from macro_assets.models.nairu.economy import Economy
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

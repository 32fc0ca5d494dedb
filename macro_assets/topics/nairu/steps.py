"""The NAIRU models: the default, the five-equation one, and a user's named variants."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, partial
from typing import Any

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.engine.fitting import (
    GATE,
    Declare,
    evidence_from,
    fit_result,
    for_model,
    model_behind,
)
from macro_assets.engine.input_tracing import traced_inputs, traced_upstream
from macro_assets.engine.step import Context, Step
from macro_assets.inference.equations import Model
from macro_assets.inference.overrides import overridden, require_known
from macro_assets.inference.priors import Parameter
from macro_assets.inference.settings import Overrides
from macro_assets.inference.summaries import path_rows
from macro_assets.models.analysis.decomposition import decompose, read_last_year
from macro_assets.models.analysis.policy_rules import policy_rules
from macro_assets.models.nairu.economy import Economy
from macro_assets.models.nairu.inputs import (
    CORE_INPUTS,
    FULL_INPUTS,
    full_frame,
    input_frame,
    sample_between,
)
from macro_assets.models.nairu.model import build_core, build_full
from macro_assets.models.nairu.settings import FIRST_QUARTER, NairuSettings
from macro_assets.topics.criticism.steps import criticism_step
from macro_assets.topics.expectations.steps import median_expectations
from macro_assets.topics.nairu.scenario_steps import scenario_steps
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


_SETTING_DEPENDENT = ("inflation_anchor", "rate_gap", "labour_force_trend")


def _declare_full(name: str, section: Any, data: pd.DataFrame) -> Model:
    settings = NairuSettings.model_validate(section)
    return overridden(build_full(data, name, settings.drop), settings)


def _declare_core(section: Any, data: pd.DataFrame) -> Model:
    return overridden(build_core(data), Overrides.model_validate(section))


def _default_inputs(context: Context) -> Result:
    start, end = context.settings["nairu.start"], context.settings["nairu.end"]
    sample = sample_between(start, end, context.vintage)
    return traced_inputs(partial(input_frame, FULL_INPUTS, sample=sample), context.all_series())


def _core_inputs(context: Context) -> Result:
    sample = sample_between(FIRST_QUARTER, None, context.vintage)
    return traced_inputs(partial(input_frame, CORE_INPUTS, sample=sample), context.all_series())


def _variant_inputs(section: str, context: Context) -> Result:
    series = context.all_series() | {"expectations_target": median_expectations(context, "target")}
    settings, vintage = context.settings[section], context.vintage
    return traced_inputs(
        lambda read: full_frame(read, read["expectations_target"], settings, vintage), series
    )


def _fit_step(asset: str, description: str, section: str, declare: Declare, part: str) -> Step:
    def run(context: Context) -> Result:
        data = by_period(context.table(f"{asset}_inputs", "_inputs"))
        model = declare(context.settings[section], data)
        return fit_result(context, model, data, traced=traced_upstream(context, asset))

    return Step(
        asset,
        description,
        run,
        group="nairu",
        part=part,
        inputs=(f"{asset}_inputs",),
        settings=("sampling", section),
        checks=GATE,
        slow=True,
        frees_gil=True,
        evidence=evidence_from(declare),
    )


def _full_model_steps(model: str, section: str, prefix: str) -> tuple[Step, ...]:
    declare = partial(_declare_full, model)
    description = "Posterior of the NAIRU, potential output and the output gap, from 12 equations."
    fit = _fit_step(f"{prefix}nairu", description, section, declare, "nairu")
    return (
        fit,
        *scenario_steps(fit, model, prefix),
        decomposition_step(fit, declare),
        policy_rules_step(fit, model, prefix),
        criticism_step(fit, declare),
    )


def variant_steps(name: str) -> tuple[Step, ...]:
    """Return the default model's steps again, under names that no built-in asset can have."""
    section, prefix = f"variants.{name}", f"variant.{name}."
    shared = [each for each in FULL_INPUTS if each not in _SETTING_DEPENDENT]
    inputs = Step(
        f"{prefix}nairu_inputs",
        f"The data of the variant {name}.",
        partial(_variant_inputs, section),
        group="nairu",
        part="variants",
        inputs=(*shared, "labour_force_growth", "expectations_target", "rba_expectations"),
        settings=(section,),
    )
    return (inputs, *_full_model_steps(name, section, prefix))


_CORE = _fit_step(
    "nairu_core",
    "Posterior of the NAIRU and the output gap from five equations, as a cross-check.",
    "nairu_core",
    _declare_core,
    "nairu_core",
)

STEPS = (
    Step(
        "nairu_inputs",
        "The NAIRU model's data, cut to its sample. The model is refitted only when these change.",
        _default_inputs,
        group="nairu",
        part="nairu",
        inputs=FULL_INPUTS,
        settings=("nairu.start", "nairu.end"),
    ),
    *_full_model_steps("nairu", "nairu", prefix=""),
    Step(
        "nairu_core_inputs",
        "The five-equation model's data, cut to its sample.",
        _core_inputs,
        group="nairu",
        part="nairu_core",
        inputs=CORE_INPUTS,
    ),
    _CORE,
    decomposition_step(_CORE, _declare_core),
    criticism_step(_CORE, _declare_core),
)


def _placeholders() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return placeholder data for both models, to learn the names of their parameters."""
    quarters = pd.period_range("1983Q1", "2025Q4", freq="Q")
    ones: dict[str, pd.Series] = defaultdict(lambda: pd.Series(1.0, quarters))
    sample = quarters[1:]
    return input_frame(FULL_INPUTS, ones, sample), input_frame(CORE_INPUTS, ones, sample)


@cache
def full_parameters() -> dict[str, Iterable[Parameter]]:
    return {"": build_full(_placeholders()[0], "nairu", ()).parameters.values()}


def core_parameters() -> dict[str, Iterable[Parameter]]:
    return {"": build_core(_placeholders()[1]).parameters.values()}


def check_overrides(settings: Any) -> None:
    full, core = _placeholders()
    models = [(build_core(core), settings.nairu_core)]
    for name, each in {"nairu": settings.nairu, **settings.variants}.items():
        models.append((build_full(full, name, each.drop), each))
    for model, overrides in models:
        require_known(model, overrides)
        overridden(model, overrides)

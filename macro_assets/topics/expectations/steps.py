"""The four expectations models, and what is read from them together."""

from functools import partial
from typing import Any

import pandas as pd

from macro_assets.engine.fitting import GATE, evidence_from, fit_result
from macro_assets.engine.input_tracing import trace_inputs
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.inference.equations import Model
from macro_assets.inference.overrides import overridden
from macro_assets.inference.settings import Overrides
from macro_assets.models.analysis import anchoring
from macro_assets.models.expectations import model as expectations
from macro_assets.topics.criticism.steps import criticism_step
from macro_assets.topics.data.transforms import dependent_step
from macro_assets.warehouse.records import Result

_HISTORY = AssetCheck(
    "early_bond_yields",
    "Bond yields reach back to the 1980s, which needs the RBA's historical tables.",
    blocking=False,
    covers=("breakeven_history", "nominal_yield_history"),
)


def _declare(kind: str, section: Any, data: pd.DataFrame) -> Model:
    return overridden(expectations.build(kind, data), Overrides.model_validate(section))


def _fit(kind: str, context: Context) -> Result:
    make = partial(expectations.input_frame, kind, vintage=context.vintage)
    data = make(series := context.all_series())
    checks = expectations.history_checks(data)
    lacking = {check.name: check.detail for check in checks if not check.passed}
    if kind == "market" and "breakeven_history" in lacking:
        notice = f"Skipped expectations_market: {lacking['breakeven_history']}"
        return Result(checks=tuple(checks), notices=(notice,))
    model = _declare(kind, context.settings[f"expectations.{kind}"], data)
    return fit_result(context, model, data, *checks, traced=trace_inputs(make, series))


def _steps(kind: str) -> tuple[Step, Step]:
    fit = Step(
        f"expectations_{kind}",
        f"Posterior of inflation expectations {expectations.DESCRIPTIONS[kind]}.",
        partial(_fit, kind),
        group="expectations",
        part="expectations",
        inputs=expectations.INPUTS[kind],
        settings=("sampling", f"expectations.{kind}"),
        checks=GATE if kind == "short" else (*GATE, _HISTORY),
        slow=True,
        frees_gil=True,
        evidence=evidence_from(partial(_declare, kind)),
    )
    return fit, criticism_step(fit, partial(_declare, kind))


def median_expectations(context: Context, kind: str) -> pd.Series:
    return context.estimates(f"expectations_{kind}", "expectations")["median"]


def _signs(context: Context) -> Result:
    found = {
        kind: context.estimates(f"expectations_{kind}", "expectations")
        for kind in expectations.INPUTS
    }
    estimates = {kind: rows for kind, rows in found.items() if len(rows)}
    signs = anchoring.signs(estimates, context.model_inputs("expectations_target"))
    return Result({"anchoring_signs": signs})


def _validation(context: Context) -> Result:
    ours, theirs = median_expectations(context, "target"), context.series("rba_expectations")
    return Result({"expectations_validation": anchoring.validate(ours, theirs)})


STEPS = (
    *(step for kind in expectations.INPUTS for step in _steps(kind)),
    dependent_step(
        "deanchoring_gap",
        lambda context: anchoring.deanchoring_gap(
            median_expectations(context, "target"), median_expectations(context, "unanchored")
        ),
        part="expectations",
        inputs=("expectations_target", "expectations_unanchored"),
    ),
    Step(
        "anchoring_signs",
        "Six signs that expectations are slipping above the target.",
        _signs,
        group="analysis",
        part="analysis",
        inputs=tuple(f"expectations_{kind}" for kind in expectations.INPUTS),
    ),
    Step(
        "expectations_validation",
        "The target model against the RBA's own series, where that is supplied.",
        _validation,
        group="analysis",
        part="analysis",
        inputs=("expectations_target", "rba_expectations"),
    ),
)

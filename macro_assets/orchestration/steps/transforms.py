"""One step for each transform."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.models.analysis.anchoring import deanchoring_gap
from macro_assets.models.nairu.inputs import sample_between
from macro_assets.orchestration.step import Context, Step, series_rows
from macro_assets.transforms import anchor, supply
from macro_assets.transforms.declare import Transform
from macro_assets.transforms.registry import DEPENDENT_TRANSFORMS, TRANSFORMS, apply
from macro_assets.warehouse.records import Result

Compute = Callable[[Context], pd.Series]


def _run(name: str, compute: Compute, context: Context) -> Result:
    values = compute(context)
    if np.isinf(values).any():
        period = values.index[np.isinf(values)][0]
        raise InputError(f"{name} is infinite in {period}. Look for a zero in its inputs there.")
    return Result({"series": series_rows(name, values)})


def _step(name: str, description: str, unit: str, compute: Compute, **options: Any) -> Step:
    run = partial(_run, name, compute)
    return Step(
        name, f"{description} ({unit})", run, "transforms", metadata={"unit": unit}, **options
    )


def _plain(transform: Transform) -> Step:
    return _step(
        transform.name,
        transform.description,
        transform.unit,
        lambda context: apply(transform, context.all_series(), context.vintage),
        part="data",
        inputs=transform.inputs,
        batch="transforms",
    )


def _dependent(name: str, compute: Compute, **options: Any) -> Step:
    return _step(name, *DEPENDENT_TRANSFORMS[name], compute, **options)


def median_expectations(context: Context, kind: str) -> pd.Series:
    return context.estimates(f"expectations_{kind}", "expectations")["median"]


def _inflation_anchor(context: Context) -> pd.Series:
    mode, expected = context.settings["nairu.anchor"], median_expectations(context, "target")
    return anchor.inflation_anchor(mode, expected, context.series("rba_expectations"))


def _labour_force_trend(context: Context) -> pd.Series:
    start, end = context.settings["nairu.start"], context.settings["nairu.end"]
    sample = sample_between(start, end, context.vintage)
    return supply.labour_force_trend(context.series("labour_force_growth"), sample)


STEPS = (
    *(_plain(each) for each in TRANSFORMS),
    _dependent(
        "labour_force_trend",
        _labour_force_trend,
        part="data",
        inputs=("labour_force_growth",),
        settings=("nairu.start", "nairu.end"),
        batch="transforms",
    ),
    _dependent(
        "inflation_anchor",
        _inflation_anchor,
        part="nairu",
        inputs=("expectations_target", "rba_expectations"),
        settings=("nairu.anchor",),
    ),
    _dependent(
        "rate_gap",
        lambda context: anchor.rate_gap(**context.all_series()),
        part="nairu",
        inputs=("cash_rate", "inflation_anchor", "r_star"),
    ),
    _dependent(
        "deanchoring_gap",
        lambda context: deanchoring_gap(
            median_expectations(context, "target"), median_expectations(context, "unanchored")
        ),
        part="expectations",
        inputs=("expectations_target", "expectations_unanchored"),
    ),
)

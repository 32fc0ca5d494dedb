"""One step for each transform."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.engine.step import Context, Step, series_rows
from macro_assets.transforms.declare import Transform
from macro_assets.transforms.ranges import range_check
from macro_assets.transforms.registry import DEPENDENT_TRANSFORMS, TRANSFORMS, apply
from macro_assets.warehouse.records import Result

Compute = Callable[[Context], pd.Series]


def _run(name: str, unit: str, compute: Compute, context: Context) -> Result:
    with np.errstate(all="ignore"):
        values = compute(context)
    if np.isinf(values).any():
        period = values.index[np.isinf(values)][0]
        raise InputError(f"{name} is infinite in {period}. Look for a zero in its inputs there.")
    return Result({"series": series_rows(name, values)}, (range_check(name, unit, values),))


def _step(name: str, description: str, unit: str, compute: Compute, **options: Any) -> Step:
    run = partial(_run, name, unit, compute)
    return Step(
        name, f"{description} ({unit})", run, "transforms", metadata={"unit": unit}, **options
    )


def _transform_step(transform: Transform) -> Step:
    return _step(
        transform.name,
        transform.description,
        transform.unit,
        lambda context: apply(transform, context.all_series(), context.vintage),
        part="data",
        inputs=transform.inputs,
        batch="transforms",
    )


def dependent_step(name: str, compute: Compute, **options: Any) -> Step:
    """Make the step of a transform that needs a model's result or settings, for that topic."""
    return _step(name, *DEPENDENT_TRANSFORMS[name], compute, **options)


STEPS = tuple(_transform_step(each) for each in TRANSFORMS)

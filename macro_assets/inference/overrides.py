"""Applying a user's priors and fixed values to a model."""

import math

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.inference.equations import Model
from macro_assets.inference.priors import Prior
from macro_assets.inference.settings import Overrides


def require_known(model: Model, overrides: Overrides) -> None:
    for name in (*overrides.priors, *overrides.fixed):
        if name not in model.parameters:
            raise InputError(
                f"{model.name} has no parameter {name!r}. {suggest(name, model.parameters)}"
            )


def overridden(model: Model, overrides: Overrides) -> Model:
    changes: dict[str, Prior | float] = dict(overrides.fixed)
    for name, prior in overrides.priors.items():
        lower = -math.inf if prior.lower is None else prior.lower
        upper = math.inf if prior.upper is None else prior.upper
        lower = max(lower, 0.0) if name in model.scales else lower
        changes[name] = Prior(prior.mean, prior.sd, lower, upper)
    for name in sorted(model.scales & changes.keys()):
        change = changes[name]
        if (change.upper if isinstance(change, Prior) else change) <= 0:
            raise InputError(
                f"{name} is a noise scale in {model.name}: give it a value above zero."
            )
    return model.with_priors(changes)

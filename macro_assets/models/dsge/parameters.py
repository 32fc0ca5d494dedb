"""Each parameter's prior and meaning. docs/models.md says what the priors rest on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.inference.priors import Parameter, Prior, half_normal, normal, positive_normal
from macro_assets.models.dsge.settings import DsgeSettings


def _share(mean: float, sd: float) -> Prior:
    """Return a prior that stops short of one, at which the model has no steady state."""
    return Prior(mean, sd, 0.0, 0.99)


PARAMETERS = (
    Parameter("habit", _share(0.7, 0.1), "Habit in spending"),
    Parameter("risk_aversion", Prior(1.5, 0.375, 0.25), "Inverse elasticity of substitution"),
    Parameter("discount", 0.99, "Quarterly discount factor"),
    Parameter("indexation", _share(0.5, 0.15), "Indexation of prices to past inflation"),
    Parameter("phillips_slope", positive_normal(0.1, 0.1), "Quarterly inflation per point of gap"),
    Parameter("smoothing", _share(0.75, 0.1), "Weight on last quarter's cash rate"),
    Parameter("inflation_response", Prior(1.5, 0.25, 1.0), "Long-run response to inflation"),
    Parameter("gap_response", positive_normal(0.5, 0.2), "Long-run response to the output gap"),
    Parameter("demand_persistence", _share(0.5, 0.2), "Persistence of the natural rate"),
    Parameter("cost_push_persistence", _share(0.5, 0.2), "Persistence of cost-push pressure"),
    Parameter("demand_sd", half_normal(3.0), "Shock to the natural rate, points a year"),
    Parameter("cost_push_sd", half_normal(1.0), "Shock to inflation, points a year"),
    Parameter("policy_sd", half_normal(1.0), "Shock to the cash rate, points"),
    Parameter("gdp_noise_sd", half_normal(0.5), "Noise in detrended GDP, per cent"),
    Parameter("mean_inflation", normal(2.5, 0.25), "Steady-state inflation, % a year"),
    Parameter("mean_real_rate", normal(2.0, 1.0), "Steady-state real cash rate, % a year"),
)

# Where the equations make sense. The policy responses are free: determinacy polices them.
_DOMAINS = {
    "habit": (0, 0.999),
    "risk_aversion": (0.001, np.inf),
    "discount": (0, 1),
    "indexation": (0, 1),
    "smoothing": (0, 0.999),
    "demand_persistence": (-0.999, 0.999),
    "cost_push_persistence": (-0.999, 0.999),
    "demand_sd": (1e-6, np.inf),
    "cost_push_sd": (1e-6, np.inf),
    "policy_sd": (1e-6, np.inf),
    "gdp_noise_sd": (0, np.inf),
}


def _override(parameter: Parameter, settings: DsgeSettings) -> Parameter:
    name = parameter.name
    lowest, highest = _DOMAINS.get(name, (-np.inf, np.inf))
    remedy = f"Keep dsge's {name} between {lowest:g} and {highest:g}."
    if name in settings.fixed:
        if not lowest <= settings.fixed[name] <= highest:
            raise InputError(f"{name} cannot be fixed at {settings.fixed[name]:g}. {remedy}")
        return replace(parameter, prior=settings.fixed[name])
    if given := settings.priors.get(name):
        lower = lowest if given.lower is None else max(given.lower, lowest)
        upper = highest if given.upper is None else min(given.upper, highest)
        if not max(lower, given.mean - 5 * given.sd) < min(upper, given.mean + 5 * given.sd):
            raise InputError(f"The prior for {name} has no weight on any valid value. {remedy}")
        return replace(parameter, prior=Prior(given.mean, given.sd, lower, upper))
    return parameter


def configured(settings: DsgeSettings) -> tuple[Parameter, ...]:
    """Return the parameters, with the priors and fixed values that the settings give."""
    names = [parameter.name for parameter in PARAMETERS]
    if unknown := sorted({*settings.priors, *settings.fixed} - set(names)):
        raise InputError(f"dsge has no parameter {unknown[0]!r}. {suggest(unknown[0], names)}")
    parameters = tuple(_override(parameter, settings) for parameter in PARAMETERS)
    if not sampled(parameters):
        raise InputError("Every DSGE parameter is fixed. Leave at least one to estimate.")
    return parameters


def sampled(parameters: Sequence[Parameter]) -> dict[str, Prior]:
    return {each.name: each.prior for each in parameters if isinstance(each.prior, Prior)}

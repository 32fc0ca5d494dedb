"""The same two posteriors written the usual way, as the yardstick for sampling speed."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from macro_assets.inference.equations import Model
from macro_assets.inference.pymc_model import declare_equation, declare_parameters


def usual_form(model: Model) -> tuple[pm.Model, dict[str, Any]]:
    """The PyMC model and its starting values. Only the states' form differs from the product's."""
    with pm.Model() as built:
        values = declare_parameters(model)
        write_states = _nairu_states if model.name == "nairu" else _joined_walks
        states, replaced, start = write_states(model, values)
        for equation in model.equations:
            if equation.name not in replaced:
                declare_equation(equation, values, states)
    return built, start


def _nairu_states(model: Model, values: dict[str, Any]) -> tuple[dict, set[str], dict]:
    """Potential output as a cumulative sum of innovations."""
    steps, quarters = model.equation("potential_steps"), len(model.periods)
    log_gdp, scale = model.outputs["potential_output"].offset, values["potential_innovation"]
    first = pm.Normal("first_potential", log_gdp[0], values["potential_start_sd"])
    innovations = pm.SkewNormal(
        "innovations",
        mu=steps.noise.location * scale,
        sigma=scale,
        alpha=steps.noise.shape,
        shape=quarters - 1,
    )
    potential = pt.cumsum(pt.concatenate([first[None], steps.fitted(values, {}) + innovations]))
    states = {
        "nairu": pm.Flat("nairu", shape=quarters),
        "output_gap": pm.Deterministic("output_gap", log_gdp - potential),
    }
    return states, {"potential_start", "potential_steps"}, {"nairu": model.states["nairu"]}


def _joined_walks(model: Model, values: dict[str, Any]) -> tuple[dict, set[str], dict]:
    """Expectations as one random walk to 1993 and another that starts where it ends."""
    guess = model.states["expectations"]
    early_steps, late_steps = (len(model.equation(f"{x}_steps").rows) for x in ("early", "late"))
    early = pm.RandomWalk(
        "early",
        init_dist=pm.Normal.dist(guess[0], values["sigma_start"]),
        innovation_dist=pm.StudentT.dist(nu=4, mu=0, sigma=values["sigma_early"]),
        steps=early_steps,
    )
    late = pm.RandomWalk(
        "late",
        init_dist=pm.StudentT.dist(nu=4, mu=early[-1], sigma=values["sigma_late"]),
        innovation_dist=pm.StudentT.dist(nu=4, mu=0, sigma=values["sigma_late"]),
        steps=late_steps - 1,
    )
    states = {"expectations": pm.Deterministic("expectations", pt.concatenate([early, late]))}
    start = dict(zip(("early", "late"), np.split(guess, [early_steps + 1]), strict=True))
    return states, {"start", "early_steps", "late_steps"}, start

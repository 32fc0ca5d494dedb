"""How much of the NAIRU model's posterior lies in the mode where NUTS chains sometimes stay.

Chains do not cross between the modes, so their draws cannot weigh them. This climbs to the top of
each, on the PyMC model's density, and weighs them by Laplace's method.
"""

import tempfile
from collections.abc import Callable
from pathlib import Path

import jax
import numpy as np
import pymc as pm
from jax.flatten_util import ravel_pytree
from pymc.initial_point import make_initial_point_fn
from pymc.sampling.jax import get_jaxified_logp
from scipy.optimize import minimize

from benchmarks.common import declare, heading, real_inputs, row
from macro_assets.inference.equations import Model
from macro_assets.inference.fitting import fit
from macro_assets.inference.linear import Array
from macro_assets.inference.pymc_model import to_pymc
from macro_assets.inference.settings import SamplingSettings

# Roughly where stuck chains were found. The climb does the rest.
STUCK_PARAMETERS = {"gamma_pi_gfc": 0.04, "beta_pr": -0.08, "epsilon_pr": 0.22}
STUCK_NAIRU = {"2020Q1": -23.0, "2020Q2": 22.0, "2020Q3": 22.0}


def _unconstrained(built: pm.Model, values: dict[str, Array]) -> list[Array]:
    point = make_initial_point_fn(model=built, overrides=values, return_transformed=True)(0)
    return [point[each.name] for each in built.value_vars]


def _peak(depth: Callable, start: Array, derivatives: tuple[Callable, Callable]) -> tuple:
    """Its place, height and steepest slope, and the eigenvalues of its curvature."""
    slope, curvature = derivatives
    top = minimize(depth, start, jac=slope, hess=curvature, method="trust-exact")
    return top.x, -top.fun, np.abs(top.jac).max(), np.linalg.eigvalsh(curvature(top.x))


def weigh(model: Model) -> None:
    ours, built = fit(model, SamplingSettings(), 1).posterior, to_pymc(model)
    draws = {**ours.parameters, **{name: ours.paths[name] for name in model.states}}
    main = {name: each.mean(axis=(0, 1)) for name, each in draws.items()}
    second = main | STUCK_PARAMETERS | {"nairu": main["nairu"].copy()}
    places = [model.periods.get_loc(quarter) for quarter in STUCK_NAIRU]
    second["nairu"][places] = list(STUCK_NAIRU.values())

    log_density = get_jaxified_logp(built)
    unravel = ravel_pytree(_unconstrained(built, main))[1]
    depth = jax.jit(lambda point: -log_density(unravel(point)))
    derivatives = jax.jit(jax.grad(depth)), jax.jit(jax.hessian(depth))
    columns = ("Log density", "Steepest slope", "Least curvature", "Log mass")
    heading("Modes", "Mode", *columns, *(f"NAIRU, {x}" for x in (*STUCK_NAIRU, "last")))
    masses = []
    for name, values in {"main": main, "second": second}.items():
        start = np.asarray(ravel_pytree(_unconstrained(built, values))[0])
        top, height, slope, curvatures = _peak(depth, start, derivatives)
        masses.append(height - np.log(curvatures / (2 * np.pi)).sum() / 2)
        nairu = unravel(top)[built.value_vars.index(built.rvs_to_values[built["nairu"]])]
        shown = (f"{nairu[place]:.2f}" for place in (*places, -1))
        shape = f"{slope:.0e}", f"{curvatures[0]:.3f}"
        row(name, f"{height:.1f}", *shape, f"{masses[-1]:.1f}", *shown)
    print(f"\nThe second mode has {np.exp(masses[1] - masses[0]):.0e} of the main one's mass.")
    in_2020 = ours.paths["nairu"][..., places]
    print(f"The banded sampler's NAIRU there is from {in_2020.min():.1f} to {in_2020.max():.1f}.")


if __name__ == "__main__":
    jax.config.update("jax_enable_x64", True)
    with tempfile.TemporaryDirectory() as scratch:
        weigh(declare("nairu", real_inputs(Path(scratch), ["nairu"])["nairu"]))

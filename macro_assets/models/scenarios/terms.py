"""The recursion is written out by hand. This holds it to the equations that were estimated."""

import numpy as np
import pandas as pd

from macro_assets.common.errors import MacroError
from macro_assets.inference.equations import Model
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.nairu.economy import REGIME_STARTS, regime_of

PROJECTED = {
    "is_curve": ("rho_is", "beta_is", "delta_dsr", "eta_hw", "epsilon_is"),
    "okun": ("beta_okun", "epsilon_okun"),
    "prices": ("epsilon_pi",),  # and the slope of the last regime
    "nairu_steps": ("nairu_innovation",),
    "potential_steps": ("potential_innovation",),
}
HELD_AT_ZERO = ("gamma_fi", "rho_pi", "xi_gscpi")
"""Scenarios assume no fiscal impulse, import price inflation or supply chain pressure."""
_ONE_FOR_ONE = {"prices": 1, "potential_steps": 1}
"""This many terms have no coefficient: the anchor, and the drift."""
_REGRESSORS = {"delta_dsr": "dsr_change_lag1", "eta_hw": "housing_wealth_growth_lag1"}


def without_data(data: pd.DataFrame) -> dict[str, Array]:
    """Return a zero coefficient for each term that is zero throughout the IS curve's sample."""
    empty = [name for name, column in _REGRESSORS.items() if not data[column].iloc[2:].any()]
    return {name: np.zeros(1) for name in empty}


def require_projectable(model: Model, posterior: Posterior, data: pd.DataFrame) -> None:
    """Refuse a posterior that today's `model`, built on the same data, cannot project."""
    if differing := model.parameters.keys() ^ {*posterior.parameters, *posterior.fixed}:
        listed = ", ".join(sorted(differing))
        raise MacroError(
            f"The fit of {model.name} and today's equations differ in {listed}, so no "
            "scenario can be run from it. Fit it again with `macro run --source kept`."
        )
    slopes = [f"gamma_pi_{regime}" for regime in REGIME_STARTS]
    faults = []
    for name, read in PROJECTED.items():
        equation = model.equation(name)
        declared = {each.name for each in equation.parameters}
        if name == "prices":
            read = (*read, f"gamma_pi_{regime_of(data.index[-1])}")
        faults += [f"{name} has no {x}" for x in read if x not in {*declared, *without_data(data)}]
        ignored = declared - {*read, *HELD_AT_ZERO, *slopes}
        faults += [f"they would ignore {x} in {name}" for x in sorted(ignored)]
        if sum(each.coefficient is None for each in equation.terms) != _ONE_FOR_ONE.get(name, 0):
            faults.append(f"{name} has gained or lost a term without a coefficient")
    if faults:
        raise MacroError(
            f"The scenarios do not follow the model's equations: {'; '.join(faults)}. Bring "
            "models/scenarios/projection.py and terms.py into line with them."
        )

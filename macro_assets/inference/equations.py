"""How a model is declared: equations, each a response, named terms and a noise.

The PyMC model, the banded sampler, residuals, predictive draws, decompositions and forecasts all
read this one declaration.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macro_assets.inference.linear import Array, Linear, as_linear
from macro_assets.inference.priors import Parameter, Prior

Role = Literal["anchor", "demand", "supply", "other"]


@dataclass(frozen=True)
class Term:
    coefficient: Parameter | None
    """This is None for a part that enters one for one."""
    regressor: Linear
    role: Role = "other"
    """The term falls under this heading in a decomposition."""
    is_causal: bool = True


def term(coefficient: Parameter | None, regressor: Linear | Array, role: Role = "other") -> Term:
    return Term(coefficient, as_linear(regressor), role)


def correlation(coefficient: Parameter, regressor: Linear) -> Term:
    """Declare how an equation's noise goes with other series' noise, as errors of measurement do.

    It shapes a forecast and its bands, but does not answer a what-if.
    """
    return Term(coefficient, regressor, is_causal=False)


@dataclass(frozen=True)
class Noise:
    """The noise is scale × (location + a standard draw from the family)."""

    scale: Parameter
    family: Literal["normal", "student_t", "skew_normal"] = "normal"
    shape: float = 0.0
    """This is the degrees of freedom for student_t, and the shape for skew_normal."""
    location: float = 0.0
    may_vanish: bool = False
    """Another noise could stand in for it, so the data may put its scale near zero. This changes
    how the banded sampler moves, and not the posterior."""

    @property
    def skew(self) -> float:
        """A skew-Normal is skew × |u| + √(1 − skew²) × v, for standard Normal u and v."""
        return self.shape / float(np.hypot(1, self.shape)) if self.family == "skew_normal" else 0.0

    @property
    def sd(self) -> float:
        """The standard deviation of symmetric noise at a scale of 1."""
        return float(np.sqrt(self.shape / (self.shape - 2))) if self.family == "student_t" else 1.0

    def draw(self, random: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        """Draw the noise at a scale of 1."""
        if self.family == "student_t":
            return self.location + random.standard_t(self.shape, size)
        noise = np.sqrt(1 - self.skew**2) * random.standard_normal(size)
        if self.skew:
            noise += self.skew * np.abs(random.standard_normal(size))
        return self.location + noise

    def log_density(self, noise: Array) -> Array:
        """Return the log density of the noise at a scale of 1."""
        from scipy import stats  # slow to import

        if self.family == "normal":
            return stats.norm.logpdf(noise, self.location)
        family = stats.t if self.family == "student_t" else stats.skewnorm
        return family.logpdf(noise, self.shape, self.location)


@dataclass(frozen=True)
class Equation:
    """response = the sum of coefficient × regressor + noise, wherever all of them are known."""

    name: str
    response: Linear
    terms: tuple[Term, ...]
    noise: Noise
    moves_state: bool = False
    """This is true for a state's starting value or steps, which are priors and not observations."""
    determines: str | None = None
    """The equation is solved for this variable when the model is run forward."""
    widening: Array | float = field(default=1.0, compare=False)
    """The noise is multiplied by this known factor, by quarter."""
    unit: str | None = None
    """This is the response's unit, which `fitted_values` gives."""

    @cached_property
    def rows(self) -> NDArray[np.intp]:
        parts = [self.response, *(each.regressor for each in self.terms)]
        return np.flatnonzero(np.all([part.known for part in parts], axis=0))

    @property
    def parameters(self) -> list[Parameter]:
        coefficients = [each.coefficient for each in self.terms if each.coefficient]
        return [*coefficients, self.noise.scale]

    @property
    def has_states(self) -> bool:
        return bool(self.response.weights) or any(each.regressor.weights for each in self.terms)

    def noise_scale(self, values: Mapping[str, Any]) -> Any:
        """Return the noise's scale in `rows`."""
        widening = self.widening if isinstance(self.widening, float) else self.widening[self.rows]
        return values[self.noise.scale.name] * widening

    def contributions(self, values: Mapping[str, Any], states: Mapping[str, Any]) -> list[Any]:
        """Return each term in `rows`. Values must broadcast against a last axis of quarters."""
        return [
            (values[each.coefficient.name] if each.coefficient else 1.0)
            * each.regressor.evaluate(states, self.rows)
            for each in self.terms
        ]

    def fitted(self, values: Mapping[str, Any], states: Mapping[str, Any]) -> Any:
        return sum(self.contributions(values, states), np.zeros(len(self.rows)))

    def residual(self, values: Mapping[str, Any], states: Mapping[str, Any]) -> Any:
        return self.response.evaluate(states, self.rows) - self.fitted(values, states)


def equation(
    name: str,
    response: Linear | Array,
    *terms: Term,
    noise: Noise,
    moves_state: bool = False,
    determines: str | None = None,
    widening: Array | float = 1.0,
    unit: str | None = None,
) -> Equation:
    """Declare an equation. A term that is zero throughout, such as an empty regime, is left out."""
    response = as_linear(response)
    whole = Equation(name, response, terms, noise, moves_state, determines, widening, unit)

    def has_data(regressor: Linear) -> bool:
        parts = [regressor.offset, *regressor.weights.values()]
        return any(part[whole.rows].any() for part in parts)

    kept = tuple(each for each in terms if not each.coefficient or has_data(each.regressor))
    in_rows = np.isin(np.arange(len(whole.response.offset)), whole.rows)
    return replace(whole, response=whole.response.where(in_rows), terms=kept)


@dataclass(frozen=True)
class Model:
    name: str
    periods: pd.PeriodIndex
    states: Mapping[str, Array]
    """Each unobserved path has a rough value for samplers to start from."""
    equations: tuple[Equation, ...]
    outputs: Mapping[str, Linear]
    """These paths are published."""
    available: Mapping[str, int] = field(default_factory=dict)
    """Each of these equations must use this many quarters, or its fit fails a check."""
    has_regressions: bool = False
    """Its equations without states share no parameter with the rest, so are sampled apart."""

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return {each.name: each for eq in self.equations for each in eq.parameters}

    @property
    def priors(self) -> dict[str, Prior]:
        return {n: p.prior for n, p in self.parameters.items() if isinstance(p.prior, Prior)}

    @property
    def fixed(self) -> dict[str, float]:
        return {n: p.prior for n, p in self.parameters.items() if not isinstance(p.prior, Prior)}

    @property
    def scales(self) -> set[str]:
        return {each.noise.scale.name for each in self.equations}

    def equation(self, name: str) -> Equation:
        return {each.name: each for each in self.equations}[name]

    def blocks(self) -> list["Model"]:
        """Split it into models whose posteriors are independent, which is quicker to sample."""
        if not self.has_regressions or all(each.has_states for each in self.equations):
            return [self]
        linked = tuple(each for each in self.equations if each.has_states)
        apart = tuple(each for each in self.equations if not each.has_states)
        return [replace(self, equations=linked), replace(self, equations=apart, states={})]

    def with_priors(self, priors: Mapping[str, Prior | float]) -> "Model":
        """Return the same model with some priors replaced, or fixed where a number is given."""

        def swapped(parameter: Parameter) -> Parameter:
            return replace(parameter, prior=priors.get(parameter.name, parameter.prior))

        equations = tuple(
            replace(
                eq,
                terms=tuple(
                    replace(each, coefficient=each.coefficient and swapped(each.coefficient))
                    for each in eq.terms
                ),
                noise=replace(eq.noise, scale=swapped(eq.noise.scale)),
            )
            for eq in self.equations
        )
        return replace(self, equations=equations)

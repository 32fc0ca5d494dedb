"""Priors, and the parameters that carry them."""

import math
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Prior:
    """The prior is Normal(mean, sd), truncated to [lower, upper]."""

    mean: float
    sd: float
    lower: float = -math.inf
    upper: float = math.inf

    def distribution(self) -> Any:
        """Return the same prior as a frozen SciPy distribution."""
        from scipy.stats import truncnorm

        bounds = ((self.lower - self.mean) / self.sd, (self.upper - self.mean) / self.sd)
        return truncnorm(*bounds, loc=self.mean, scale=self.sd)

    def __str__(self) -> str:
        if (self.mean, self.lower, self.upper) == (0, 0, math.inf):
            return f"HalfNormal({self.sd:g})"
        text = f"Normal({self.mean:g}, {self.sd:g})"
        if math.isinf(self.lower) and math.isinf(self.upper):
            return text
        return f"{text} on [{self.lower:g}, {self.upper:g}]"


def normal(mean: float, sd: float) -> Prior:
    return Prior(mean, sd)


def positive_normal(mean: float, sd: float) -> Prior:
    return Prior(mean, sd, lower=0.0)


def negative_normal(mean: float, sd: float) -> Prior:
    return Prior(mean, sd, upper=0.0)


def half_normal(sd: float) -> Prior:
    return Prior(0.0, sd, lower=0.0)


Theory = Literal["positive", "negative", "persistence", "capital_share"]


@dataclass(frozen=True)
class Parameter:
    name: str
    prior: Prior | float
    """A number fixes the parameter."""
    meaning: str
    theory: Theory | None = None
    """The theory checks test the parameter against this expectation."""


def positive_effect(name: str, mean: float, sd: float, meaning: str) -> Parameter:
    """Declare a coefficient whose prior keeps it positive."""
    return Parameter(name, positive_normal(mean, sd), meaning, "positive")

"""This is the outcome of one check, as it appears in Dagster and in the `checks` table."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    value: float | None = None
    threshold: float | None = None
    detail: str = ""
    blocking: bool = True
    """A failed blocking check stops the result being published; any other only warns."""

    def __post_init__(self) -> None:
        # NumPy's scalars and NaN have no JSON, and NaN would make a record differ from itself.
        object.__setattr__(self, "passed", bool(self.passed))
        for name in ("value", "threshold"):
            number = getattr(self, name)
            usable = number is not None and math.isfinite(number)
            object.__setattr__(self, name, float(number) if usable else None)

    def describe(self) -> str:
        """Return a line such as `ess_bulk 212 against 1600 (worst: beta_is)`, or a warning."""
        if self.detail and not self.blocking:
            return f"{self.name}: {self.detail}"
        if self.value is None or self.threshold is None:
            return f"{self.name}: {self.detail or 'could not be measured'}"
        measured = f"{self.name} {self.value:.4g} against {self.threshold:.4g}"
        return f"{measured} ({self.detail})" if self.detail else measured

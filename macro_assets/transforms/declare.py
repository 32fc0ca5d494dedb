"""How a transform is declared: one function, whose argument names are its inputs."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Transform:
    function: Callable[..., pd.Series]
    unit: str

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def description(self) -> str:
        return " ".join((self.function.__doc__ or "").split())

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.function).parameters)

    def __call__(self, *args: pd.Series, **inputs: pd.Series) -> pd.Series:
        return self.function(*args, **inputs).dropna()


def transform(unit: str) -> Callable[[Callable[..., pd.Series]], Transform]:
    return lambda function: Transform(function, unit)

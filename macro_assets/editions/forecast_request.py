"""A what-if, as it is typed on the command line or in a case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.common.rates import (
    IN_PER_CENT_OF_GDP,
    parse_assumptions,
    parse_move,
    parse_path,
    parse_shocks,
)
from macro_assets.forecasting.forecast import HORIZON
from macro_assets.forecasting.inputs import ASSUMABLE
from macro_assets.forecasting.pool import POOLED
from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
from macro_assets.report.wording import listed, mid_sentence, quarter_name
from macro_assets.topics import pool

MODEL_PATH, RULE, HOLD, MARKET = "model", "rule", "hold", "market"
_PRODUCTIVITY_RANGE = (-3, 5)
_SHOCK_WORDS = {"twi": "the dollar", "iron_ore": "the iron ore price", "exports": "export volumes"}
_PATH_WORDS = {
    MODEL_PATH: "following the model",
    RULE: "following the model without market prices",
    HOLD: "held",
    MARKET: "as markets price it",
}
_NAMES = {*VARIABLES, *ESTIMATES, *ASSUMABLE}
Assumed = Mapping[tuple[str, pd.Period | None], float]
"""Each figure by name and quarter. An estimate without one is of the last that was fitted."""


@dataclass(frozen=True)
class Parsed:
    path: str
    """It is model, rule, hold or market: what the cash rate does once any `rates` have run out."""
    rates: list[float]
    move: float | None
    """In points."""
    shocks: dict[str, float]
    assumed: dict[tuple[str, pd.Period | None], float]


@dataclass(frozen=True)
class WhatIf:
    path: str | None = None
    move: str | None = None
    shocks: Sequence[str] = ()
    model: str = POOLED
    baseline: str = MODEL_PATH
    curve_file: Path | None = None
    """The curve for the path `market`. By default it is the one that was published."""
    updated: bool = True
    """Start from the edition, and not from the vintage alone."""
    assume: Sequence[str] = ()
    productivity: float | None = None

    @property
    def typed_path(self) -> str:
        default = MODEL_PATH if self.move is None else HOLD
        return default if self.path is None else self.path

    def describe(self) -> str:
        own = None if self.productivity is None else f"productivity={self.productivity:g}"
        parts = (self.typed_path, self.move, *self.shocks, *self.assume, own)
        return " ".join(each.strip() for each in parts if each)

    def in_words(self) -> str:
        asked = self.parsed()
        rates = listed(f"{rate:.2f}" for rate in asked.rates)
        path = f"cash rate {f'at {rates}, then ' if rates else ''}{_PATH_WORDS[asked.path]}"
        parts = [path + (f", moved by {100 * asked.move:+g}bp" if asked.move else "")]
        for name, size in asked.shocks.items():
            unit = "% of GDP" if name == IN_PER_CENT_OF_GDP else "%"
            parts.append(f"{_SHOCK_WORDS.get(name, name.replace('_', ' '))} {size:+g}{unit}")
        parts += [_in_words(name, quarter, x) for (name, quarter), x in asked.assumed.items()]
        if self.productivity is not None:
            parts.append(f"productivity growth of {self.productivity:g}%")
        is_usual_path = asked.path == MODEL_PATH and not (asked.rates or asked.move)
        return "; ".join(parts[1:] if is_usual_path and parts[1:] else parts)

    def parsed(self) -> Parsed:
        """Read it, or raise for whatever is wrong with it on any day."""
        cells = [cell.strip().lower() for cell in self.typed_path.split(",")]
        path, rates = cells[-1], []
        if len(cells) > 1 or path not in _PATH_WORDS:
            path = path if path in (MODEL_PATH, RULE) else HOLD
            rates = parse_path(",".join(cells if path == HOLD else cells[:-1]))
        if len(rates) > HORIZON:
            raise InputError(
                f"--path has {len(rates)} rates. Give at most {HORIZON}, one a quarter."
            )
        low, high = _PRODUCTIVITY_RANGE
        if self.productivity is not None and not low <= self.productivity <= high:
            raise InputError(
                f"Productivity growth of {self.productivity:g} is out of range. Give per cent a "
                f"year, from {low} to {high}."
            )
        assumed = parse_assumptions(self.assume, sorted(_NAMES), undated=ESTIMATES)
        return Parsed(
            path,
            rates,
            None if self.move is None else parse_move(self.move) / 100,
            parse_shocks(self.shocks, pool().lead.shocks),
            {(name, pd.Period(at) if at else None): x for (name, at), x in assumed.items()},
        )


def _in_words(name: str, quarter: pd.Period | None, value: float) -> str:
    variable = VARIABLES.get(name)
    label = variable.label.partition(",")[0] if variable else (ESTIMATES | ASSUMABLE)[name]
    figure = f"{mid_sentence(label)} of {value:g}%"
    if quarter is None:
        return figure
    if variable and variable.is_year_ended:
        return f"{figure} in the year to {quarter.strftime('%B %Y')}"
    return f"{figure} in the {quarter_name(quarter)}"

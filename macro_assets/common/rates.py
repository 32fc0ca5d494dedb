"""Parse cash rate paths, moves, shocks and assumptions, as people type them."""

import re
from collections.abc import Collection, Iterable

from macro_assets.common.errors import InputError
from macro_assets.common.settings import parse_quarter
from macro_assets.common.text import suggest

_NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_LARGEST_MOVE_BP = 1000
_LOWEST_RATE, _HIGHEST_RATE = -5, 25
_LOWEST_EVER = 0.1
_SHOCK_RANGE, _RANGE_IN_GDP, _LARGEST_FIGURE = (-90, 300), (-10, 10), 30
IN_PER_CENT_OF_GDP = "public_demand"


def parse_move(text: str) -> float:
    """Return a move in basis points. The unit is required, since 0.75 might mean 75 of them."""
    typed = text.strip().lower().replace("−", "-")
    if typed in ("hold", "0"):
        return 0.0
    if not (match := re.fullmatch(rf"({_NUMBER}) ?bps?", typed)):
        raise InputError(f"--move {text!r} is not a move. Write it like +75bp, -25bp or hold.")
    if abs(float(match[1])) > _LARGEST_MOVE_BP:
        raise InputError(f"--move {text} is too large. Keep it within {_LARGEST_MOVE_BP}bp.")
    return float(match[1])


def parse_path(text: str) -> list[float]:
    return [_parse_rate(cell.strip().replace("−", "-")) for cell in text.split(",")]


def _parse_rate(typed: str, option: str = "--path") -> float:
    cell = typed.removesuffix("%")
    # A plus sign suggests changes, which would be silently misread as levels.
    usable = re.fullmatch(_NUMBER, cell) and not cell.startswith("+")
    if not usable or not _LOWEST_RATE <= float(cell) <= _HIGHEST_RATE:
        raise InputError(
            f"{option} has {cell!r}, which is not a cash rate. Give levels in per cent, from "
            f"{_LOWEST_RATE} to {_HIGHEST_RATE}, like 3.85,4.10,4.10,4.10. For a change, use "
            "--move."
        )
    if 0 < float(cell) < _LOWEST_EVER and cell == typed:
        raise InputError(
            f"{option} has {cell}. Did you mean {100 * float(cell):g}? Rates are in per cent. If "
            "you "
            f"did mean so low a rate, write {cell}%."
        )
    return float(cell)


def parse_shocks(texts: Iterable[str], names: Collection[str]) -> dict[str, float]:
    """Return shocks in per cent, by name. `oil=+20%` needs its % sign, as 0.2 might mean 20."""
    shocks: dict[str, float] = {}
    for text in texts:
        typed = text.strip().lower().replace("−", "-")
        if not (match := re.fullmatch(rf"(\w+) ?= ?({_NUMBER}) ?%", typed)):
            raise InputError(
                f"--shock {text!r} is not a shock. Write it like oil=+20% or twi=-10%."
            )
        name, size = match[1], float(match[2])
        if name not in names:
            raise InputError(f"There is no shock to {name!r}. {suggest(name, names)}")
        if name in shocks:
            raise InputError(f"--shock names {name} twice. Give its whole change once.")
        (low, high), unit = _SHOCK_RANGE, "%"
        if name == IN_PER_CENT_OF_GDP:
            (low, high), unit = _RANGE_IN_GDP, "% of GDP"
        if not low <= size <= high:
            raise InputError(f"--shock {text} is too large. Keep it from {low}% to +{high}{unit}.")
        shocks[name] = size
    return shocks


def parse_assumptions(
    texts: Iterable[str], names: Collection[str], undated: Collection[str] = ()
) -> dict[tuple[str, str], float]:
    """Return figures in per cent, by variable and quarter. That of the `undated` may be ""."""
    figures: dict[tuple[str, str], float] = {}
    for text in texts:
        typed = text.strip().lower().replace("−", "-")
        match = re.fullmatch(rf"(\w+)(?: ?: ?([^=]+?))? ?= ?({_NUMBER} ?%?)", typed)
        if not match or not (match[2] or match[1] in undated):
            raise InputError(
                f"--assume {text!r} is not a figure. Write it like inflation_qq:2026Q2=1.1, or "
                "nairu=4.8."
            )
        name, cell = match[1], match[3].replace(" ", "")
        quarter = parse_quarter(match[2]) if match[2] else ""
        if name not in names:
            raise InputError(f"There is no variable {name!r} to assume. {suggest(name, names)}")
        if (name, quarter) in figures:
            raise InputError(f"--assume gives {name} for {quarter or 'now'} twice. Give it once.")
        value = _parse_rate(cell, "--assume") if name == "cash_rate" else float(cell.rstrip("%"))
        if abs(value) > _LARGEST_FIGURE or (name in ("unemployment", "nairu") and value < 1):
            raise InputError(f"--assume {text} is out of range. Give per cent, as the ABS does.")
        figures[name, quarter] = value
    return figures

"""The user's own view: named cases, and price changes that have been announced."""

import re
from typing import Annotated, Any

import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field

from macro_assets.common.errors import InputError
from macro_assets.common.settings import Quarter, Section
from macro_assets.editions.forecast_request import MODEL_PATH, WhatIf
from macro_assets.engine.topic import Setting

_MOST_CASES = 6


def _as_typed(path: Any) -> Any:
    return ",".join(map(str, path)) if isinstance(path, list) else path


class Case(Section):
    label: str = Field("", max_length=40, description="What the brief calls it. Default: its name.")
    path: Annotated[str | None, BeforeValidator(_as_typed)] = Field(
        None, description="As --path: model, rule, hold, market, or rates from the next quarter."
    )
    move: str | None = Field(None, description="As --move, such as +50bp.")
    shocks: list[str] = Field([], description="As --shock, such as oil=+20%.")
    assume: list[str] = Field(
        [], description="As --assume, such as inflation_qq:2026Q2=1.1 or nairu=4.8."
    )
    productivity: float | None = Field(
        None, description="Trend productivity growth, % a year. It moves GDP alone."
    )
    house_view: bool = Field(False, description="The brief leads with it. One case may have this.")

    @property
    def question(self) -> WhatIf:
        return WhatIf(
            self.path, self.move, self.shocks, assume=self.assume, productivity=self.productivity
        )


NAMED_CASES = {
    "china_slowdown": Case(label="China slowdown", shocks=["iron_ore=-30%", "exports=-3%"]),
    "housing_fall": Case(label="Housing fall", shocks=["house_prices=-10%"]),
    "fiscal_expansion": Case(label="Fiscal expansion", shocks=["public_demand=+1%"]),
    "oil_spike": Case(label="Oil spike", shocks=["oil=+50%"]),
}
"""Any edition answers these by name. Each is a lasting difference from its baseline."""


def _with_named(cases: dict[str, Case]) -> dict[str, Case]:
    """Fill in a named case that the settings list with no assumptions of their own."""
    for name in cases.keys() & NAMED_CASES.keys():
        own, named = cases[name], NAMED_CASES[name]
        if own.question == Case().question:
            kept = {"label": own.label or named.label, "house_view": own.house_view}
            cases[name] = named.model_copy(update=kept)
    return cases


def stored_cases(rows: pd.DataFrame) -> dict[str, Case]:
    """Return the cases with which an edition was made, from its rows of `edition_cases`."""
    return {row.case_name: Case.model_validate_json(row.settings) for row in rows.itertuples()}


SETTINGS = {
    "cases": Setting(
        {},
        "Your own views, by name. Each edition rebuilds them. One with no assumptions that is "
        f"named {', '.join(NAMED_CASES)} is that case.",
        Annotated[dict[str, Case], AfterValidator(_with_named)],
        is_method=False,
    ),
    "announced_prices": Setting(
        {},
        "Points that announced changes, such as a rebate, add to each quarter's headline CPI.",
        dict[Quarter, Annotated[float, Field(ge=-5, le=5)]],
        is_method=False,
    ),
}


def check_settings(settings: Any) -> None:
    if len(settings.cases) > _MOST_CASES:
        raise InputError(f"cases: the brief has room for {_MOST_CASES}. Remove some.")
    if len(house := [name for name, case in settings.cases.items() if case.house_view]) > 1:
        raise InputError(f"cases: {' and '.join(house)} are each the house view. Choose one.")
    for name, case in settings.cases.items():
        if name == MODEL_PATH or not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
            raise InputError(
                f"cases.{name}: name a case in up to 40 lower-case letters, digits and "
                f"underscores, and not {MODEL_PATH}. Its label may be any text."
            )
        try:
            case.question.parsed()
        except InputError as error:
            raise InputError(f"cases.{name}: {error}") from None

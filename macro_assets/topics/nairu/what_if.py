"""A new cash rate scenario from a published posterior, with no refitting."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from pydantic import ValidationError

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.inference.seeds import derive_seed
from macro_assets.models.scenarios.projection import Start, start_from
from macro_assets.models.scenarios.results import move_name, run_scenarios, scenario_checks
from macro_assets.models.scenarios.settings import LONGEST_HORIZON, ScenarioSettings
from macro_assets.topics.nairu.scenario_steps import require_projectable_fit
from macro_assets.warehouse.snapshot import Snapshot

HOLD, PATH = move_name(0), "path"
_STARTING_SERIES = ("dsr_change", "housing_wealth_growth")
_WIDEST_STORED_MOVE = 2.0


@dataclass(frozen=True)
class ScenarioResult:
    scenario: str
    paths: pd.DataFrame
    outcomes: pd.DataFrame
    """Both hold the scenario's rows and those of holding the rate, as the warehouse would."""
    start: Start
    settings: ScenarioSettings
    seed: int
    stale: bool
    warnings: tuple[str, ...]


def what_if(
    published: Snapshot,
    model: str,
    method: str,
    change: float | Sequence[float],
    overrides: Mapping[str, float | None],
) -> ScenarioResult:
    """Run a `change`: a held move in basis points, or the cash rate in each quarter from the next.

    Settings and seed are the stored Monte Carlo scenarios', so a stored move comes out the same.
    """
    fit = _fit(published, model)
    results = published.rows("results").set_index("asset")
    stored = results[(results["model"] == model) & results.index.str.endswith("_monte_carlo")]
    if len(stored):
        defaults, seed = json.loads(stored["settings"].iloc[0])["scenarios"], stored["seed"].iloc[0]
    else:
        base = fit["settings"]["sampling"]["seed"]
        defaults, seed = {}, derive_seed(base, f"{model} scenarios", published.vintage)
    settings = _settings(defaults, overrides, len(change) if isinstance(change, Sequence) else 0)
    start = start_from(published.model_inputs(model), *map(published.series, _STARTING_SERIES))
    name, changes = _rate_changes(change, start, settings.horizon)
    scenarios = {name: changes, HOLD: [0.0] * settings.horizon}
    posterior = published.draws(model)
    require_projectable_fit(model, fit["settings"], posterior, start.data)
    paths, outcomes = run_scenarios(posterior, start, scenarios, method, settings, int(seed))
    warnings = [check.detail for check in scenario_checks(outcomes, settings) if not check.passed]
    if fit["stale"]:
        warnings.insert(0, f"STALE: {model} is an earlier fit; {fit['stale_reason']}.")
    if pd.notna(custom := fit.get("custom_settings")):
        warnings.append(f"{model} was not fitted with the default settings: {custom}.")
    if len(stored) and stored["stale"].iloc[0]:
        warnings.append("The stored scenarios are stale, so this answer may differ from them.")
    if start.last("cash_rate") + min(changes) < 0:
        warnings.append("The cash rate goes below zero, and the model knows no lower bound.")
    if max(map(abs, changes)) > _WIDEST_STORED_MOVE:
        warnings.append("A move of over 200bp stretches a model whose demand side is linear.")
    return ScenarioResult(
        name, paths, outcomes, start, settings, int(seed), bool(fit["stale"]), tuple(warnings)
    )


def _fit(published: Snapshot, model: str) -> pd.Series:
    fits = published.rows("results").dropna(subset="posterior_file")
    eligible = fits.loc[fits["asset"].str.fullmatch(r"(variant\..+\.)?nairu"), "model"].tolist()
    if model in eligible:
        return published.result(model)
    if model in set(fits["model"]):
        cause = f"{model} cannot run these scenarios: they need the full model's IS curve."
        remedy = f"Choose from: {', '.join(eligible)}."
    else:
        cause = f"Vintage {published.vintage} has no posterior for {model!r}."
        remedy = suggest(model, eligible)
    build = f"Fit the full model with `macro run --only nairu --vintage {published.vintage}`."
    raise InputError(f"{cause} {remedy if eligible else build}")


def _settings(
    defaults: Mapping[str, Any], overrides: Mapping[str, float | None], path_length: int
) -> ScenarioSettings:
    given = {name: value for name, value in overrides.items() if value is not None}
    usual = ScenarioSettings(**defaults).horizon
    horizon = given.setdefault("horizon", max(usual, path_length))
    if horizon > LONGEST_HORIZON:
        raise InputError(
            f"{horizon} quarters is too far ahead: nothing in the model pulls unemployment back to "
            f"the NAIRU, so long scenarios drift. Use at most {LONGEST_HORIZON}."
        )
    if 0 < horizon < path_length:
        raise InputError(
            f"--path has {path_length} rates but --horizon is {horizon}. Shorten the path, or "
            "leave out --horizon."
        )
    try:
        return ScenarioSettings(**{**defaults, **given})
    except ValidationError as invalid:
        error = invalid.errors()[0]
        flag = str(error["loc"][0]).replace("_", "-")
        reason = error["msg"].replace("Input", "it", 1)
        raise InputError(f"--{flag} cannot be {error['input']}: {reason}.") from None


def _rate_changes(
    change: float | Sequence[float], start: Start, horizon: int
) -> tuple[str, list[float]]:
    if not isinstance(change, Sequence):
        return move_name(change), [change / 100] * horizon
    rates = [*change, *[change[-1]] * (horizon - len(change))]
    # Rounded, or 4.60 − 3.60 would not be exactly the move of 100bp.
    return PATH, [round(rate - start.last("cash_rate"), 10) for rate in rates]

"""`macro scenario`"""

import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, VintageOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, print_json, print_table, say
from macro_assets.cli.sql import Format
from macro_assets.common.errors import InputError
from macro_assets.common.rates import parse_move, parse_path

if TYPE_CHECKING:
    from macro_assets.topics.nairu.what_if import ScenarioResult

_COLUMNS = {"output_gap": "Output gap", "unemployment": "Unemployment", "inflation": "Inflation"}
_NOT_A_FORECAST = "Scenarios are not forecasts."


class Method(StrEnum):
    monte_carlo = "monte_carlo"
    deterministic = "deterministic"


def _setting(meaning: str) -> Any:
    return typer.Option(help=f"{meaning} Default: as in the stored scenarios.")


def scenario(
    path: Annotated[
        str | None,
        typer.Option(
            help="The cash rate in each quarter from the next, in per cent, such as "
            "3.85,4.10,4.10,4.10. The last is held to the horizon.",
        ),
    ] = None,
    move: Annotated[str | None, typer.Option(help="A held move, such as +75bp, or hold.")] = None,
    horizon: Annotated[int | None, _setting("Quarters ahead, up to 8.")] = None,
    model: Annotated[str, typer.Option(help="nairu, or the name of a variant.")] = "nairu",
    method: Annotated[Method, typer.Option(help="With shocks, or without.")] = Method.monte_carlo,
    demand_multiplier: Annotated[float | None, _setting("Scales the Okun coefficient.")] = None,
    dsr_pass_through: Annotated[
        float | None, _setting("Rise in the debt servicing ratio each quarter, per 100bp.")
    ] = None,
    housing_pass_through: Annotated[
        float | None, _setting("Fall in quarterly housing wealth growth, per 100bp.")
    ] = None,
    fx_pass_through: Annotated[
        float | None, _setting("Fall in quarterly inflation through the dollar, per 100bp.")
    ] = None,
    output: Annotated[Format, typer.Option("--format", help="How to print it.")] = Format.table,
    vintage: VintageOption = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Run a cash rate scenario through the NAIRU model, which is a cross-check.

    For today's outlook on your own path, use `macro forecast`. Nothing is refitted or stored.
    """
    if (path is None) == (move is None):
        raise InputError("Give one of --path 3.85,4.10,4.10,4.10 and --move +75bp.")
    change = parse_move(move) if move is not None else parse_path(str(path))

    from macro_assets.topics.nairu.what_if import what_if
    from macro_assets.warehouse.snapshot import snapshot

    overrides = {
        "horizon": horizon,
        "demand_multiplier": demand_multiplier,
        "dsr_pass_through": dsr_pass_through,
        "housing_pass_through": housing_pass_through,
        "fx_pass_through": fx_pass_through,
    }
    with snapshot(warehouse, vintage) as newest:
        published = newest.newest_with(model)
        answer = what_if(published, model, method.value, change, overrides)
    labels = {"vintage": published.vintage, "kind": published.kind, "model": model}
    labels |= {"method": method.value, "scenario": answer.scenario}
    if published is not newest:
        say(f"{model} is still at vintage {published.vintage}.", "yellow", stderr=True)
    if published.kind == "simulated":
        say(SIMULATED, "yellow", stderr=output is not Format.table)
    printers = {Format.table: _print_table, Format.csv: _print_csv, Format.json: _print_json}
    printers[output](answer, labels)
    for warning in answer.warnings:
        say(f"Warning: {warning}", "yellow", stderr=True)


def _print_table(answer: "ScenarioResult", labels: dict[str, str]) -> None:
    from macro_assets.report.wording import number, probability, with_interval
    from macro_assets.topics.nairu.what_if import HOLD

    rows = answer.paths.set_index(["scenario", "period", "variable"]).sort_index()
    periods, start = sorted(set(answer.paths["period"])), answer.start
    shocks = "with shocks" if labels["method"] == Method.monte_carlo else "with no shocks"
    say(
        f"Scenario {answer.scenario} from {number(start.last('cash_rate'))}% in {start.quarter}, "
        f"{shocks}: model {labels['model']}{' (STALE)' if answer.stale else ''}, vintage "
        f"{labels['vintage']} ({labels['kind'].replace('_', ' ')})\n",
        "bold",
    )

    def cells(scenario: str, period: str) -> list[str]:
        found = rows.loc[(scenario, period)]
        bands = [with_interval(found.loc[name]) for name in _COLUMNS]
        return [each.replace("−", "-") for each in (number(found["median"]["cash_rate"]), *bands)]

    table = [[period, *cells(answer.scenario, period)] for period in periods]
    if compared := answer.scenario != HOLD:
        table.append(["If held", *cells(HOLD, periods[-1])])
    print_table(["Quarter", "Rate", *_COLUMNS.values()], table)
    inside = answer.outcomes.set_index("scenario")["p_inflation_in_band"].map(probability)
    say("\nPer cent: medians and 90% intervals. Inflation is quarterly trimmed mean, annualised.")
    say(
        f"Probability that inflation ends within 2 to 3 per cent in {periods[-1]}: "
        f"{inside[answer.scenario]}{f' ({inside[HOLD]} if the rate is held)' if compared else ''}",
        "bold",
    )
    say(_NOT_A_FORECAST)


def _scenario_rows(answer: "ScenarioResult") -> tuple[Any, dict[str, float]]:
    paths = answer.paths[answer.paths["scenario"] == answer.scenario]
    outcome = answer.outcomes.set_index("scenario").loc[answer.scenario]
    return paths.drop(columns=["method", "scenario"]), outcome.drop(["method", "period"]).to_dict()


def _print_csv(answer: "ScenarioResult", labels: dict[str, str]) -> None:
    paths, outcome = _scenario_rows(answer)
    rows = paths.assign(**labels, **outcome, stale=answer.stale)
    columns = [*labels, *paths.columns, *outcome, "stale"]
    rows[columns].to_csv(sys.stdout, index=False, lineterminator="\n")


def _print_json(answer: "ScenarioResult", labels: dict[str, str]) -> None:
    paths, outcome = _scenario_rows(answer)
    how = {"settings": answer.settings.model_dump(), "seed": answer.seed, "stale": answer.stale}
    notes = {"warnings": answer.warnings, "note": _NOT_A_FORECAST}
    print_json({**labels, **how, **notes, **outcome, "paths": paths.to_dict("records")})

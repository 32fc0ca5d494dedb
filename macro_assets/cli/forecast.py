"""`macro forecast`"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, VintageOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, print_json, print_table, say
from macro_assets.cli.sql import Format
from macro_assets.common.errors import InputError
from macro_assets.common.files import replacing

if TYPE_CHECKING:
    import pandas as pd

    from macro_assets.editions.what_if import WhatIfResult


def forecast(
    curve: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="After --market: cash rate futures, or RBA F17."),
    ] = None,
    path: Annotated[
        str | None,
        typer.Option(
            help="The cash rate: model (the default), rule (the same without market prices), hold, "
            "or its level in each quarter from the next, such as 3.85,4.10. The last is held, "
            "unless the list ends with model or rule.",
        ),
    ] = None,
    move: Annotated[
        str | None, typer.Option(help="A held move, such as +50bp, from today's rate or --path.")
    ] = None,
    market: Annotated[
        bool,
        typer.Option("--market", help="The path that markets price: in FILE, or as published."),
    ] = False,
    shock: Annotated[
        list[str] | None,
        typer.Option(
            help="A lasting change next quarter, such as oil=+20%: in oil, twi, terms_of_trade, "
            "iron_ore, house_prices, exports, or public_demand (in per cent of GDP). Repeat it."
        ),
    ] = None,
    assume: Annotated[
        list[str] | None,
        typer.Option(
            help="A coming figure, such as inflation_qq:2026Q2=1.1, or your own nairu, "
            "neutral_rate, output_gap or potential_growth, such as nairu=4.8. Repeat it."
        ),
    ] = None,
    productivity: Annotated[
        float | None,
        typer.Option(
            help="Your own trend productivity growth, in per cent a year. It moves GDP alone."
        ),
    ] = None,
    case: Annotated[
        str | None,
        typer.Option(
            help="Start from one of the edition's cases, or from china_slowdown, housing_fall, "
            "fiscal_expansion or oil_spike.",
            metavar="NAME",
        ),
    ] = None,
    model: Annotated[
        str, typer.Option(help="pooled, outlook, var, or the name of a variant of the outlook.")
    ] = "pooled",
    baseline: Annotated[
        str, typer.Option(help="The path that differences are from: model, rule or hold.")
    ] = "model",
    updated: Annotated[
        bool,
        typer.Option("--update/--no-update", help="Start from today's edition, or the vintage."),
    ] = True,
    output: Annotated[Format, typer.Option("--format", help="How to print it.")] = Format.table,
    vintage: VintageOption = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    draws: Annotated[
        int | None, typer.Option(help="Write this many simulated paths to --output.", metavar="N")
    ] = None,
    file: Annotated[
        Path | None, typer.Option("--output", help="The file for --draws: .csv or .parquet.")
    ] = None,
    seed: Annotated[
        int, typer.Option(help="Of --draws. With 0, they are those behind the published bands.")
    ] = 0,
    details: Annotated[
        bool, typer.Option("--details", help="Print spending, households and housing too.")
    ] = False,
) -> None:
    """Forecast on any cash rate path, shocks and assumptions. Nothing is refitted or stored."""
    from macro_assets.compat.reading import newest_update
    from macro_assets.editions.draws import DrawsRequest
    from macro_assets.editions.forecast_request import WhatIf
    from macro_assets.editions.snapshot import edition_snapshot
    from macro_assets.editions.what_if import what_if, with_case
    from macro_assets.editions.wording import house_view

    if market and path is not None:
        raise InputError("--market and --path each set the cash rate. Give one of them.")
    if curve and not market:
        raise InputError(f"{curve} follows no option. For a market curve, write --market {curve}.")
    if (draws is None) != (file is None) or (seed and draws is None):
        raise InputError(
            "Give --draws and --output together, like --draws 1000 --output draws.csv."
        )
    if file and file.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(
            f"Draws cannot be written as {file.name}. End its name in .csv or .parquet."
        )
    request = None if draws is None else DrawsRequest(draws, seed)
    path = "market" if market else path
    question = WhatIf(
        path, move, shock or (), model, baseline, curve, updated, assume or (), productivity
    )
    with edition_snapshot(warehouse, vintage) as newest:
        published = newest.for_outlook()
        question = question if case is None else with_case(published, case, question)
        answer = what_if(published, question, newest_update(published), request)
        if case is not None:
            answer = replace(answer, notes=(f"It assumes {question.in_words()}.", *answer.notes))
        title = published.title if answer.edition else ""
        if (view := house_view(published, answer.edition)) and case != view:
            note = f"These are the model's figures. For the house view, give --case {view}."
            answer = replace(answer, notes=(*answer.notes, note))
    labels = {"vintage": published.vintage, "kind": published.kind, "model": model}
    labels |= {"scenario": question.describe(), "baseline_path": baseline}
    labels |= {"as_of": answer.as_of} if answer.as_of else {}
    labels |= {"edition": str(answer.edition)} if answer.edition else {}
    if file and answer.draws is not None:
        answer.draws.attrs = labels
        _write_draws(answer.draws, file)
        answer = replace(answer, notes=(*answer.notes, f"Wrote {draws} draws to {file}."))
    if published.kind == "simulated":
        say(SIMULATED, "yellow", stderr=output is not Format.table)
    if title and output is Format.table:
        say(title, "bold")
    {Format.table: _print_table, Format.csv: _print_csv, Format.json: _print_json}[output](
        answer, labels
    )
    if details and output is Format.table:
        _print_details(answer)
    for note in answer.notes:
        say(note, stderr=output is not Format.table)
    for warning in answer.warnings:
        say(f"Warning: {warning}", "yellow", stderr=True)


def _write_draws(rows: "pd.DataFrame", file: Path) -> None:
    with replacing(file) as partial:
        if file.suffix.lower() == ".csv":
            rows.to_csv(partial, index=False, lineterminator="\n")
        else:
            rows.to_parquet(partial, index=False)


def _print_table(answer: "WhatIfResult", labels: dict[str, str]) -> None:
    from macro_assets.forecasting.variables import ESTIMATES, OUTCOMES
    from macro_assets.report.wording import number, probability, signed, with_interval
    from macro_assets.topics.pooled.wording import chances_of_target

    forecast = set(answer.rows["variable"])
    columns = {
        name: each.short_label
        for name, each in OUTCOMES.items()
        if name in forecast and each.is_headline
    }
    columns |= {name: ESTIMATES[name] for name in answer.assumed if name in ESTIMATES}
    rows = answer.rows.set_index(["period", "variable"])
    chances = answer.probabilities.set_index("period")["p_in_band"]
    compared = bool(rows["difference"].any())
    say(
        f"Forecast {labels['model']}{' (STALE)' if answer.stale else ''}, vintage "
        f"{labels['vintage']} ({labels['kind'].replace('_', ' ')}), from a cash rate of "
        f"{number(answer.cash_rate)}%. Scenario: {labels['scenario']}\n",
        "bold",
    )

    def cell(period: str, name: str) -> str:
        """Only two have room for their intervals. CSV and JSON have them all."""
        row = rows.loc[(period, name)]
        return (
            with_interval(row, 1)
            if name in ("inflation", "unemployment")
            else number(row["median"], 1)
        )

    levels = [
        [
            period,
            number(rows.loc[(period, "cash_rate"), "median"]),
            *(cell(period, name) for name in columns),
            probability(chance),
        ]
        for period, chance in chances.items()
    ]
    _print(["Quarter", "Rate", *columns.values(), "In 2-3%"], levels)
    say(
        "\nPer cent: medians and 90% intervals. Inflation is the trimmed mean. Growth is "
        "year-ended."
    )
    say(chances_of_target(answer.probabilities), "bold")
    if compared:
        say(f"\nPoints from the baseline ({labels['baseline_path']} path, no shock)", "bold")
        differences = [
            [period, *(signed(rows["difference"][period, x]) for x in ("cash_rate", *columns))]
            for period in chances.index
        ]
        _print(["Quarter", "Rate", *columns.values()], differences)


def _print_details(answer: "WhatIfResult") -> None:
    from macro_assets.forecasting.variables import DETAIL_VARIABLES
    from macro_assets.report.wording import number, signed

    rows = answer.rows[answer.rows["period"].str.endswith(("Q2", "Q4"))]
    titles = {"median": "Per cent: year-ended growth, but for the saving ratio"}
    titles |= {"difference": "Points from the baseline"} if rows["difference"].any() else {}
    for column, title in titles.items():
        wide = rows.pivot(index="variable", columns="period", values=column)
        form = number if column == "median" else signed
        lines = [
            [each.label, *(form(value, 1) for value in wide.loc[name])]
            for name, each in DETAIL_VARIABLES.items()
            if name in wide.index
        ]
        say(f"\n{title}", "bold")
        _print(["", *wide.columns], lines)


def _print(headings: list[str], rows: list[list[str]]) -> None:
    print_table(headings, [[cell.replace("−", "-") for cell in row] for row in rows])


def _print_csv(answer: "WhatIfResult", labels: dict[str, str]) -> None:
    rows = answer.rows.assign(**labels, stale=answer.stale)
    columns = [*labels, *answer.rows.columns, "stale"]
    rows[columns].to_csv(sys.stdout, index=False, lineterminator="\n")


def _print_json(answer: "WhatIfResult", labels: dict[str, str]) -> None:
    def records(rows: "pd.DataFrame") -> Any:
        return json.loads(rows.to_json(orient="records", double_precision=15))

    tables = {
        "notes": answer.notes,
        "forecasts": records(answer.rows),
        "probabilities": records(answer.probabilities),
        "target_returns": records(answer.returns),
    }
    print_json({**labels, "stale": answer.stale, "warnings": answer.warnings} | tables)

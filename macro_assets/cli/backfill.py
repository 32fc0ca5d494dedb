"""`macro backfill`"""

from typing import Annotated

import typer

from macro_assets.cli.options import (
    DEFAULT_WAREHOUSE,
    ConfigOption,
    ForceOption,
    InsistOption,
    OnlyOption,
    SourcesOption,
    WarehouseOption,
    warehouse_for,
)
from macro_assets.cli.output import SIMULATED, print_table, say, showing_progress
from macro_assets.common.errors import InputError, MacroError
from macro_assets.warehouse.layout import Folder

_MODELS = {"outlook": "Outlook", "nairu": "NAIRU model"}
# A variant from an earlier release may be named outlook, but its asset is not.
_NEWEST = """
    SELECT vintage, model, printf('%.2f', max(median) FILTER (variable = 'nairu')),
           printf('%.2f', max(median) FILTER (variable = 'output_gap'))
    FROM estimates SEMI JOIN (FROM results WHERE asset = model) USING (vintage, model)
    WHERE period = vintage AND list_contains($1, vintage) GROUP BY vintage, model
"""


def backfill(
    vintages: Annotated[str, typer.Argument(help="A range such as 2022Q1..2025Q4.")],
    source: SourcesOption = None,
    only: OnlyOption = None,
    config: ConfigOption = None,
    force: ForceOption = False,
    register: Annotated[
        bool, typer.Option("--register", help="Only add the partitions, to backfill from the UI.")
    ] = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    insist: InsistOption = False,
) -> None:
    """Build a range of vintages, oldest first, going on past any that fails.

    A --source may hold {vintage}. Run it again to resume: finished work is reused.
    """
    from macro_assets.cli.building import build_vintage
    from macro_assets.orchestration.installed import REGISTRY
    from macro_assets.registry import load_settings
    from macro_assets.warehouse.locks import progress
    from macro_assets.warehouse.migrations import upgrade

    quarters = parse_range(vintages)
    settings = load_settings(config, warehouse_for(warehouse, source))
    folder = Folder(warehouse_for(warehouse, source or settings.sources))
    REGISTRY.select(only or ())  # a wrong name is one error, not one for each vintage
    if register:
        return _register(folder, quarters)
    errors: dict[str, list[tuple[str, int]]] = {}
    upgrade(folder, REGISTRY.schema)
    with showing_progress():
        for quarter in quarters:
            try:
                _, failures = build_vintage(
                    folder, settings, source, quarter, only, force, insist, quarter == quarters[-1]
                )
                errors[quarter] = [(each.message, each.exit_code) for each in failures]
            except MacroError as error:
                errors[quarter] = [(str(error), error.exit_code)]
            if errors[quarter]:
                progress.info("Vintage %s failed; going on", quarter)
    _print_outcome(folder, errors)
    if codes := [code for each in errors.values() for _, code in each]:
        raise typer.Exit(max(codes))
    return None


def parse_range(text: str) -> list[str]:
    import pandas as pd

    from macro_assets.common.settings import parse_quarter

    first, dots, last = text.partition("..")
    first, last = parse_quarter(first), parse_quarter(last if dots else first)
    if first > last:
        raise InputError(f"{text} runs backwards. Write {last}..{first}.")
    return list(pd.period_range(first, last, freq="Q").astype(str))


def _register(folder: Folder, quarters: list[str]) -> None:
    from macro_assets.orchestration.assets import VINTAGES
    from macro_assets.orchestration.instance import open_instance

    with open_instance(folder) as instance:
        instance.add_dynamic_partitions(str(VINTAGES.name), quarters)
    say(f"Added {len(quarters)} partitions. In `macro ui`, backfill the job update_vintage.")


def _print_vintages(folder: Folder, errors: dict[str, list[tuple[str, int]]]) -> None:
    from macro_assets.warehouse.connection import reading

    with reading(folder) as connection:
        kinds = dict(connection.execute("SELECT vintage, kind FROM vintages").fetchall())
        newest = connection.execute(_NEWEST, [list(errors)]).fetchall()
    medians = {(vintage, model): values for vintage, model, *values in newest}
    models = [name for name in _MODELS if any(name == model for _, model in medians)]
    headings = [each for model in models for each in (_MODELS[model], "Gap")]
    rows = [
        (
            quarter,
            kinds.get(quarter),
            *(each for model in models for each in medians.get((quarter, model), ("", ""))),
            "FAILED" if failed else "passed",
        )
        for quarter, failed in errors.items()
    ]
    print_table(["Vintage", "Kind", *headings, "This run"], rows)
    if models:
        say("Each model's NAIRU and output gap, in the vintage's last quarter.", "dim")


def _print_outcome(folder: Folder, errors: dict[str, list[tuple[str, int]]]) -> None:
    if folder.database.is_file():
        if folder.is_simulated():
            say(SIMULATED, "yellow")
        _print_vintages(folder, errors)
        say(f"Warehouse: {folder.database}; see the views revisions and scenario_scores.")
    by_message: dict[str, list[str]] = {}
    for quarter, failed in errors.items():
        for message, _ in failed:
            by_message.setdefault(message, []).append(quarter)
    for message, quarters in by_message.items():
        say(f"Error in {', '.join(quarters)}: {message}", "red", stderr=True)

"""`macro compare`"""

from typing import TYPE_CHECKING, Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, WarehouseOption
from macro_assets.cli.output import SIMULATED, print_table, say
from macro_assets.common.errors import InputError
from macro_assets.warehouse.layout import Folder

if TYPE_CHECKING:
    import pandas as pd

_VARIABLES = {"nairu": "NAIRU", "output_gap": "Output gap"}
_INPUTS_SHOWN = 6


def compare(
    old: Annotated[str, typer.Argument(help="The earlier vintage, such as 2025Q3.")],
    new: Annotated[str, typer.Argument(help="The later vintage.")],
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Say why the NAIRU and output gap moved between two vintages."""
    from macro_assets.common.settings import parse_quarter
    from macro_assets.warehouse.connection import require_database

    folder, old, new = Folder(warehouse), parse_quarter(old), parse_quarter(new)
    if old >= new:
        raise InputError(f"Name two vintages, the earlier first: {old} is not before {new}.")
    require_database(folder)
    tables = _comparison(folder, old, new)
    if folder.is_simulated():
        say(SIMULATED, "yellow")
    _print_changes(tables["comparisons"], old, new)
    _print_revisions(tables["input_revisions"])


def _comparison(folder: Folder, old: str, new: str) -> dict[str, "pd.DataFrame"]:
    """The published one, if it is for this pair as they stand and by this code; otherwise refit."""
    from macro_assets.topics import registry
    from macro_assets.topics.history.steps import (
        compare_contexts,
        previous_versions,
        published_context,
    )
    from macro_assets.warehouse.manifest import read_manifest
    from macro_assets.warehouse.origins import by_older_code
    from macro_assets.warehouse.snapshot import snapshot

    before, after = published_context(folder, old), published_context(folder, new)
    manifest = read_manifest(folder, new)
    stored = manifest.results.get("comparison") if manifest else None
    if (
        stored
        and not stored.stale_reason
        and not by_older_code(stored.record, registry().present)
        and stored.record.recipe.elsewhere == previous_versions(before)
    ):
        with snapshot(folder.root, new) as published:
            return {name: published.rows(name) for name in ("comparisons", "input_revisions")}
    say(f"Refitting the data of {new} cut at {old}.", stderr=True)
    if by_older_code(after.records["nairu"], registry().present):
        say(
            f"Older code made {new}, so both vintages are refitted too. The effects of data are "
            "those under the installed code, and the rest is put down to changed code.",
            stderr=True,
        )
    return compare_contexts(before, after)


def _print_changes(changes: "pd.DataFrame", old: str, new: str) -> None:
    causes = {
        "method": "Changed settings or code",
        "revised_data": "Revised data",
        "new_quarters": f"Data after {old}",
        "hindsight": f"  what they say about {old}",
        "movement": f"  movement since {old}",
        "total": "Total",
    }
    for variable, title in _VARIABLES.items():
        rows = changes[changes["variable"] == variable].set_index("component")
        start, end = rows.loc["total", ["from_value", "to_value"]]
        say(f"{title}: {start:.2f} in vintage {old}, {end:.2f} in vintage {new}", "bold")
        print_table(
            ["Cause", "Change", "Monte Carlo error"],
            [
                (label, f"{rows['change'][name]:+.3f}", f"{rows['monte_carlo_error'][name]:.3f}")
                for name, label in causes.items()
                if rows["monte_carlo_error"][name] > 0
            ],
        )
        say()
    say("A change within twice its Monte Carlo error may be sampling noise alone.\n")


def _print_revisions(revisions: "pd.DataFrame") -> None:
    if revisions.empty:
        say("No input was revised.")
        return
    say("Inputs revised most", "bold")
    print_table(
        ["Input", "RMS revision", "Share of its sd", "Largest", "In"],
        [
            (
                *(row.name, f"{row.rms_revision:.3f}", f"{row.relative_revision:.0%}"),
                *(f"{row.largest_revision:+.3f}", row.largest_period),
            )
            for row in revisions.nlargest(_INPUTS_SHOWN, "relative_revision").itertuples()
        ],
    )

"""`macro compare`"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, WarehouseOption
from macro_assets.cli.output import SIMULATED, print_table, say
from macro_assets.common.errors import InputError
from macro_assets.warehouse.layout import Folder

if TYPE_CHECKING:
    import pandas as pd

    from macro_assets.engine.step import Context

Tables = dict[str, "pd.DataFrame"]
_VARIABLES = {"nairu": "NAIRU", "output_gap": "Output gap"}
_ESTIMATES = {"nairu": "NAIRU", "output_gap": "Gap", "neutral_rate": "Neutral"}
_INPUTS_SHOWN = 6


def compare(
    old: Annotated[str, typer.Argument(help="The earlier vintage, such as 2025Q3.")],
    new: Annotated[str, typer.Argument(help="The later vintage.")],
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Say why the outlook and the NAIRU model's estimates moved between two vintages."""
    from macro_assets.common.settings import parse_quarter
    from macro_assets.topics.history.outlook_step import TABLE, compare_outlooks
    from macro_assets.topics.history.steps import compare_contexts, published_context
    from macro_assets.warehouse.connection import require_database

    folder, old, new = Folder(warehouse), parse_quarter(old), parse_quarter(new)
    if old >= new:
        raise InputError(f"Name two vintages, the earlier first: {old} is not before {new}.")
    require_database(folder)
    pairs, lacking = {}, []
    for model in ("outlook", "nairu"):
        try:
            pairs[model] = [published_context(folder, each, model) for each in (old, new)]
        except InputError as error:
            lacking.append(str(error))
    if not pairs:
        raise InputError(" ".join(dict.fromkeys(lacking)))
    if folder.is_simulated():
        say(SIMULATED, "yellow")
    if pair := pairs.get("outlook"):
        tables = _comparison(pair, "outlook", "outlook_comparison", [TABLE], compare_outlooks)
        _print_outlook(tables[TABLE], old, new)
    if pair := pairs.get("nairu"):
        names = ["comparisons", "input_revisions"]
        tables = _comparison(pair, "nairu", "comparison", names, compare_contexts)
        if "outlook" in pairs:
            say("The NAIRU model\n", "bold")
        _print_changes(tables["comparisons"], old, new)
        _print_revisions(tables["input_revisions"])
    for reason in lacking:
        say(f"Left out: {reason}", "yellow", stderr=True)


def _comparison(
    pair: list["Context"],
    model: str,
    asset: str,
    tables: list[str],
    refit: Callable[["Context", "Context"], Tables],
) -> Tables:
    """Return the published comparison if it is of this pair and by this code, or else refit."""
    from macro_assets.registry import registry
    from macro_assets.topics.history.steps import previous_versions
    from macro_assets.warehouse.manifest import read_manifest
    from macro_assets.warehouse.origins import by_older_code
    from macro_assets.warehouse.snapshot import snapshot

    before, after = pair
    folder, old, new = after.store.folder, before.store.vintage, after.store.vintage
    manifest = read_manifest(folder, new)
    stored = manifest.results.get(asset) if manifest else None
    if (
        stored
        and not stored.stale_reason
        and not by_older_code(stored.record, registry().present)
        and stored.record.recipe.elsewhere == previous_versions(before)
    ):
        with snapshot(folder.root, new) as published:
            return {name: published.rows(name) for name in tables}
    say(f"Refitting {model} to the data of {new} cut at {old}.", stderr=True)
    if by_older_code(after.records[model], registry().present):
        say(
            f"Older code made {new}, so both vintages are refitted too. The effects of data are "
            "those under the installed code, and the rest is put down to changed code.",
            stderr=True,
        )
    return refit(before, after)


def _print_outlook(changes: "pd.DataFrame", old: str, new: str) -> None:
    from macro_assets.forecasting.variables import VARIABLES

    causes = {
        "method": "Changed settings or code",
        "revised_data": "Revised data",
        "new_quarters": f"Data after {old}",
        "expected": "  movement already expected",
        **{name: f"  news of {name}" for name in ("prices", "wages", "jobs", "output", "rates")},
        "world": "  news of oil, the dollar, imports",
        "reestimation": "  re-estimation",
        "total": "Total",
    }
    rows = changes.set_index(["component", "variable"])
    labels = _ESTIMATES | {name: each.short_label for name, each in VARIABLES.items()}
    names = [name for name in labels if ("total", name) in rows.index]

    def line(label: str, component: str, column: str, style: str) -> list[str]:
        values = (round(rows.loc[(component, name), column], 2) + 0.0 for name in names)
        return [label, *(format(value, style) for value in values)]

    if not rows.loc["method", "monte_carlo_error"].any():
        del causes["method"]
    say("The outlook", "bold")
    print_table(
        ["", *(labels[name] for name in names)],
        [
            line(f"Vintage {old}", "total", "from_value", ".2f"),
            *(line(text, x, "change", "+.2f") for x, text in causes.items() if x in rows.index),
            line(f"Vintage {new}", "total", "to_value", ".2f"),
            line("Monte Carlo error of the total", "total", "monte_carlo_error", ".2f"),
        ],
    )
    say("The NAIRU, output gap and real neutral rate are for each vintage's last quarter.")
    if "inflation" in names:
        quarter = rows.loc[("total", "inflation"), "period"]
        say(f"The rest are forecasts for {quarter}: the outlook's own, before pooling.")
    say()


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

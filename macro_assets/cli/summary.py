"""What a run ends with: notices, warnings, the headline numbers and where to look."""

from macro_assets.cli.output import SIMULATED, print_table, say
from macro_assets.common.errors import MacroError
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.reader import Snapshot, snapshot

_HEADLINES = {
    ("nairu", "nairu"): "NAIRU, %",
    ("nairu", "unemployment_gap"): "Unemployment less the NAIRU",
    ("nairu", "output_gap"): "Output gap, %",
    ("nairu", "potential_growth"): "Potential growth, % a year",
    ("expectations_target", "expectations"): "Inflation expectations, %",
    ("expectations_unanchored", "expectations"): "Unanchored expectations, %",
}


def print_summary(folder: Folder, vintage: str) -> None:
    try:
        with snapshot(folder.root, vintage) as published:
            print_notices(published)
            print_headlines(published)
    except MacroError:
        return  # nothing was published, and the run's own error says why
    say(f"Warehouse: {folder.database}")
    if folder.report(vintage).is_file():
        say(f"Report:    {folder.report(vintage)}")


def print_notices(published: Snapshot) -> None:
    for notices in published.rows("results")["notices"].dropna():
        for notice in notices.splitlines():
            say(f"Note: {notice}", "dim")
    checks = published.rows("checks")
    warnings = checks[~checks["passed"] & ~checks["blocking"]]
    of_fit = warnings["asset"].str.endswith("_criticism")
    for row in warnings[~of_fit].drop_duplicates(["name", "detail"]).itertuples():
        say(f"Warning: {row.asset}, {row.name}: {row.detail or row.value}", "yellow")
    if of_fit.any():
        say(f"Warning: {of_fit.sum()} model criticism checks warn; see the checks table.", "yellow")


def print_headlines(published: Snapshot) -> None:
    say(f"\nVintage {published.vintage} ({published.kind.replace('_', ' ')})", "bold")
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    last = published.rows("estimates").groupby(["model", "variable"]).tail(1)
    last = last.set_index(["model", "variable"])
    others = [key for key in last.index if key[1] == "nairu" and key[0] != "nairu"]
    labels = _HEADLINES | {key: f"NAIRU in {key[0]}, %" for key in others}
    rows = [
        (
            label + (" (STALE)" if row["stale"] else ""),
            row["period"],
            f"{row['median']:.2f}",
            f"{row['hdi_low']:.2f} to {row['hdi_high']:.2f}",
        )
        for key, label in labels.items()
        if key in last.index and (row := last.loc[key]) is not None
    ]
    if rows:
        print_table(["", "Quarter", "Median", "90% interval"], rows)
    if ("nairu", "unemployment_gap") in last.index:
        probability = last.loc[("nairu", "unemployment_gap"), "p_below_zero"]
        say(f"Probability that unemployment is below the NAIRU: {probability:.0%}")
    stale = published.rows("results").query("stale")
    if len(stale):
        say(f"{len(stale)} results are stale; `macro status` lists them.", "yellow")

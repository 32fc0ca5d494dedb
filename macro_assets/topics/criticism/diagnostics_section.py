"""The convergence gate, and every other check that failed or warned."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.report.blocks import Block, Flag, Section, Table
from macro_assets.report.wording import MISSING, counted, listed, number
from macro_assets.warehouse.snapshot import Snapshot

_GATE = {
    "chains": ("Chains", 0),
    "r_hat": ("Largest R‑hat", 4),
    "ess_bulk": ("Least bulk ESS", 0),
    "ess_tail": ("Least tail ESS", 0),
    "divergences": ("Divergent share", 4),
    "bfmi": ("BFMI", 2),
    "tree_depth": ("Share cut short", 4),
}


def _build(published: Snapshot) -> Iterator[Block]:
    checks, results = published.rows("checks"), published.rows("results")
    sampled = checks[checks["asset"].isin(checks.loc[checks["name"] == "r_hat", "asset"])]
    failed = checks[checks["blocking"] & ~checks["passed"]]
    yield (
        f"Of {counted(len(checks), 'check')} on this vintage, {checks['passed'].sum()} passed, "
        f"{len(failed)} failed and {(~checks['passed']).sum() - len(failed)} warned. A failure "
        "stops a result being published; a warning does not."
    )
    if len(sampled):
        yield _gate(sampled)
    # Model criticism has a section of its own, unless it could not be published at all.
    notable = checks[~checks["passed"]]
    notable = notable[notable["blocking"] | ~notable["asset"].str.endswith("_criticism")]
    if len(notable):
        notable = notable.sort_values("blocking", ascending=False, kind="stable")
        rows = [
            [row.asset, row.name, Flag("Failed") if row.blocking else "Warning", _detail(row)]
            for row in notable.itertuples()
        ]
        headings = ["Asset", "Check", "Outcome", "Detail"]
        yield Table("Failures and warnings, apart from model criticism", headings, rows)
    if len(stale := results[results["stale"]]):
        rows = stale[["asset", "stale_reason"]].fillna("").to_numpy().tolist()
        yield Table("Stale results", ["Asset", "Why"], rows)


def _detail(row: pd.Series) -> str:
    measured = "" if pd.isna(row.value) else f"{row.value:.4g}"
    if measured and pd.notna(row.threshold):
        measured += f" against {row.threshold:.4g}"
    detail = row.detail if isinstance(row.detail, str) else ""
    return f"{detail} ({measured})" if detail and measured else detail or measured


def _gate(checks: pd.DataFrame) -> Table:
    rows: list[list[str | Flag]] = []
    for asset, each in checks.groupby("asset"):
        by_name = each.set_index("name")
        failed = (each["blocking"] & ~each["passed"]).any()
        rows.append([str(asset), Flag("Failed") if failed else "Passed"])
        for name, (_, digits) in _GATE.items():
            if name not in by_name.index:
                rows[-1].append(MISSING)
                continue
            text = number(by_name.loc[name, "value"], digits)
            rows[-1].append(text if by_name.loc[name, "passed"] else Flag(text))

    def limit(name: str) -> str:
        limits = sorted(checks.loc[checks["name"] == name, "threshold"].dropna().unique())
        return listed(f"{each:,g}" for each in limits) or MISSING

    return Table(
        "The convergence gate, for the newest attempt at each posterior",
        ["Posterior", "Gate", *(label for label, _ in _GATE.values())],
        rows,
        f"Over every parameter and every quarter of every path. R-hat must be under "
        f"{limit('r_hat')} and effective sample sizes (ESS) at least {limit('ess_bulk')}. BFMI "
        "and the share of trajectories cut short only warn. A dash does not apply to the sampler.",
    )


SECTION = Section(
    "diagnostics",
    "Diagnostics",
    _build,
    appendix="Whether the samplers converged, and every check that failed or warned.",
)

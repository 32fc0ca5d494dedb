"""Why the estimates moved since the previous vintage."""

from collections.abc import Iterator

from macro_assets.report.blocks import Block, Notice, Section, Table
from macro_assets.report.wording import number, signed
from macro_assets.topics.history.revisions_section import VARIABLES
from macro_assets.warehouse.snapshot import Snapshot

_CAUSES = {
    "method": "Changed settings or code",
    "revised_data": "Revised data",
    "hindsight": "New quarter: what it says about the last",
    "movement": "New quarter: movement since the last",
    "total": "Total",
}
_INPUTS_SHOWN = 6


def _comparison(published: Snapshot) -> Iterator[Block]:
    rows = published.rows("comparisons")
    previous, changes = rows["previous_vintage"].iloc[0], rows.set_index(["variable", "component"])
    stands = published.sql(
        "SELECT nairu FROM headline WHERE vintage = $1 AND period = $1", [previous]
    )
    moved = ((stands["nairu"] - changes["from_value"]["nairu", "total"]).abs() > 1e-4).any()
    if moved and not rows["stale"].any():  # an earlier release's database does not mark it
        yield Notice(
            f"Vintage {previous} has been estimated again since this comparison. Run "
            f"{published.vintage} again to bring it up to date.",
            "warning",
        )
    for variable, (label, _) in VARIABLES.items():
        total, change = changes.loc[(variable, "total")], changes["change"][variable]
        method = f", changed settings or code for {signed(change['method'])}"
        yield (
            f"The newest {label} was {number(total['from_value'])} in vintage {previous} and is "
            f"now {number(total['to_value'])}. Revised data account for "
            f"{signed(change['revised_data'])}"
            f"{method if round(change['method'], 2) else ''} and the new quarter for "
            f"{signed(change['new_quarters'])}."
        )
    yield Table(
        f"Change since vintage {previous}",
        ["Cause", "NAIRU", "Monte Carlo error", "Output gap", "Monte Carlo error"],
        [
            [label]
            + [
                write(changes[column][variable, cause], 3)
                for variable in VARIABLES
                for write, column in ((signed, "change"), (number, "monte_carlo_error"))
            ]
            for cause, label in _CAUSES.items()
            if changes["monte_carlo_error"]["nairu", cause] > 0
        ],
        f"Points, from refitting this vintage's data cut at {previous}. A change within twice its "
        "Monte Carlo error may be sampling noise alone.",
    )
    revised = published.rows("input_revisions").nlargest(_INPUTS_SHOWN, "relative_revision")
    if len(revised):
        yield Table(
            "Inputs revised most",
            ["Input", "RMS revision", "Share of its sd", "Largest revision", "In"],
            [
                [
                    *(row.name, number(row.rms_revision, 3), f"{row.relative_revision:.0%}"),
                    *(signed(row.largest_revision, 3), row.largest_period),
                ]
                for row in revised.itertuples()
            ],
        )


SECTION = Section(
    "comparison",
    "Why the estimates moved",
    _comparison,
    ("comparison",),
    applies=lambda published: len(published.rows("comparisons")) > 0,
    appendix="Tells revised data from the new quarter, in the NAIRU model.",
)

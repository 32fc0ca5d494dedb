"""The earlier edition against which the brief tells the news.

It is the newest that lacked one of today's releases. So an edition that only adds a case, a curve
or someone's forecast goes on telling the last release, and what that changed.
"""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from macro_assets.brief.outside_views import OutsideView, medians_in
from macro_assets.editions.latest_releases import DATED_BY, DECISION
from macro_assets.editions.snapshot import EditionSnapshot


@dataclass(frozen=True)
class Earlier:
    published: EditionSnapshot
    number: int
    since: tuple[int, ...]
    """These editions lead from it to the one that is shown, so their changes add up."""
    lacked: frozenset[str]
    """These releases have come out since."""

    def rows(self, table: str, **equal_to: str) -> pd.DataFrame:
        return self.published.rows(table, edition=str(self.number), **equal_to)

    def forecast(self, case: str | None = None) -> OutsideView:
        """Return its medians, with those of the case if it had that."""
        rows = self.rows("edition_forecasts", path="model")
        if case:
            rows = pd.concat([rows, self.rows("edition_case_forecasts", case_name=case)])
            rows = rows[~rows.duplicated(["variable", "period"], keep="last")]
        return OutsideView(f"Edition {self.number}", medians_in(rows))


def earlier_edition(published: EditionSnapshot) -> Earlier | None:
    """Return the edition before the last release, or else the oldest, or None for the first."""
    if not published.edition:
        return None
    editions = published.sql("FROM editions").set_index("edition")
    inputs = published.sql("FROM edition_inputs").set_index(["series", "edition"])["last_period"]

    def issues(number: int) -> dict[str, Any]:
        seen: dict[str, Any] = {
            release: max(inputs.get((name, number), "") for name in names)
            for release, names in DATED_BY.items()
        }
        return seen | {DECISION: editions["cash_rate_date"][number]}

    chain, found, today = [published.edition], None, issues(published.edition)
    told = set(published.rows("edition_releases", edition=str(published.edition))["release"])
    # An edition whose files were lost has no rows, and so ends the chain.
    while pd.notna(last := editions["compared_with"][chain[-1]]) and last in editions.index:
        then = issues(int(last))
        lacked = frozenset(release for release in told if then[release] < today[release])
        found = Earlier(published, int(last), tuple(chain), lacked)
        if lacked and not editions["withdrawn"][last]:
            break
        chain.append(int(last))
    return found

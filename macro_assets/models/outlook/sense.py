"""Checks that the estimates tell Australia's history as an economist knows it. They only warn."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from macro_assets.common.checks import Check


@dataclass(frozen=True)
class SenseCheck:
    name: str
    what: str
    quarters: tuple[str, str] | None
    """None for the whole sample."""
    measure: Callable[[pd.DataFrame], float]
    """From the medians in those quarters, one column a variable."""
    side: str
    limit: float

    def check(self, medians: pd.DataFrame) -> Check | None:
        """Check the medians, or return None if the sample does not cover the quarters."""
        if self.quarters and not all(pd.Period(each) in medians.index for each in self.quarters):
            return None
        value = self.measure(medians.loc[slice(*self.quarters)] if self.quarters else medians)
        passed = value < self.limit if self.side == "below" else value > self.limit
        detail = f"{self.what} is {value:.2f}, and should be {self.side} {self.limit:g}."
        return Check(self.name, passed, value, self.limit, detail, blocking=False)


def _mean(variable: str) -> Callable[[pd.DataFrame], float]:
    return lambda medians: medians[variable].mean()


# fmt: off
SENSE_CHECKS = (
    SenseCheck("gaps_agree", "The correlation of the two gaps over 1993 to 2019",
                ("1993Q1", "2019Q4"), lambda x: x["output_gap"].corr(x["unemployment_gap"]),
                "below", -0.8),
    SenseCheck("recession_of_1992", "The mean output gap in 1992–93",
                ("1992Q1", "1993Q4"), _mean("output_gap"), "below", -1.5),
    SenseCheck("slack_before_2020", "The mean output gap in 2015–19",
                ("2015Q1", "2019Q4"), _mean("output_gap"), "below", 0),
    SenseCheck("lowest_potential_growth", "The lowest potential growth",
                None, lambda x: x["potential_growth"].min(), "above", 1),
    SenseCheck("highest_potential_growth", "The highest potential growth",
                None, lambda x: x["potential_growth"].max(), "below", 4.5),
    SenseCheck("neutral_rate_fell", "The fall in the neutral rate from 2007 to 2019",
                ("2007Q1", "2019Q4"),
                lambda x: x["neutral_rate"].head(4).mean() - x["neutral_rate"].tail(4).mean(),
                "above", 1),
    SenseCheck("loose_in_2021", "The mean stance of policy in 2021",
                ("2021Q1", "2021Q4"), _mean("policy_stance"), "below", 0),
    SenseCheck("tight_in_2024", "The mean stance of policy in the first half of 2024",
                ("2024Q1", "2024Q2"), _mean("policy_stance"), "above", 0),
)
# fmt: on


def sense_checks(medians: pd.DataFrame, real: bool = True) -> tuple[Check, ...]:
    """A simulated economy has a history of its own, so no dated expectation applies to it."""
    applying = (each for each in SENSE_CHECKS if real or each.quarters is None)
    return tuple(check for each in applying if (check := each.check(medians)))

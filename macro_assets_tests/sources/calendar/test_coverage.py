import pandas as pd
import pytest

from macro_assets.sources import catalog
from macro_assets.sources.calendar import coverage


def reach(release, last):
    ends = {spec.series_id: pd.Period(last) for spec in coverage.tracked_series(release)}
    return {release: coverage.reach_of(release, ends)}


def test_the_issues_that_a_vintage_needs():
    needed = coverage.awaited(pd.Period("2026Q2"), {})
    assert {release.number: str(month) for release, month in needed.items()} == {
        "5206.0": "2026-06",
        "1364.0.15.003": "2026-06",
        "6401.0": "2026-06",
        "6202.0": "2026-06",
        "6457.0": "2025-06",
        "5232.0": "2026-03",
        "5204.0": "2024-06",
    }


def test_a_release_reaches_only_as_far_as_its_slowest_series():
    ends = {"A84423051C": pd.Period("2026-02"), "A84426277X": pd.Period("2026-01")}
    assert coverage.reach_of(catalog.LABOUR_FORCE, ends) == pd.Period("2026-01")
    del ends["A84426277X"]
    assert coverage.reach_of(catalog.LABOUR_FORCE, ends) is None


@pytest.mark.parametrize(
    ("release", "vintage", "held", "seen", "is_news"),
    [
        (catalog.WEALTH, "2025Q4", "2025Q3", "2025Q4", True),
        (catalog.WEALTH, "2025Q4", "2025Q3", "2025Q3", False),
        (catalog.WEALTH, "2025Q4", "2025Q4", "2026Q1", False),
        (catalog.LABOUR_FORCE, "2025Q4", "2025-12", "2026-03", False),
        (catalog.ANNUAL_ACCOUNTS, "2026Q2", "2025Q2", "2026Q2", True),
        (catalog.ANNUAL_ACCOUNTS, "2026Q1", "2025Q2", "2026Q2", False),
        (catalog.EARNINGS, "2026Q1", "2025-11", "2026-05", False),
    ],
)
def test_only_an_observation_within_the_vintage_is_news(release, vintage, held, seen, is_news):
    news = coverage.advanced(pd.Period(vintage), reach(release, held), reach(release, seen))
    assert news == [release] * is_news

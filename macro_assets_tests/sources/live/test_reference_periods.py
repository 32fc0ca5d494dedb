import pandas as pd
import pytest

from macro_assets.sources.catalog import ANNUAL_ACCOUNTS, CPI, EARNINGS, LABOUR_FORCE
from macro_assets.sources.live.reference_periods import final_month, month_for, slugs


@pytest.mark.parametrize(
    ("text", "month"),
    [
        ("July 2026", "2026-07"),
        ("June Quarter 2026", "2026-06"),
        ("Sep\xa0quarter 2025", "2025-09"),
        ("2025-26 financial year", "2026-06"),
        ("1999–2000", "2000-06"),
        ("July 2022 - June 2026", "2026-06"),
        ("2025-11", None),
        ("2024", None),
        ("Australia", None),
    ],
)
def test_final_month(text, month):
    assert final_month(text) == (month and pd.Period(month, "M"))


@pytest.mark.parametrize(
    ("release", "first_slugs"),
    [
        (LABOUR_FORCE, ["mar-2025", "jun-2025", "sep-2025", "dec-2025"]),
        (ANNUAL_ACCOUNTS, ["2023-24", "2023-24", "2024-25", "2024-25"]),
        (EARNINGS, ["nov-2024", "may-2025", "may-2025", "nov-2025"]),
    ],
)
def test_the_issue_for_each_quarter_of_2025(release, first_slugs):
    quarters = pd.period_range("2025Q1", "2025Q4", freq="Q")
    assert [slugs(release, month_for(release, q))[0] for q in quarters] == first_slugs


def test_a_quarter_has_two_spellings():
    assert slugs(CPI, pd.Period("2025-09")) == ["sep-2025", "sep-quarter-2025"]

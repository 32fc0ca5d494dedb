"""The rule for release days, against every date that the ABS is known to have given."""

import re

import pandas as pd
import pytest
from bs4 import BeautifulSoup

from macro_assets.sources.calendar.entries import SYDNEY
from macro_assets.sources.calendar.pages import parse_month
from macro_assets.sources.calendar.usual_days import RELEASES, usual_day
from macro_assets.sources.catalog import CPI, LABOUR_FORCE, NATIONAL_ACCOUNTS, WAGE_PRICES
from macro_assets.sources.files import SourceFile

_DAY, _MONTH = r"(?P<day>\d+/\d+/\d{4})", r"(?P<month>[A-Z][a-z]+ \d{4})"


@pytest.mark.parametrize(("release", "page"), [(CPI, "cpi_*"), (LABOUR_FORCE, "labour-force_*")])
def test_the_dates_on_a_saved_release_page(shared_data, release, page):
    [path] = (shared_data / "pages").glob(page)
    text = BeautifulSoup(path.read_bytes(), "html.parser").get_text(" ", strip=True)
    patterns = (f"period {_MONTH} Released {_DAY}", f"Release {_DAY} {release.title}, {_MONTH}")
    found = [each for pattern in patterns for each in re.finditer(pattern, text)]
    assert len(found) == 4
    for each in found:
        day = pd.to_datetime(each["day"], dayfirst=True)
        assert usual_day(release, pd.Period(each["month"], "M")) == day


def test_the_dates_on_the_saved_calendar(shared_data):
    [path] = (shared_data / "pages").glob("future-releases-calendar*")
    entries = parse_month(SourceFile(path.name, path.read_bytes(), ""))
    ours = [each for each in entries if each.release in RELEASES]
    assert len(ours) == 3
    for each in ours:
        assert usual_day(each.release, each.month).date() == each.due.astimezone(SYDNEY).date()


def test_four_years_of_labour_force_came_in_the_week_before_an_archive_took_them(shared_data):
    rows = pd.read_csv(shared_data / "first-prints/abs-vintages.csv", parse_dates=["vintage"])
    first_taken = rows.query("series_id == 'A84423050A'").groupby("period")["vintage"].min()
    weekly = first_taken["2022-06":][lambda days: days.dt.day_name() == "Sunday"]
    assert len(weekly) > 40
    for month, taken in weekly.items():
        assert (taken - usual_day(LABOUR_FORCE, pd.Period(month))).days == 3


@pytest.mark.parametrize(
    ("release", "month", "day"),
    [
        (LABOUR_FORCE, "2026-09", "2026-10-15"),
        (CPI, "2026-11", "2027-01-06"),
        (CPI, "2027-02", "2027-03-24"),
        (WAGE_PRICES, "2025-12", "2026-02-18"),
        (NATIONAL_ACCOUNTS, "2025-12", "2026-03-04"),
    ],
)
def test_other_announced_days(release, month, day):
    assert usual_day(release, pd.Period(month)) == pd.Timestamp(day)

from datetime import datetime

import pandas as pd
import pytest

from macro_assets.sources.calendar.entries import Calendar, local_time
from macro_assets.sources.calendar.pages import parse_month, refresh
from macro_assets.sources.catalog import CPI, LABOUR_FORCE, MODELLERS, NATIONAL_ACCOUNTS, WEALTH
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.client import BadReplyError, connect
from macro_assets_tests.publishers import pages
from macro_assets_tests.publishers.site import CALENDAR

DECEMBER = pd.Period("2025-12", "M")
at = datetime.fromisoformat


def parse(content):
    return parse_month(SourceFile("calendar", content, "calendar"))


def test_the_saved_page(shared_data):
    entries = parse((shared_data / "pages/future-releases-calendar_2026-08.html").read_bytes())
    assert [(e.release.number, str(e.month), local_time(e.due)) for e in entries] == [
        ("6302.0", "2026-05", "Thu 13 Aug 2026, 11:30 AEST"),
        ("6345.0", "2026-06", "Wed 19 Aug 2026, 11:30 AEST"),
        ("6202.0", "2026-07", "Thu 20 Aug 2026, 11:30 AEST"),
        ("6401.0", "2026-07", "Wed 26 Aug 2026, 11:30 AEST"),
    ]


def test_only_whole_titles_match_and_follow_ups_do_not():
    due = "2026-03-04T00:30:00Z"
    rows = [
        (f"{LABOUR_FORCE.title}, Detailed", "January 2026", due, False),
        ("Australian National Accounts: State Accounts", "2024-25 financial year", due, False),
        (NATIONAL_ACCOUNTS.title, "September 2025", due, True),
        (WEALTH.title, "December 2025", due, False),
        ("Modellers’  database", "December Quarter 2025", due, False),
    ]
    assert [entry.release for entry in parse(pages.calendar_page(rows))] == [WEALTH, MODELLERS]


@pytest.mark.parametrize(
    ("period", "due"), [("December 2025", "to be advised"), ("Australia", "2026-03-04T00:30:00Z")]
)
def test_a_row_that_cannot_be_read_is_not_skipped(period, due):
    with pytest.raises(BadReplyError, match="Finance and Wealth"):
        parse(pages.calendar_page([(WEALTH.title, period, due, False)]))


@pytest.fixture
def read(publishers, tmp_path):
    publishers.schedule(NATIONAL_ACCOUNTS, "December 2025", "2026-03-04T11:30+11:00")
    publishers.schedule(LABOUR_FORCE, "May 2026", "2026-06-18T11:30+10:00")

    def read(calendar, moment):
        publishers.clock = lambda: at(moment)
        with connect(publishers.settings(), tmp_path) as client:
            return refresh(calendar, client, at(moment))

    return read


def test_a_release_is_remembered_after_it_drops_off(read):
    calendar = read(read(Calendar(), "2026-02-20T00:00Z"), "2026-05-01T00:00Z")
    entry = calendar.due_by(NATIONAL_ACCOUNTS, at("2026-03-04T00:30Z"))
    assert (entry.month, entry.listing) == (DECEMBER, "past")
    assert calendar.due_by(NATIONAL_ACCOUNTS, at("2026-03-04T00:29Z")) is None


def test_a_moved_date_replaces_the_old_one(publishers, read):
    calendar = read(Calendar(), "2026-02-20T00:00Z")
    publishers.schedule(NATIONAL_ACCOUNTS, "December 2025", "2026-04-08T11:30+10:00")
    calendar = read(read(calendar, "2026-03-05T00:00Z"), "2026-03-06T00:00Z")
    [entry] = [entry for entry in calendar.entries if entry.release == NATIONAL_ACCOUNTS]
    assert (entry.due, entry.moved_from) == (at("2026-04-08T01:30Z"), at("2026-03-04T00:30Z"))
    assert calendar.due_by(NATIONAL_ACCOUNTS, at("2026-03-06T00:00Z")) is None


def test_the_cpi_is_due_on_its_new_day_and_not_on_the_old_one(publishers, read):
    publishers.schedule(CPI, "February 2027", "2027-03-31T11:30+11:00")  # the last Wednesday
    calendar = read(Calendar(), "2026-11-01T00:00Z")
    publishers.schedule(CPI, "February 2027", "2027-03-24T11:30+11:00")  # the fourth
    calendar = read(calendar, "2027-02-01T00:00Z")
    assert calendar.due_by(CPI, at("2027-03-24T00:29Z")) is None
    assert str(calendar.due_by(CPI, at("2027-03-24T00:30Z")).month) == "2027-02"


def test_a_withdrawn_release_is_not_due_until_it_is_listed_again(publishers, read):
    calendar = read(Calendar(), "2026-02-20T00:00Z")
    del publishers.calendar[NATIONAL_ACCOUNTS.title, "December 2025"]
    calendar = read(read(calendar, "2026-02-21T00:00Z"), "2026-03-05T00:00Z")
    assert calendar.due_by(NATIONAL_ACCOUNTS, at("2026-03-05T00:00Z")) is None
    publishers.schedule(NATIONAL_ACCOUNTS, "December 2025", "2026-03-11T11:30+11:00")
    calendar = read(calendar, "2026-03-06T00:00Z")
    assert calendar.due_by(NATIONAL_ACCOUNTS, at("2026-03-12T00:00Z")).month == DECEMBER


def test_the_first_page_is_this_month_in_sydney(publishers, read):
    read(Calendar(), "2026-02-28T14:00Z")
    assert publishers.requests[0].path == f"{CALENDAR}/202603"


def test_the_calendar_may_end_early(publishers, read):
    calendar = read(Calendar(), "2026-02-20T00:00Z")
    publishers.fail("202606", 404)
    later = read(calendar, "2026-02-21T00:00Z")
    assert (later.entries, later.problem) == (calendar.entries, "")


@pytest.mark.parametrize("fault", [403, 404, 500, "error_page", "cut_off_unframed", "retitled"])
def test_an_unreadable_calendar_forgets_nothing_and_says_why(publishers, read, fault):
    calendar = read(Calendar(), "2026-02-20T00:00Z")
    if fault == "retitled":
        publishers.calendar.clear()
    else:
        publishers.fail(CALENDAR, fault)
    later = read(calendar, "2026-02-21T00:00Z")
    assert (later.entries, later.read_at) == (calendar.entries, calendar.read_at)
    assert later.problem.startswith("ABS: ")

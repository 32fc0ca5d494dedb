"""Every typed row is used and echoed, or refused with its cause."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.editions.latest_figures import read_latest
from macro_assets.sources.demo.files import publisher_files
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets_tests.sources.layering import file_of
from macro_assets_tests.sources.readers.outside_samples import forecasts
from macro_assets_tests.sources.readers.samples import tidy
from macro_assets_tests.update.histories import VINTAGE, history

JOBS, DECISION = "monthly_unemployment_rate", "ARBAMPCNCRT"
CURVE = "month,implied_rate\n2026-01,{}\n2026-03,3.8\n"


@cache
def published():
    """The cash rate is 3.6 from September 2025, and unemployment ends at 5.2 in December."""
    names = ("cash_rate_target", JOBS, "gdp_volume", "trimmed_mean_qq")
    series = {name: history(name, np.random.default_rng(1)).iloc[:-1] for name in names}
    series["trimmed_mean_qq"].iloc[-4:] = 0.8
    series["trimmed_mean_yy"] = (4 * series["trimmed_mean_qq"].rolling(4).mean()).dropna().round(1)
    return Source("folder", tuple(publisher_files(series, "")))


def source(text, name="mine.csv", **options):
    return Source(name, (file_of(text, name),), True, **options)


def latest_with(*sources):
    later = [source(each) if isinstance(each, str) else each for each in sources]
    return read_latest(read_sources([published(), *later]), VINTAGE)


def test_nothing_typed_leaves_nothing_to_say_but_that_there_is_no_curve():
    latest = latest_with()
    assert (latest.ends, latest.warnings, len(latest.notices)) == ({}, (), 1)
    assert latest.as_of == pd.Timestamp("2025-12-31")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"{DECISION},2026-02-04,0.25", "3.60 in force. Give the new target.* mean 3.85"),
        (f"{DECISION},2026-02-04,-0.5", "not the change. Did you mean 3.10"),
        (f"{DECISION},2026-02-04,0.0385", "in force. Did you mean 3.85"),
        (f"{DECISION},2026-02-04,3.58", "no multiple of 0.05.* mean 3.85"),
        (f"{DECISION},2026-02-04,385", "in per cent"),
        (f"{DECISION},2025-10-08,3.85", "contradicts .* averaged 3.60 in 2025-10"),
        (f"{DECISION},2026-04-02,3.85", "no meeting.* announced on 2026-03-17"),
        (f"{DECISION},2026-12-09,3.85", "Check the year"),
        (f"{DECISION},1926-02-04,3.85", "Check the year"),
        (f"{DECISION},2026-02,3.85", "needs the day"),
        (f"{DECISION},2026-02-03,3.85\n{DECISION},2026-02-04,3.35", "Keep one"),
        ("FIRMMCRT,2026-02-10,3.85", f"For a decision, give {DECISION}"),
        (f"{JOBS},2026-12,5.2", "Did you mean 2025-12"),
        ("trimmed_mean_qq,2026Q1,0.008", "slipped decimal"),
        (f"{JOBS},2025-12-31T13:00:00Z,5.2", "time zone UTC"),
    ],
)
def test_a_slip_is_refused_by_its_row_alone_or_in_a_folder(row, cause):
    alone = source(tidy(row))
    for given in (alone, replace(alone, named_alone=False)):
        with pytest.raises(InputError, match=f"mine.csv, row 2.*{cause}"):
            latest_with(given)


@pytest.mark.parametrize(
    ("spelling", "offer"),
    [("monthly_unemployment", f"{JOBS}, A84423050A"), ("A8442305A", "A84423050A")],
)
def test_a_near_miss_gets_a_suggestion(spelling, offer):
    for text in (tidy(f"{spelling},2026-01,5.3"), f"period,{spelling}\n2026-01,5.3\n"):
        with pytest.raises(InputError, match=f"did you mean {offer}"):
            latest_with(text)


def test_a_series_too_short_to_have_usual_moves_must_keep_its_units():
    first = source(tidy("monthly_trimmed_mean,2025-12,105.3"), "first.csv")
    with pytest.raises(InputError, match="jump in units"):
        latest_with(first, tidy("monthly_trimmed_mean,2026-01,10.56"))


def test_a_plain_word_in_a_strangers_table_is_not_taken_for_our_series():
    with pytest.raises(InputError, match="no series in the catalogue"):
        latest_with("series,date,value\nexports,2026Q1,170000\n")


@pytest.mark.parametrize(
    ("row", "rate", "echo"),
    [
        (f"{DECISION},2026-02-04,3.85", 3.85, "3.60 → 3.85 from 2026-02-04"),
        (f"{DECISION},2026-02-03,3.85", 3.85, "3.60 → 3.85 from 2026-02-04"),
        ("FIRMMCRT,2026-02-04,3.35", 3.35, "3.60 → 3.35 from 2026-02-04"),
        ("cash_rate_decision,2026-02-04,3.6", 3.6, "held at 3.60 from 2026-02-04"),
        (f"{DECISION},2026-02-04,3.85\n{DECISION},2026-03-18,4.1", 4.1, "3.85 → 4.10"),
        (f"{DECISION},2026-09-30,3.85", 3.85, "3.60 → 3.85 from 2026-09-30"),
        ("FIRMMCRT,2026-09-30,3.85", 3.85, "3.60 → 3.85 from 2026-09-30"),
        (f"{DECISION},2025-11-05,3.6", 3.6, "it changes no forecast"),
    ],
)
def test_a_decision_is_used_and_echoed(row, rate, echo):
    latest = latest_with(tidy(row))
    assert (latest.cash_rate.in_force, latest.cash_rate.is_decided) == (rate, True)
    assert echo in " ".join(latest.notices)


def test_a_hold_settles_the_months_to_the_next_meeting_but_not_the_date_of_the_data():
    latest = latest_with(tidy(f"{DECISION},2026-02-04,3.6", f"{DECISION},2026-03-18,3.6"))
    assert list(latest.series["cash_rate_target"]["2026-01":]) == [3.6] * 4
    assert (str(latest.as_of.date()), latest.warnings) == ("2026-03-31", ())


def test_an_average_dated_on_a_decisions_day_stays_an_average():
    months = pd.date_range("2026-01-31", "2026-08-31", freq="ME")
    rows = [f"FIRMMCRT,{day.date()},3.6" for day in months]
    rate = latest_with(tidy(*rows, "FIRMMCRT,2026-09-30,3.61")).cash_rate
    assert (rate.monthly["2026-09"], rate.in_force, rate.is_implied) == (3.61, 3.85, True)


def test_a_typed_decision_gives_way_to_a_later_source():
    wrong = tidy(f"{DECISION},2026-02-04,4.1")
    averages = tidy("FIRMMCRT,2026-01,3.6", "FIRMMCRT,2026-02,3.83")
    table = f"Units,Per cent\nSeries ID,{DECISION}\n13-Aug-2025,3.6\n04-Feb-2026,3.85\n"
    for later in (tidy(f"{DECISION},2026-02-04,3.85"), averages, table):
        latest = latest_with(wrong, source(later, "later.csv"))
        assert latest.cash_rate.in_force == 3.85
        assert "later source" in " ".join(latest.notices)
    with pytest.raises(InputError, match="contradicts"):
        latest_with(source(averages, "earlier.csv"), wrong)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            tidy(f"{JOBS},2026-01,4.5"),
            "No calm month on record has fallen so far. Did you mean 5.4",
        ),
        (tidy(f"{JOBS},2025-12,5.9"), "No calm month on record has risen so far"),
        (tidy(f"{JOBS},2025-01,5.25"), "Did you mean 2026-01"),
        (tidy(f"{JOBS},2026-01,5.2", f"{JOBS},2026-05,5.2"), "2026-02 to 2026-04 is missing"),
        (tidy(f"{JOBS},2026-01,5.2", f"{JOBS},2026-02,5.2"), "what the RBA decided on 2026-02-03"),
        (tidy(f"{DECISION},2026-02-04,4.6"), "unusual move of +1.00"),
        (tidy(f"{DECISION},2026-03-18,3.85"), "leaves out the RBA's decision of 2026-02-03"),
        (tidy("trimmed_mean_qq,2026Q1,0.9", "trimmed_mean_yy,2026Q1,2.9"), "rates give 3.3"),
        (
            forecasts("Us,2026-01-20,unemployment,2026Q2,2.5"),
            "at 2.5 in 2026Q2, after 5.17 in 2025Q4",
        ),
        (forecasts("Us,2027-01-20,unemployment,2027Q2,5.2"), "Check the year"),
    ],
)
def test_an_unlikely_figure_is_used_with_a_warning(text, warning):
    assert warning in " ".join(latest_with(text).warnings)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (tidy(f"{JOBS},2026-01,5.3"), "(mine.csv, row 2): 2026-01 5.3, after 5.2 in 2025-12."),
        (tidy(f"{JOBS},2025-12,5.3"), "2025-12 5.2 → 5.3."),
        (tidy(f"{JOBS},2025-12,5.2"), "2025-12 5.2, as it was."),
        (tidy(f"{JOBS},2026-02,5.3"), "2026-01 is missing"),
        (tidy("gdp_volume,2026Q2,691000"), "cannot count without GDP, chain volume for 2026Q1"),
        (tidy("compensation,2026Q1,355000"), "2026Q1 cannot count without"),
        (tidy("coal_price,2026-01,110"), "2026-01 110. No update reads this series"),
        (tidy("unemployed,2026-01,650"), "where quarterly data is due"),
        (forecasts("Us,2026-01-20,unemployment,2026Q2,5.3"), "unemployment 5.3 from 2026Q2"),
    ],
)
def test_what_became_of_a_row_is_said(text, notice):
    assert notice in " ".join(latest_with(text).notices)


def test_a_row_that_a_table_in_its_own_folder_overrides_is_named():
    files = (*published().files, file_of(tidy(f"{JOBS},2025-06,5.35")))
    latest = read_latest(read_sources([Source("folder", files)]), VINTAGE)
    assert "2025-06 5.35 is not used, as simulated-62020001.xlsx has" in latest.notices[0]


def test_a_year_ended_rate_typed_alone_is_handed_on():
    latest = latest_with(tidy("trimmed_mean_yy,2026Q1,3.4"))
    assert latest.series["trimmed_mean_yy"]["2026Q1"] == 3.4
    assert latest.other_ends == {"trimmed_mean_yy": VINTAGE + 1}
    assert latest.ends == {"trimmed_mean_qq": VINTAGE + 1}
    assert latest.as_of == pd.Timestamp("2026-03-31")


def test_a_surprise_decision_sets_the_earlier_curve_aside_but_excuses_no_wrong_one():
    rise, curve = tidy(f"{DECISION},2026-02-04,4.6"), "month,implied_rate\n2026-02,{}\n"
    latest = latest_with(source(curve.format(3.65), "curve.csv"), rise)
    assert latest.curve is None and "did not foresee" in " ".join(latest.notices)
    for sources in (
        (rise, source(curve.format(3.65), "curve.csv")),
        (source(curve.format(0.0365), "curve.csv"), rise),
    ):
        with pytest.raises(InputError, match=r"curve\.csv starts at"):
            latest_with(*sources)


def test_insisting_leaves_a_warning_and_excuses_no_later_file():
    for text in (tidy(f"{JOBS},2026-01,8.1"), tidy(f"{DECISION},2026-01-14,3.1"), CURVE.format(1)):
        with pytest.raises(InputError, match="--insist"):
            latest_with(text)
        assert "The user insisted" in latest_with(source(text, insisted=True)).warnings[0]
    insisted = source(tidy(f"{JOBS},2026-01,8.1"), insisted=True)
    with pytest.raises(InputError, match=r"next.csv, row 2"):
        latest_with(insisted, source(tidy(f"{JOBS},2026-02,1.8"), "next.csv"))


def test_a_faulty_curve_is_refused_even_if_it_would_lose_and_left_out_if_downloaded():
    with pytest.raises(InputError, match=r"3.6 points from the cash rate"):
        latest_with(CURVE.format(0.036), source(CURVE.format(3.6).replace("-01", "-02"), "b.csv"))
    download = file_of(CURVE.format(0.036), origin="https://publisher.example/mine.csv")
    latest = latest_with(Source("live", (download,)))
    assert (latest.curve, len(latest.warnings)) == (None, 1)

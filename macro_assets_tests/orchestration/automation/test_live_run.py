"""`macro run --source live` and `macro status`, against the publishers on loopback."""

import re
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest

from macro_assets.common.files import sha256_of
from macro_assets.engine.intake import store_sources
from macro_assets.registry import Settings
from macro_assets.sources.catalog import (
    CATALOG,
    CPI,
    LABOUR_FORCE,
    MODELLERS,
    NATIONAL_ACCOUNTS,
    TRADE_PRICES,
    WEALTH,
)
from macro_assets.warehouse.layout import Folder
from macro_assets_tests.support import invoke, macro, query

pytestmark = pytest.mark.system


@pytest.fixture
def command(publishers, tmp_path):
    """What the command line prints, with the publishers on loopback."""

    def command(warehouse, *arguments, expect=0, **live):
        config = publishers.config_file(tmp_path / "settings.toml", live)
        done = invoke(*arguments, "--config", config, "--warehouse", warehouse, expect=expect)
        return done.stdout + done.stderr

    return command


def results_in(warehouse):
    """The checksum of every file but the download cache and Dagster's own."""
    return {
        path: sha256_of(path)
        for path in warehouse.rglob("*")
        if path.is_file() and path.relative_to(warehouse).parts[0] not in ("cache", "dagster")
    }


def test_live_gives_the_series_of_the_folder_run(publishers, command, real_warehouse, tmp_path):
    live, config = tmp_path / "live", publishers.config_file(tmp_path / "live.toml")
    publishers.schedule(NATIONAL_ACCOUNTS, "March 2026", str(datetime.now(UTC) + timedelta(9)))
    macro("run", "--source", "live", "--only", "data", "--config", config, "--warehouse", live)
    everything = "SELECT vintage, name, period, value FROM series ORDER BY ALL"
    ours, theirs = query(live, everything), query(real_warehouse, everything)
    assert {spec.name for spec in CATALOG} - set(ours["name"]) == {"city_property_prices"}
    not_in_the_folder = ["monthly_trimmed_mean", "monthly_cpi_adjusted", "trimmed_mean_index"]
    ours = ours[~ours["name"].isin([*not_in_the_folder, "dwelling_price"])].reset_index(drop=True)
    theirs = theirs[theirs["name"].isin(ours["name"])].reset_index(drop=True)
    pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
    assert query(live, "FROM vintages")["kind"].tolist() == ["as_published"]
    assert query(live, "FROM release_calendar")["period"].tolist() == ["2026-03"]

    before = results_in(live)
    publishers.requests.clear()
    command(live, "run", "--only", "data")
    assert set(publishers.outcomes()) == {304}
    assert results_in(live) == before


@pytest.mark.parametrize(
    ("path", "fault", "tries", "message"),
    [
        ("5206001", 404, 1, "ABS: "),
        ("/abs/", 429, 3, "ABS: "),
        ("5206002", "stall", 3, "stalled"),
        ("5206003", "cut_off", 3, "cut off"),
        ("5206005", "error_page", 3, "error page"),
    ],
)
def test_a_fault_leaves_the_warehouse_untouched(
    publishers, september, command, path, fault, tries, message
):
    before = results_in(september)
    publishers.fail(path, fault)
    shown = command(september, "run", expect=1, timeout_seconds=1 if fault == "stall" else 30)
    assert shown.count("Error: Could not download from") == 1
    assert message in shown
    assert f"--warehouse {september} --source live --source FOLDER" in shown
    assert publishers.outcomes(path) == [fault] * tries
    assert results_in(september) == before


def test_kept_files_carry_a_new_vintage_past_a_refusal(publishers, september, command):
    for release in (NATIONAL_ACCOUNTS, MODELLERS, CPI, LABOUR_FORCE):
        publishers.publish_made(release, "2025-12")
    publishers.fail("/rba/", 403)
    shown = " ".join(command(september, "run", "--only", "data").split())
    assert "F1.1, F2, F11, G3, Historical Forecasts comes from the files kept" in shown
    twi = "SELECT file FROM provenance WHERE vintage = '2025Q4' AND name = 'twi' ORDER BY 1"
    assert query(september, twi)["file"].tolist() == [
        "kept/f11hist-1969-2009.xls",
        "kept/f11hist.xls",
    ]


def test_an_older_vintage_is_as_it_was_published(publishers, shared_data, tmp_path):
    publishers.rewind()
    tables = publishers.made_tables(NATIONAL_ACCOUNTS, "2024-06", revisions="2024Q2")
    publishers.publish(NATIONAL_ACCOUNTS, "2024-06", tables, latest=False)
    settings = Settings(live=publishers.settings())
    intake = store_sources(Folder(tmp_path), ["live"], settings, pd.Period("2024Q2"))
    assert intake.kind == "as_published"
    assert "no page for the 2024-06 issue of Modellers' Database" in " ".join(intake.notices)
    first_published = pd.read_csv(shared_data / "revisions/2024Q2.csv")
    expected = first_published[first_published["series_id"] == "A2304402X"]
    assert intake.vintage.series["gdp_volume"].values.tolist() == expected["value"].tolist()


def test_a_misspelt_release_is_bad_input(september, command):
    shown = command(september, "run", "--source", "live:finance_wealth", expect=2)
    assert "Did you mean finance_and_wealth?" in shown


def test_status_says_what_is_awaited_and_when(publishers, september, command):
    shown = command(september, "status")
    assert "The next vintage, 2025Q4, is waiting for" in shown
    assert ("has not been read" in shown, publishers.requests) == (True, [])

    now = datetime.now(UTC)
    publishers.clock = lambda: now - timedelta(days=1)
    publishers.schedule(NATIONAL_ACCOUNTS, "December 2025", str(now + timedelta(days=9)))
    publishers.schedule(WEALTH, "December 2025", str(now - timedelta(seconds=5)))
    lines = command(september, "status", "--check").splitlines()
    [gdp] = [line for line in lines if NATIONAL_ACCOUNTS.title in line]
    assert "2025-12" in gdp
    assert "due " in gdp
    [wealth] = [line for line in lines if WEALTH.title in line]
    assert wealth.startswith("Not arrived")

    publishers.fail("/abs/", 500)
    assert "Could not check ABS" in command(september, "status", "--check", expect=1)


def test_status_offers_the_command_that_adds_a_later_release(publishers, september, command):
    publishers.publish_made(TRADE_PRICES, "2025-09")
    publishers.schedule(WEALTH, "December 2025", str(datetime.now(UTC) + timedelta(days=9)))
    shown = command(september, "status", "--check")
    assert f"2025Q3 was built before the latest {TRADE_PRICES.title}" in shown
    offered, settings = (
        re.findall(r"--source ([\w:]+)", shown),
        Settings(live=publishers.settings()),
    )
    intake = store_sources(Folder(september), offered, settings, pd.Period("2025Q3"))
    [prices] = intake.vintage.series["import_prices"].parts
    assert (prices.series_id, str(prices.values.index[-1])) == ("A2298279F", "2025Q3")

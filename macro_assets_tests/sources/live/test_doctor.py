"""`macro doctor` tells failures apart, and a live run survives those that have a fallback."""

import getpass
from datetime import datetime

import pandas as pd
import pytest
from typer.testing import CliRunner

from macro_assets.cli import doctor
from macro_assets.cli.doctor import redact
from macro_assets.cli.main import app
from macro_assets.sources import catalog
from macro_assets.sources.calendar.entries import Calendar, Entry
from macro_assets.sources.catalog import BY_NAME, CPI, LABOUR_FORCE, SURVEYS, WEALTH
from macro_assets.sources.diagnosis import probes
from macro_assets.sources.diagnosis.timeliness import month_due
from macro_assets.sources.live.fetch import fetch_releases
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.warehouse.layout import Folder
from macro_assets_tests.operations.services import offline_settings
from macro_assets_tests.publishers.site import RBA_TABLES

NOW = datetime.fromisoformat("2026-03-20T09:00+11:00")
G3 = f"{RBA_TABLES}csv/g3-data.csv"


@pytest.fixture
def site(publishers):
    """Put the publishers on loopback as they stood on 20 March 2026."""
    publishers.clock = lambda: NOW
    publishers.schedule(LABOUR_FORCE, "March 2026", "2026-04-16T11:30+10:00")
    publishers.publish_made(CPI, "2026-01")
    publishers.publish_made(WEALTH, "2025-09")
    return publishers


def examine(site, release):
    return probes.examine(site.settings(), NOW, [release])[1]


def values(site, cache, name):
    """Return a series as a live run would have it."""
    spec = BY_NAME[name]
    files, _ = fetch_releases(site.settings(), cache, [spec.table.release], None)
    return merged(spec, read_sources([Source("live", tuple(files))])).values["2016Q1":"2025Q3"]


def freeze(site, path=G3):
    site.files[path] = site.files[f"{RBA_TABLES}xls/g03hist.xls"]


def move_housing(site):
    [table] = site.made_tables(WEALTH, "2025-09").values()
    site.publish(WEALTH, "2025-09", {"5232041.xlsx": table})


def move_and_list_housing(site):
    move_housing(site)
    site.list_in_directory("A83728305F", f"{site.topic(WEALTH)}/sep-2025/5232041.xlsx")


@pytest.mark.parametrize(
    ("name", "damage", "result", "route"),
    [
        ("business_survey", lambda site: site.fail("/csv/", 403), "refused", "g03hist.xlsx"),
        ("business_survey", freeze, "frozen", "g03hist.xlsx"),
        ("trimmed_mean_qq", lambda s: s.fail("/abs/", "error_page"), "maintenance", "Data API"),
        ("trimmed_mean_qq", lambda site: site.fail("/abs", "hang_up"), "no network", "g01hist"),
        ("housing_wealth", move_and_list_housing, "moved", "5232041.xlsx"),
    ],
)
def test_a_fault_with_a_fallback_is_named_and_survived(site, tmp_path, name, damage, result, route):
    release, expected = BY_NAME[name].table.release, values(site, tmp_path, name)
    assert examine(site, release).result == "ok"
    damage(site)
    finding = examine(site, release)
    # No other route has the trimmed mean's two optional indexes.
    assert finding.result == f"{'partial' if release == CPI else 'fallback'}: {result}"
    assert len(finding.by_hand) == (release == CPI)
    assert route in finding.route
    found = values(site, tmp_path, name)
    assert found.index.equals(expected.index)
    # The RBA's CSV of G3 is rounded to one decimal, and its workbook is not.
    assert (found - expected).abs().max() <= (0.0501 if release == SURVEYS else 0)


@pytest.mark.parametrize(
    ("fault", "result"),
    [
        (403, "refused"),
        ("error_page", "maintenance"),
        (503, "maintenance"),
        (404, "moved"),
        (500, "server error"),
        ("hang_up", "no network"),
        ("cut_off", "unreadable"),
    ],
)
def test_a_failure_is_named_with_the_file_to_download(site, fault, result):
    site.fail("/rba/", fault)
    finding = examine(site, SURVEYS)
    assert (finding.result, finding.by_hand) == (f"FAILED: {result}", (site.url + G3,))


def test_a_series_that_is_nowhere_to_be_found_has_moved(site):
    move_housing(site)
    [_, finding] = probes.examine(site.settings(search_limit=0), NOW, [WEALTH])
    assert finding.result == "FAILED: moved"
    assert "the table with A83728305F" in finding.by_hand[0]


def test_a_table_that_is_frozen_at_every_address_is_overdue(site):
    freeze(site)
    freeze(site, f"{RBA_TABLES}xls/g03hist.xlsx")
    finding = examine(site, SURVEYS)
    assert (finding.result, finding.newest) == ("OVERDUE: frozen", "2023Q3")


def test_the_calendar_shows_a_release_to_be_overdue_on_the_day_after(site):
    site.publish_made(LABOUR_FORCE, "2026-01")  # February's came out on 19 March
    assert examine(site, LABOUR_FORCE).result == "OVERDUE: frozen"
    site.fail("release-calendar", 403)
    calendar, finding = probes.examine(site.settings(), NOW, [LABOUR_FORCE])
    assert (calendar.result, finding.result) == ("FAILED: refused", "ok")


@pytest.mark.parametrize(("day", "month"), [("2027-03-23", "2027-01"), ("2027-03-25", "2027-02")])
def test_the_cpi_falls_due_on_the_fourth_wednesday_from_2027(day, month):
    dates = {"2027-02": "2027-03-24T11:30+11:00", "2027-03": "2027-04-28T11:30+10:00"}
    entries = [Entry(CPI, "", pd.Period(m), datetime.fromisoformat(d)) for m, d in dates.items()]
    now = datetime.fromisoformat(f"{day}T12:00+11:00")
    assert str(month_due(CPI, Calendar(tuple(entries)), now)) == month


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run `macro doctor` on 20 March 2026, for a user whose files are all in their home folder."""
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(doctor, "datetime", type("Clock", (), {"now": lambda _: NOW}))

    def command(config, expect):
        before = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}
        options = ["--config", str(config), "--warehouse", str(tmp_path / "warehouse")]
        done = CliRunner().invoke(app, ["doctor", *options], catch_exceptions=False)
        assert done.exit_code == expect, done.output
        assert {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")} == before
        assert str(tmp_path) not in done.output
        return done.output

    return command


def results_in(output):
    table = output.partition("─\n")[2].partition("\n\n")[0]
    rows = [
        [cell.strip() for cell in line.split("   ") if cell.strip()] for line in table.splitlines()
    ]
    return {source: rest for source, *rest in rows}


def test_every_source_has_a_route_and_a_newest_period(site, command, tmp_path, monkeypatch):
    site.publish_made(catalog.TRADE_PRICES, "2025-12")
    site.fail("/csv/a2", 403)
    monkeypatch.setenv("HTTP_PROXY", "http://jo:hunter2@127.0.0.1:9")
    config = site.config_file(tmp_path / "macro.toml", {"user_agent": "desk (jo@example.org)"})
    output = command(config, expect=0)
    results = results_in(output)
    assert results.pop("RBA A2")[::2] == ["fallback: refused", "a02hist.xlsx"]
    assert (len(results), {len(each) for each in results.values()}) == (23, {3})
    assert {result for result, _, _ in results.values()} == {"ok"}
    assert results["ABS 6401.0"][1] == "2025Q4, 2026-01"
    assert results["RBA Historical Forecasts"][1] == "2026-02"
    assert "<rba_url>/statistics/tables/csv/a2-data.csv answered 403" in output
    assert "~/macro.toml is valid" in output
    assert not [secret for secret in ("hunter2", "jo@", "127.0.0.1") if secret in output]


def test_with_no_network_each_file_is_listed_at_its_publisher(command, tmp_path):
    output = command(offline_settings(tmp_path / "macro.toml", 'drop_folder = "~/in"'), expect=1)
    assert {result for result, *_ in results_in(output).values()} == {"FAILED: no network"}
    assert "by hand: https://www.rba.gov.au/statistics/tables/csv/g3-data.csv" in output
    assert "Drop folder: FAILED. ~/in is no folder" in output


@pytest.mark.parametrize(
    "line",
    ['rba_url = "ftp://jo:hunter2@127.0.0.1"', 'retries = "hunter2"', r'user_agent = "\hunter2"'],
)
def test_bad_settings_are_reported_without_their_values(command, tmp_path, line):
    (config := tmp_path / "macro.toml").write_text(f"[live]\n{line}\n")
    output = command(config, expect=2)
    assert "Settings: FAILED. ~/macro.toml: " in output
    assert line.partition(" ")[0] in output
    assert "hunter2" not in output


def test_a_damaged_warehouse_is_reported_and_left_alone(command, warehouse, tmp_path):
    folder, config = Folder(warehouse), offline_settings(tmp_path / "macro.toml")
    assert "Warehouse: ~/warehouse holds simulated results" in command(config, expect=1)
    folder.database.write_bytes(b"damaged")
    assert "Warehouse: FAILED. ~/warehouse/macro.duckdb does not open" in command(config, expect=1)


def test_the_users_name_is_hidden_outside_the_home_folder_too():
    text = f"/mnt/share/{getpass.getuser()}/macro and http://jo:hunter2@127.0.0.1/abs"
    assert redact(text, {}) == "/mnt/share/<user>/macro and http://127.0.0.1/abs"

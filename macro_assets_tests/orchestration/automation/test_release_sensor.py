import shutil
from datetime import UTC, datetime, timedelta

import dagster as dg
import pytest

from macro_assets.engine.watch import observe
from macro_assets.orchestration.automation.runs import Task, decide
from macro_assets.orchestration.lost_runs import PARTITION_TAG, close_lost_runs
from macro_assets.orchestration.pipeline import select
from macro_assets.sources.catalog import CPI, LABOUR_FORCE, MODELLERS, NATIONAL_ACCOUNTS, WEALTH
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import read_manifest
from macro_assets_tests.orchestration.automation.clockwork import sources_of
from macro_assets_tests.support import invoke, query

pytestmark = pytest.mark.slow

GDP_PAGE = "expenditure-and-product/latest-release"
GDP_DUE = "2026-03-04T11:30+11:00"


@pytest.fixture
def daemon(publishers, september, clockwork):
    """December's prices and jobs are out; its GDP is on the calendar."""
    publishers.publish_made(CPI, "2025-12")
    publishers.publish_made(LABOUR_FORCE, "2026-01")
    publishers.schedule(NATIONAL_ACCOUNTS, "December 2025", GDP_DUE)
    publishers.schedule(LABOUR_FORCE, "June 2026", "2026-07-23T11:30+10:00")
    return clockwork(september)


def release_december(publishers):
    publishers.publish_made(NATIONAL_ACCOUNTS, "2025-12")
    publishers.publish_made(MODELLERS, "2025-12")


def test_gdp_starts_the_vintage_and_the_modellers_database_completes_it(publishers, daemon):
    assert daemon.tick("2026-03-04T09:00+11:00") == []
    assert "due Wed 4 Mar 2026, 11:30 AEDT" in daemon.said

    publishers.publish_made(NATIONAL_ACCOUNTS, "2025-12")
    [request] = daemon.tick(GDP_DUE)
    assert (request.partition_key, sources_of(request)) == ("2025Q4", ["live"])
    assert request.asset_selection is None
    assert daemon.instance.has_dynamic_partition("vintage", "2025Q4")
    assert daemon.execute(request, only=select(["data"])).success
    waiting = "SELECT asset FROM checks WHERE name = 'waiting'"
    assert "unemployment_rate" in set(query(daemon.folder.root, waiting)["asset"])

    publishers.publish_made(MODELLERS, "2025-12")
    [request] = daemon.tick("2026-03-05T11:45+11:00")
    assert (request.partition_key, sources_of(request)[1]) == ("2025Q4", "live:modellers_database")
    assert daemon.execute(request).success
    assert query(daemon.folder.root, waiting).empty


def test_the_modellers_database_waits_for_gdp(publishers, daemon):
    publishers.publish_made(MODELLERS, "2025-12")
    assert daemon.tick("2026-03-04T09:00+11:00") == []
    assert MODELLERS.title not in daemon.said
    publishers.publish_made(NATIONAL_ACCOUNTS, "2025-12")
    assert [request.partition_key for request in daemon.tick(GDP_DUE)] == ["2025Q4"]


@pytest.mark.parametrize(
    ("local", "a_minute_early", "on_time"),
    [
        ("2026-04-01T11:30+11:00", "2026-04-01T00:29Z", "2026-04-01T00:30Z"),
        ("2026-04-08T11:30+10:00", "2026-04-08T01:29Z", "2026-04-08T01:30Z"),
    ],
)
def test_half_past_eleven_on_both_sides_of_daylight_saving(
    publishers, daemon, local, a_minute_early, on_time
):
    publishers.schedule(NATIONAL_ACCOUNTS, "December 2025", local)
    daemon.tick(a_minute_early[:11] + "00:00Z")
    assert ", 11:30 AE" in daemon.said
    release_december(publishers)
    assert (daemon.tick(a_minute_early), publishers.requests) == ([], [])
    daemon.tick(on_time)
    assert publishers.outcomes(GDP_PAGE) == [200]
    assert len(daemon.tick(on_time.replace(":30", ":31"))) == 1


def test_a_moved_date_is_followed(publishers, daemon):
    daemon.tick("2026-03-04T03:00+11:00")
    publishers.schedule(NATIONAL_ACCOUNTS, "December 2025", "2026-03-11T11:30+11:00")
    daemon.tick("2026-03-04T09:00+11:00")
    assert "due Wed 11 Mar 2026, 11:30 AEDT (moved from Wed 4 Mar 2026, 11:30 AEDT)" in daemon.said
    assert (daemon.tick(GDP_DUE), publishers.requests) == ([], [])
    daemon.tick("2026-03-11T09:00+11:00")
    assert daemon.checks == {}
    publishers.publish_made(NATIONAL_ACCOUNTS, "2025-12")
    assert [each.partition_key for each in daemon.tick("2026-03-11T11:30+11:00")] == ["2025Q4"]
    row = "SELECT due_at::TEXT, moved_from::TEXT FROM release_calendar WHERE period = '2025-12'"
    assert query(daemon.folder.root, row).values.tolist() == [
        ["2026-03-11 00:30:00", "2026-03-04 00:30:00"]
    ]


def test_a_late_release_is_retried_and_warned_of(publishers, daemon):
    publishers.publish_made(MODELLERS, "2025-12")
    daemon.tick("2026-03-04T09:00+11:00")
    assert len(daemon.checks) == 10
    assert all(check.passed for check in daemon.checks.values())

    # A new page over old workbooks is not a release.
    old_tables = publishers.made_tables(NATIONAL_ACCOUNTS, "2025-09")
    publishers.publish(NATIONAL_ACCOUNTS, "2025-12", old_tables)
    for minute, looks in ((30, 1), (44, 0), (45, 1)):
        assert daemon.tick(f"2026-03-04T11:{minute}+11:00") == []
        assert len(publishers.outcomes(GDP_PAGE)) == looks

    assert daemon.tick("2026-03-05T11:30+11:00") == []
    [(asset, check)] = daemon.checks.items()
    assert (asset, check.passed, check.severity) == (
        "gdp_volume",
        False,
        dg.AssetCheckSeverity.WARN,
    )
    assert "December 2025, has not arrived: was due Wed 4 Mar 2026" in check.description
    listing = "SELECT listing FROM release_calendar WHERE release = 'national_accounts'"
    assert query(daemon.folder.root, listing)["listing"].tolist() == ["past"]

    publishers.publish_made(NATIONAL_ACCOUNTS, "2025-12")
    assert len(daemon.tick("2026-03-05T11:45+11:00")) == 1
    assert daemon.checks["gdp_volume"].passed


def test_a_restart_catches_up_and_starts_no_second_run(publishers, daemon):
    daemon.tick("2026-03-01T09:00+11:00")
    release_december(publishers)
    for release in (NATIONAL_ACCOUNTS, MODELLERS, CPI, LABOUR_FORCE):
        publishers.publish_made(release, "2026-03")
    publishers.publish_made(WEALTH, "2025-12")
    daemon.restart()
    requests = daemon.tick("2026-06-10T09:00+10:00")
    assert [request.partition_key for request in requests] == ["2025Q4", "2026Q1"]

    daemon.restart()  # before the runs were launched: the same keys let Dagster drop the repeats
    assert [r.run_key for r in daemon.tick("2026-06-10T09:01+10:00")] == [
        request.run_key for request in requests
    ]
    for request in requests:
        daemon.record(request, "NOT_STARTED")
    daemon.restart()
    shutil.rmtree(daemon.folder.root / "watch")
    assert daemon.tick("2026-06-10T09:02+10:00") == []
    assert daemon.said.count("is under way") == 2


def test_a_run_that_died_with_its_machine_is_replaced(publishers, daemon):
    release_december(publishers)
    [first] = daemon.tick("2026-03-06T09:00+11:00")
    run = daemon.record(first, "STARTED")
    lock = f"runs/{run.run_id}"
    with holding(daemon.folder, lock):
        assert daemon.tick("2026-03-06T10:00+11:00") == []
    daemon.folder.lock(lock).touch()  # as a killed run leaves it
    close_lost_runs(daemon.instance, daemon.folder)
    [second] = daemon.tick("2026-03-06T10:01+11:00")
    assert second.run_key != first.run_key
    assert daemon.instance.get_run_by_id(run.run_id).is_failure


def test_a_failed_run_says_why_and_is_retried_soon_and_then_daily(publishers, september, clockwork):
    release_december(publishers)
    publishers.publish_made(LABOUR_FORCE, "2026-01")
    daemon = clockwork(september, run_attempts=2)
    [request] = daemon.tick("2026-03-06T09:00+11:00")
    publishers.fail("5206001", 403)
    assert not daemon.execute(request, only=["source_files"]).success
    assert daemon.tick("2026-03-06T09:14+11:00") == []
    assert "runs again on Fri 6 Mar 2026, 09:15 AEDT. Could not download from ABS" in daemon.said
    assert "Could not download from ABS" in invoke("status", "--warehouse", september).stdout
    [request] = daemon.tick("2026-03-06T09:15+11:00")
    daemon.record(request, "FAILURE")
    assert daemon.tick("2026-03-07T09:14+11:00") == []
    assert len(daemon.tick("2026-03-07T09:15+11:00")) == 1


def test_new_files_in_the_drop_folder_bring_a_retry_forward(clockwork, tmp_path):
    (drop := tmp_path / "drop").mkdir()
    daemon = clockwork(tmp_path / "warehouse", drop_folder=str(drop), run_attempts=1)
    task, now = Task("2025Q4", "new vintage", ["live"]), datetime.now(UTC)

    def request_at(minutes):
        moment = now + timedelta(minutes=minutes)
        return decide(daemon.instance, task, daemon.settings.watch, moment).request

    failed = request_at(-30)
    failed.tags[PARTITION_TAG] = "2025Q4"
    daemon.record(failed, "FAILURE")
    assert request_at(10) is None
    (drop / "g3-data.csv").write_text("copied just now")
    assert request_at(0) is None
    assert request_at(10).run_key.endswith("attempt 2")


def test_a_run_stopped_part_of_the_way_is_resumed(daemon):
    """2025Q3 has its data published and no models, as such a run leaves it."""
    now = datetime.fromisoformat("2026-01-10T09:00+11:00")
    task = Task("2025Q3", "new vintage", ["live"])
    stopped = decide(daemon.instance, task, daemon.settings.watch, now).request
    stopped.tags[PARTITION_TAG] = "2025Q3"
    daemon.record(stopped, "CANCELED")
    [again] = daemon.tick("2026-01-10T09:15+11:00")
    assert (again.partition_key, sources_of(again)) == ("2025Q3", ["live"])

    daemon.record(dg.RunRequest(tags={PARTITION_TAG: "2025Q3"}), "SUCCESS")  # by a person
    assert daemon.tick("2026-01-10T09:30+11:00") == []


def test_an_unreadable_calendar_falls_back_to_a_daily_check(publishers, daemon):
    publishers.fail("release-calendar", "error_page")
    daemon.tick("2026-03-04T09:00+11:00")
    assert "calendar could not be read" in daemon.said
    assert "checked once a day" in daemon.said
    release_december(publishers)
    assert (daemon.tick("2026-03-05T08:59+11:00"), publishers.outcomes(GDP_PAGE)) == ([], [])
    assert len(daemon.tick("2026-03-05T09:00+11:00")) == 1


def test_an_outage_is_reported_and_a_pause_is_respected(publishers, daemon):
    daemon.tick("2026-03-04T09:00+11:00")
    release_december(publishers)
    publishers.fail("/abs/", 429, times=1, Retry_After=3600)
    assert daemon.tick(GDP_DUE) == []
    assert "Could not check ABS" in daemon.said
    assert (daemon.tick("2026-03-04T12:29+11:00"), publishers.requests) == ([], [])
    daemon.tick("2026-03-04T12:30+11:00")
    assert len(daemon.tick("2026-03-04T12:31+11:00")) == 1


def test_a_blocked_network_is_asked_little_and_status_says_so(publishers, clockwork, tmp_path):
    publishers.fail("/abs/", 403)
    daemon = clockwork(tmp_path / "empty")
    assert daemon.tick("2026-03-04T09:00+11:00") == []
    assert publishers.outcomes() == [403, 403]
    shown = invoke("status", "--warehouse", tmp_path / "empty").stdout
    assert "No vintage is published yet" in shown
    assert "403 Forbidden" in shown


def test_behind_a_silent_firewall_the_sensor_ends_and_saves_what_it_saw(
    publishers, clockwork, tmp_path, monkeypatch
):
    monkeypatch.setattr(observe, "_CALENDAR_SECONDS", 0.2)
    monkeypatch.setattr(observe, "_LOOKING_SECONDS", 0.2)
    publishers.fail("/abs", "endless_headers")
    daemon = clockwork(tmp_path / "empty")
    assert daemon.tick("2026-03-04T09:00+11:00") == []
    assert "Could not check ABS" in daemon.said
    assert (daemon.tick("2026-03-04T09:01+11:00"), publishers.requests) == ([], [])


def test_an_empty_warehouse_gets_the_newest_vintage(publishers, clockwork, tmp_path):
    publishers.rewind()
    [request] = clockwork(tmp_path / "empty").tick("2026-01-10T09:00+11:00")
    assert request.partition_key == "2025Q3"


def test_a_simulated_warehouse_is_left_alone(publishers, clockwork, tmp_path):
    daemon = clockwork(tmp_path / "demo", drop_folder=str(tmp_path / "drop"))
    daemon.folder.claim(simulated=True)
    assert daemon.tick(GDP_DUE) == daemon.tick(GDP_DUE, "drop_folder") == []
    assert daemon.schedule_tick("2026-03-15T07:00+11:00") == []
    assert ("simulated" in daemon.said, publishers.requests) == (True, [])


def test_finance_and_wealth_refreshes_the_scenarios_and_refits_nothing(
    publishers, real_warehouse, clockwork, tmp_path
):
    daemon = clockwork(shutil.copytree(real_warehouse, tmp_path / "warehouse"), updates=False)
    publishers.schedule(WEALTH, "December 2025", "2026-03-26T11:30+11:00")
    # Until it has the mean price of dwellings, the outlook reads house prices from wealth.
    [request] = daemon.tick("2026-03-26T08:00+11:00")
    assert "refresh of 6432.0" in request.run_key and daemon.execute(request).success
    before = read_manifest(daemon.folder, "2025Q4").results
    assert daemon.tick("2026-03-26T09:00+11:00") == []

    publishers.publish_made(WEALTH, "2025-12")
    [request] = daemon.tick("2026-03-26T11:30+11:00")
    selected = {key.to_user_string() for key in request.asset_selection}
    assert {"housing_wealth", "scenarios_monte_carlo", "warehouse"} <= selected
    assert not {"gdp_volume", "expectations_target", "dsge"} & selected
    publishers.requests.clear()
    result = daemon.execute(request)
    assert result.success
    assert [r.path[-12:] for r in publishers.requests if ".xls" in r.path] == ["5232035.xlsx"]

    after = read_manifest(daemon.folder, "2025Q4")
    renewed = {name for name, each in after.results.items() if each.since != before[name].since}
    assert {"housing_wealth", "scenarios_deterministic", "scenarios_monte_carlo"} <= renewed
    assert not [name for name in renewed if after.results[name].record.posterior]
    [fit] = result.asset_materializations_for_node("nairu")
    assert fit.metadata["reused"].value is True
    assert (after.kind, after.refused) == ("as_published", {})
    assert not [name for name, each in after.results.items() if each.stale_reason]
    assert daemon.tick("2026-03-26T11:45+11:00") == []

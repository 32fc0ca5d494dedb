from datetime import UTC, datetime
from itertools import islice

from dagster._utils.schedules import schedule_execution_time_iterator

from macro_assets.sources.catalog import LABOUR_FORCE, MODELLERS, NATIONAL_ACCOUNTS
from macro_assets_tests.orchestration.automation.clockwork import sources_of

MARCH = "2026-03-15T07:00+11:00"


def test_it_fires_at_seven_in_sydney_all_year(clockwork, tmp_path):
    [schedule] = clockwork(tmp_path).automation.schedules
    start = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
    times = schedule_execution_time_iterator(
        start, schedule.cron_schedule, schedule.execution_timezone
    )
    assert [f"{time.astimezone(UTC):%m-%d %H}" for time in islice(times, 4)] == [
        "03-14 20",
        "06-14 21",
        "09-14 21",
        "12-14 20",
    ]


def test_it_builds_only_what_is_unpublished_and_never_races_the_sensor(
    publishers, september, clockwork
):
    daemon = clockwork(september)
    assert daemon.schedule_tick("2025-12-15T07:00+11:00") == []
    assert daemon.said == "2025Q3 is published already."
    [request] = daemon.schedule_tick(MARCH)
    assert (request.partition_key, sources_of(request)) == ("2025Q4", ["live"])

    daemon.record(request, "NOT_STARTED")
    for release in (NATIONAL_ACCOUNTS, MODELLERS, LABOUR_FORCE):
        publishers.publish_made(release, "2025-12")
    assert daemon.tick(MARCH) == daemon.schedule_tick(MARCH) == []


def test_offline_it_reads_the_drop_folder(clockwork, tmp_path):
    drop = tmp_path / "drop"
    drop.mkdir()
    daemon = clockwork(tmp_path / "warehouse", releases=False, drop_folder=str(drop))
    [request] = daemon.schedule_tick(MARCH)
    assert sources_of(request) == [str(drop)]
    (drop / "copying.csv").write_text("series_id")
    assert daemon.schedule_tick("2020-03-15T07:00+11:00") == []
    assert "still changing" in daemon.said

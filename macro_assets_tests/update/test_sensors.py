"""What starts an update, and what keeps the record up with the vintages."""

import os
import shutil
import time
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest

from macro_assets.engine.watch.observe import observe
from macro_assets.orchestration.automation.runs import REASON_TAG
from macro_assets.orchestration.instance import open_instance
from macro_assets.registry import load_settings, parse_settings, registry
from macro_assets.sources.catalog import CPI, LABOUR_FORCE
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.orchestration.automation.clockwork import Clockwork
from macro_assets_tests.orchestration.automation.test_daemon import daemon_running
from macro_assets_tests.pipeline import build, write_tidy
from macro_assets_tests.publishers.site import RBA_TABLES
from macro_assets_tests.support import macro, query

DECISIONS = f"{RBA_TABLES}csv/a2-data.csv"
SHORT_RECORD = {"record": {"first_origin": "2025Q3", "last_origin": "2025Q3"}}


@pytest.fixture
def clockwork(publishers, own):
    made = []

    def make(**watch):
        made.append(Clockwork(publishers, own, **watch))
        return made[-1]

    yield make
    for each in made:
        each.instance.dispose()


@pytest.fixture
def december(publishers):
    """Nothing has been released since the vintage. Returns the table with 2026's decisions."""
    publishers.publish_made(LABOUR_FORCE, "2025-12")
    publishers.publish_daily_rates("2026-01-30")
    whole = publishers.files[DECISIONS]()
    publishers.files[DECISIONS] = whole.partition(b"04-Feb-2026")[0]
    return whole


@pytest.mark.system
def test_jobs_prices_and_a_decision_each_call_for_one_update(publishers, december, clockwork):
    publishers.schedule(CPI, "January 2026", "2026-02-25T11:30+11:00")
    publishers.schedule(LABOUR_FORCE, "January 2026", "2026-02-19T11:30+11:00")
    daemon = clockwork()

    def asks_for(moment):
        [request] = daemon.tick(moment)
        assert (request.job_name, request.partition_key) == ("update_outlook", "2025Q4")
        return request

    assert daemon.tick("2026-02-19T09:00+11:00") == []
    assert "The outlook of 2025Q4 is up to date" in daemon.said
    publishers.publish_made(LABOUR_FORCE, "2026-01")
    request = asks_for("2026-02-19T11:30+11:00")
    assert "Unemployment to 2026-01" in request.tags[REASON_TAG]
    assert (
        "It lacks: Unemployment to 2026-01"
        in macro("status", "--warehouse", daemon.folder.root).stdout
    )
    daemon.record(request, "SUCCESS")  # but it published nothing
    assert daemon.tick("2026-02-19T11:31+11:00") == []
    assert "fell short" in daemon.said
    daemon.record(asks_for("2026-02-19T11:45+11:00"), "SUCCESS")

    daemon.record(asks_for("2026-02-25T11:00+11:00"), "SUCCESS")
    publishers.publish_made(CPI, "2026-01")
    request = asks_for("2026-02-25T11:30+11:00")
    assert "Monthly trimmed mean to 2026-01" in request.tags[REASON_TAG]
    daemon.record(request, "SUCCESS")
    publishers.files[DECISIONS] = december
    request = asks_for("2026-02-25T12:00+11:00")
    assert "decision of 2026-03-18" in request.tags[REASON_TAG]

    publishers.fail("f2.1-data", 403)
    assert daemon.execute(request).success
    [summary] = query(daemon.folder.root, "FROM update_summaries").itertuples()
    assert (summary.cash_rate, summary.curve) == (4.1, "futures"), "the site's F17 is of August"
    assert "Unemployment to 2026-01; Monthly trimmed mean to 2026-01" in summary.seen
    assert daemon.tick("2026-02-25T13:00+11:00") == []
    assert "is up to date" in daemon.said


@pytest.mark.system
def test_a_later_issue_in_the_drop_folder_updates_and_refits_nothing(
    clockwork, own, shared_data, tmp_path
):
    drop = shutil.copytree(shared_data / "2025Q4", tmp_path / "drop")
    drop.chmod(0o755)
    shutil.copytree(shared_data / "housing", drop / "housing")
    with snapshot(own) as published:
        rate = published.series("monthly_unemployment_rate")
    rate.iloc[-3:] += 0.02
    later = pd.Series(4.3, pd.period_range("2026-01", "2026-03", freq="M"))
    write_tidy(drop / "jobs.csv", {"monthly_unemployment_rate": pd.concat([rate, later])})
    daemon = clockwork(drop_folder=str(drop), releases=False)
    assert daemon.tick("2026-04-16T12:00+10:00", "drop_folder") == []
    [request] = daemon.tick("2026-04-16T12:05+10:00", "drop_folder")
    assert request.job_name == "update_outlook"
    assert daemon.execute(request).success
    known = "FROM updates WHERE (path, variable, horizon) = ('model', 'unemployment', 1)"
    assert list(query(own, known).iloc[0][["hdi_low", "hdi_high"]]) == pytest.approx([4.3, 4.3])
    assert query(own, "FROM estimates_history").empty
    daemon.restart()
    for minute in (10, 15):
        assert daemon.tick(f"2026-04-16T12:{minute}+10:00", "drop_folder") == []


def test_a_warehouse_without_a_record_starts_none(clockwork):
    daemon = clockwork()
    assert daemon.tick("2026-03-05T09:00+11:00", "track_record") == []
    assert "no track record" in daemon.said


@pytest.mark.system
@pytest.mark.extended
def test_the_record_follows_a_new_vintage_with_the_forecasts_that_it_had(
    clockwork, own, shared_data
):
    sources = ["kept", shared_data / "forecasts"]
    build(own, sources, ["record"], "2025Q3", parse_settings(SHORT_RECORD))
    daemon = clockwork()
    daemon.settings = daemon.settings.model_copy(
        update={"record": parse_settings(SHORT_RECORD).record}
    )
    [request] = daemon.tick("2026-03-05T09:00+11:00", "track_record")
    busy = daemon.record(request.with_replaced_attrs(tags={}), "STARTED")
    assert daemon.tick("2026-03-05T09:01+11:00", "track_record") == []
    assert "waits for the runs under way" in daemon.said
    daemon.instance.delete_run(busy.run_id)

    assert daemon.execute(request).success
    models = "SELECT DISTINCT model FROM track_record WHERE vintage = '2025Q4'"
    assert {"pooled", "rba"} <= set(query(own, models)["model"])
    assert not query(own, "FROM results WHERE vintage = '2025Q4'")["stale"].any()
    assert daemon.tick("2026-03-05T09:30+11:00", "track_record") == []
    assert daemon.said == "The record of 2025Q4 is published."


@pytest.mark.system
@pytest.mark.skipif(os.name != "posix", reason="process groups")
def test_a_real_daemon_publishes_each_release_and_survives_a_kill(
    publishers, december, own, tmp_path
):
    folder, log = Folder(own), tmp_path / "daemon.log"
    config = publishers.config_file(tmp_path / "settings.toml", poll_seconds=2, retry_minutes=0)
    attempt = folder.tables("2025Q4") / "update.json"
    open_instance(folder).dispose()

    def seen():
        time.sleep(1)  # each query takes CPU from the daemon
        return query(own, "FROM update_summaries")["seen"].str.cat()

    # June's is overdue, so the sensor looks at every tick.
    due = datetime.now(UTC) - timedelta(seconds=1)
    publishers.clock = lambda: due - timedelta(days=1)
    publishers.schedule(LABOUR_FORCE, "June 2026", str(due))
    publishers.publish_made(LABOUR_FORCE, "2026-01")
    # The first look at every release is taken here, as a busy machine needs many ticks for it.
    settings = load_settings(config)
    observe(folder, registry().schema, settings.live, settings.watch, due, force=True)
    with daemon_running(folder, config, log) as wait_for:
        wait_for(lambda: "Unemployment to 2026-01" in seen())
        first, built = query(own, "FROM updates ORDER BY ALL"), attempt.read_bytes()
        publishers.publish_made(LABOUR_FORCE, "2026-06")
        wait_for(lambda: attempt.read_bytes() != built)  # and so is killed as it publishes
    earlier = "FROM updates WHERE as_of = '2026-05-31' ORDER BY ALL"
    assert query(own, earlier).equals(first)
    with daemon_running(folder, config, log) as wait_for:
        wait_for(lambda: "Unemployment to 2026-06" in seen())
    assert query(own, earlier).equals(first)
    macro("verify", "--warehouse", own)


@pytest.mark.system
def test_the_live_route_follows_a_rise_and_then_a_hold(publishers, clockwork, own, tmp_path):
    def rate():
        [row] = query(own, "FROM editions ORDER BY edition DESC LIMIT 1").itertuples()
        return row.cash_rate, f"{row.cash_rate_date:%d %b}", f"{row.next_meeting:%d %b}"

    publishers.publish_daily_rates("2026-05-15")  # the monthly table ends in April, at 4.10
    config = publishers.config_file(tmp_path / "settings.toml")
    macro("run", "--only", "pooled", "--force", "--config", config, "--warehouse", own)
    assert rate() == (4.35, "06 May", "16 Jun")

    daemon = clockwork()
    assert daemon.tick("2026-06-16T15:00+10:00") == []
    publishers.publish_daily_rates("2026-06-17")
    [request] = daemon.tick("2026-06-18T09:30+10:00")
    assert "decision of 2026-06-17" in request.tags[REASON_TAG] and daemon.execute(request).success
    assert rate() == (4.35, "17 Jun", "11 Aug")
    assert daemon.tick("2026-06-18T09:40+10:00") == [] and "Edition 2 is current" in daemon.said

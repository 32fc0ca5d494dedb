"""The pooled event log rests on a private method of Dagster's."""

import dagster as dg
import pytest
import sqlalchemy

from macro_assets.orchestration.event_log import pooled_event_log


@pytest.fixture
def instance(tmp_path):
    with dg.DagsterInstance.local_temp(str(tmp_path)) as instance:
        yield instance


@pytest.fixture
def connections():
    """One entry for each time that any database is opened."""
    opened = []

    def note(*_):
        opened.append(None)

    sqlalchemy.event.listen(sqlalchemy.pool.Pool, "connect", note)
    yield opened
    sqlalchemy.event.remove(sqlalchemy.pool.Pool, "connect", note)


def report(instance):
    instance.report_runless_asset_event(dg.AssetMaterialization("gdp"))
    return len(instance.fetch_materializations(dg.AssetKey("gdp"), limit=10).records)


def test_dagster_still_goes_through_the_pool(instance, connections):
    with pooled_event_log(instance):
        report(instance)
        connections.clear()
        assert report(instance) == 2
        assert connections == []
    assert report(instance) == 3
    assert connections


def test_a_changed_method_is_left_alone(instance, connections, monkeypatch):
    kind = type(instance.event_log_storage)
    connect = kind._connect
    monkeypatch.setattr(kind, "_connect", lambda self, shard, mode="rw": connect(self, shard))
    with pooled_event_log(instance):
        report(instance)
        connections.clear()
        assert report(instance) == 2
        assert connections


def test_only_what_exists_is_remembered_and_only_for_the_run(instance, connections):
    with pooled_event_log(instance):
        assert not instance.has_dynamic_partition("vintage", "2025Q4")
        instance.add_dynamic_partitions("vintage", ["2025Q4"])
        assert instance.has_dynamic_partition("vintage", "2025Q4")
        connections.clear()
        assert not instance.has_dynamic_partition("vintage", "2025Q3")
        assert connections == []
    instance.delete_dynamic_partition("vintage", "2025Q4")
    assert not instance.has_dynamic_partition("vintage", "2025Q4")

"""The publishing rules, on a chain of three small results: source → data → fit."""

import subprocess
import sys

import pandas as pd
import pytest

from macro_assets.common.checks import Check
from macro_assets.common.errors import InputError
from macro_assets.warehouse.core_tables import CORE
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.publish import publish
from macro_assets.warehouse.records import Recipe, Result
from macro_assets.warehouse.store import Store
from macro_assets_tests.support import query


class Chain:
    def __init__(self, root, vintage="2025Q4"):
        self.root, self.store = root, Store(Folder(root), vintage)
        self.store.folder.claim(simulated=False)
        self.save("source", Result(details={"kind": "as_published"}))

    def save(self, asset, result, *inputs):
        versions = {name: self.store.record(name).data_version for name in inputs}
        recipe = Recipe(inputs=versions, settings={}, code_version="")
        return self.store.save(asset, result, recipe, None, CORE)

    def data(self, value, name="data"):
        rows = pd.DataFrame({"name": [name], "period": "2025-02", "value": value})
        return self.save(name, Result({"series": rows}))

    def fit(self, median, passed=True, model="fit", built_on="data"):
        rows = pd.DataFrame(
            {"model": [model], "variable": "x", "period": "2025Q3", "median": median}
        )
        self.save(model, Result({"estimates": rows}, (Check("r_hat", passed),)), built_on)

    def publish(self):
        publish(self.store.folder, self.store.vintage, CORE)
        return self.rows("SELECT model, median, stale FROM estimates ORDER BY ALL")

    def rows(self, sql):
        return list(query(self.root, sql).itertuples(index=False, name=None))


@pytest.fixture
def chain(tmp_path):
    chain = Chain(tmp_path / "it's a warehouse")
    chain.data(1.0)
    chain.fit(4.5)
    assert chain.publish() == [("fit", 4.5, False)]
    return chain


def test_dates_are_the_last_day_of_the_period(chain):
    sql = "SELECT date::TEXT FROM series UNION ALL SELECT date::TEXT FROM estimates"
    assert chain.rows(sql) == [("2025-02-28",), ("2025-09-30",)]


def test_a_failed_fit_leaves_the_old_result_stale_while_others_go_on(chain):
    chain.fit(9.0, model="downstream", built_on="fit")
    chain.publish()
    chain.fit(7.0, passed=False)
    chain.fit(3.0, model="other")
    assert chain.publish() == [("downstream", 9, True), ("fit", 4.5, True), ("other", 3, False)]
    assert chain.rows("SELECT asset FROM checks WHERE NOT passed") == [("fit",)]
    assert chain.rows("FROM estimates_history") == []


def test_a_result_built_from_other_inputs_is_refused(chain):
    chain.data(2.0)
    chain.fit(5.0)
    chain.data(3.0)
    assert chain.publish() == [("fit", 4.5, True)]
    assert chain.rows("SELECT name FROM checks WHERE NOT passed") == [("publishable",)]
    chain.data(2.0)
    assert chain.publish() == [("fit", 5.0, False)]


def test_half_of_a_set_of_series_is_not_published(chain):
    versions = {name: chain.data(2.0, name).data_version for name in ("data", "more")}
    chain.save("source", Result(details={"kind": "truncated"}, together_with=versions))
    chain.data(1.0, "more")
    assert chain.publish() == [("fit", 4.5, False)]
    assert chain.rows("SELECT kind, value FROM series, vintages") == [("as_published", 1.0)]
    chain.data(2.0, "more")
    assert chain.publish() == [("fit", 4.5, True)]
    assert chain.rows("SELECT DISTINCT kind, value FROM series, vintages") == [("truncated", 2.0)]


def test_replaced_estimates_move_to_the_history_with_their_dates(chain):
    for median in (4.5, 4.6, 4.5):
        chain.fit(median)
        chain.publish()
    first, second = chain.rows(
        "SELECT median, stood_from, stood_until FROM estimates_history ORDER BY 2"
    )
    assert (first[0], second[0]) == (4.5, 4.6)
    assert first[1] < first[2] == second[1] < second[2]
    assert chain.rows("SELECT published_at FROM results WHERE asset = 'fit'") == [(second[2],)]


def test_publishing_nothing_new_leaves_the_file_alone(chain):
    before = chain.store.folder.database.stat()
    chain.publish()
    assert chain.store.folder.database.stat().st_ino == before.st_ino


def test_latest_views_show_each_models_newest_passing_vintage(chain):
    newer = Chain(chain.root, "2026Q1")
    newer.data(1.0)
    newer.fit(5.0, passed=False)
    newer.fit(3.0, model="other")
    newer.publish()
    latest = chain.rows("SELECT model, vintage FROM latest_estimates ORDER BY 1")
    assert latest == [("fit", "2025Q4"), ("other", "2026Q1")]


@pytest.mark.parametrize("read_only", [True, False])
def test_publishing_succeeds_while_another_process_holds_the_database(chain, read_only):
    script = (
        f"import duckdb, sys; held = duckdb.connect(sys.argv[1], read_only={read_only});"
        "print(flush=True); input();"
        "print(held.sql('SELECT median FROM estimates').fetchall()[0][0])"
    )
    command = [sys.executable, "-c", script, chain.store.folder.database]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as held:
        held.stdout.readline()
        chain.fit(5.0)
        assert chain.publish() == [("fit", 5.0, False)]
        assert held.communicate("\n")[0].strip() == "4.5"


def test_rows_that_break_their_table_fail_in_their_own_step(chain):
    twice = pd.DataFrame({"name": "data", "period": ["2025Q1"] * 2, "value": 1.0})
    with pytest.raises(ValueError, match="repeat or lack their key"):
        chain.save("data", Result({"series": twice}))
    with pytest.raises(ValueError, match="no columns"):
        chain.save("data", Result({"series": twice[:1].assign(colour=1)}))


def test_real_and_simulated_results_never_share_a_warehouse(chain):
    with pytest.raises(InputError, match="never share"):
        chain.store.folder.claim(simulated=True)

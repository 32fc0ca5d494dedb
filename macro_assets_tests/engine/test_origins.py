"""A result says when another vintage, other code or an experiment is behind it."""

from dataclasses import replace

import pandas as pd
import pytest

from macro_assets import open_warehouse
from macro_assets.cli.summary import print_summary
from macro_assets.engine.runner import run_step
from macro_assets.engine.topic import Setting, Variable
from macro_assets.registry import parse_settings, registry
from macro_assets.topics.history.tables import VIEWS
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Result
from macro_assets.warehouse.store import Store
from macro_assets_tests.engine.toys import Toys, step, topic
from macro_assets_tests.report.support import parse
from macro_assets_tests.support import invoke, macro, query


@pytest.mark.parametrize("key", ["fit", "2025Q3/fit"])
def test_a_result_is_stale_while_the_vintage_that_it_read_has_changed(toys, key):
    earlier = Toys(toys.root, "2025Q3")

    def versions(_):
        return {key: earlier.store.record("fit").data_version}

    def model(median):
        reading = step("comparison", 0, elsewhere=versions)
        return topic(step("fit", median), reading, step("more", 0, inputs=("comparison",)))

    earlier.run(model(1), only=["fit"])
    toys.run(model(1))
    earlier.run(model(2), only=["fit"])
    assert toys.rows("SELECT asset, stale_reason FROM results WHERE stale ORDER BY 1") == [
        ("comparison", "fit of vintage 2025Q3 has changed since it was built"),
        ("more", "it is built on comparison, which is stale"),
    ]
    assert len(toys.rows("FROM estimates WHERE stale")) == 2
    toys.run(model(1))
    assert toys.rows("FROM results WHERE stale") == []


def test_a_change_of_code_or_settings_is_not_counted_as_a_revision(toys):
    def fit(context):
        periods = pd.period_range("2025Q1", context.vintage).astype(str)
        row = {"model": "fit", "variable": "nairu", "period": periods, "hdi_low": 0, "hdi_high": 9}
        median = context.vintage.quarter
        return Result({"estimates": pd.DataFrame(row).assign(median=median)}, model="fit")

    def model(code):
        steps = (
            step("series", 0),
            step("transform", code, inputs=("series",), settings=("shift",)),
            replace(step("fit", 0), run=fit, inputs=("transform",), settings=("sampling",)),
        )
        made = topic(*steps, views=VIEWS[:2], settings={"shift": Setting(0, "A setting.")})
        return replace(made, variables={**made.variables, "nairu": Variable("NAIRU", "%")})

    Toys(toys.root, "2025Q1").run(model(code=2))
    Toys(toys.root, "2025Q2").run(model(code=1), shift=1)
    Toys(toys.root, "2025Q3").run(model(code=1), sampling={"draws": 500})
    toys.run(model(code=1))
    sql = "SELECT period, same_method, coalesce(revision, -1) FROM revisions"
    assert toys.rows(sql) == [("2025Q1", False, -1), ("2025Q2", False, -1), ("2025Q3", True, 1)]
    sql = "SELECT quarters, quarters_left_out, mean_revision FROM revision_statistics"
    assert toys.rows(sql) == [(1, 2, 1)]


def test_a_custom_setting_marks_all_that_is_built_on_it(toys):
    steps = (step("a", 1, settings=("sampling",)), step("b", 2, inputs=("a",)), step("c", 3))
    toys.run(topic(*steps), sampling={"seed": 1, "tune": 600, "sampler": "numpyro"})
    custom = 'sampling.sampler = "numpyro"; sampling.seed = 1'
    sql = "SELECT asset, custom_settings FROM results WHERE custom_settings NOT NULL ORDER BY 1"
    assert toys.rows(sql) == [("a", custom), ("b", custom)]


@pytest.mark.slow
def test_an_experiment_shows_wherever_its_number_does(warehouse, capsys):
    at, setting = ("--warehouse", warehouse), "nairu.fixed.nairu_innovation = 0.1"
    assert query(warehouse, "FROM headline")["custom_settings"].isna().all()
    print_summary(Folder(warehouse), "2025Q4")
    assert "default settings" not in capsys.readouterr().out
    settings = parse_settings({"nairu": {"fixed": {"nairu_innovation": 0.1}}})
    run_step(registry().steps["nairu"], Store(Folder(warehouse), "2025Q4"), settings, registry())

    def status(state):
        return [x for x in invoke("status", *at).stdout.splitlines() if state in x]

    (waiting,) = status("built, not published")
    assert waiting.split()[:2] == ["2025Q4", "nairu"]
    assert setting in waiting

    done = macro("run", "--source", "kept", "--only", "publish", *at)
    assert f"Not the default settings: {setting}" in done.stdout
    (custom,) = status(setting)
    assert custom.split()[:3] == ["2025Q4", "nairu", "custom"]
    assert set(query(warehouse, "FROM headline")["custom_settings"]) == {setting}
    page = parse((warehouse / "reports" / "2025Q4-appendix.html").read_text("utf-8"))
    assert setting in page.select_one("main > .notice").text
    with pytest.warns(UserWarning) as caught:
        assert "custom_settings" not in open_warehouse(warehouse).headline()
    assert setting in str(caught[-1].message)

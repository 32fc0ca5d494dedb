"""`macro run`, `sql` and `status`."""

import json
import shutil

import pandas as pd
import pytest

from macro_assets_tests.support import invoke, macro, query

RESULTS = ("estimates", "parameters", "scenarios", "model_inputs")


def results(warehouse, where="true"):
    sql = "SELECT * EXCLUDE stale FROM {} WHERE {} ORDER BY ALL"
    return [query(warehouse, sql.format(table, where)) for table in RESULTS]


def assert_same(before, after):
    for one, other in zip(before, after, strict=True):
        pd.testing.assert_frame_equal(one, other, check_exact=True)


@pytest.mark.system
def test_a_starved_fit_exits_1_and_leaves_the_earlier_results_whole(warehouse, tmp_path):
    before, config = results(warehouse), tmp_path / "starved.toml"
    config.write_text("[sampling]\ndraws = 30\nmax_draws = 60\n")
    run = ("run", "--source", "demo", "--warehouse", warehouse, "--only")
    failed = macro(*run, "scenarios", "--config", config, expect=1)
    assert "expectations_target failed its checks" in failed.stderr
    assert "ess_bulk" in failed.stderr
    assert "(STALE)" in failed.stdout
    assert_same(before, results(warehouse))
    assert "ess_bulk" in list(query(warehouse, "FROM checks WHERE blocking AND NOT passed")["name"])

    assert "is not published" in macro(*run, "publish", expect=1).stderr
    assert_same(before, results(warehouse))
    assert query(warehouse, "FROM scenarios")["stale"].all()
    assert "its newest attempt failed" in invoke("status", "--warehouse", warehouse).stdout

    restored = macro(*run, "scenarios")
    assert "passed in" not in restored.stderr  # the published fit serves again, with no sampling
    assert query(warehouse, "FROM results WHERE stale").empty
    assert query(warehouse, "FROM estimates_history").empty


@pytest.mark.system
def test_variants_are_published_beside_the_default(warehouse, tmp_path):
    before, config = results(warehouse), tmp_path / "variants.toml"
    config.write_text("""
        [variants.steady]
        start = "1993Q1"
        end = "2019Q4"
        anchor = "rba"
        drop = ["hcoe", "net_exports"]
        fixed = { rho_is = 0.5 }
        priors.beta_okun = { mean = -0.3, sd = 0.001 }
        [variants.too_late]
        start = "2024Q1"
    """)
    options = ("--only", "variants", "--config", config, "--warehouse", warehouse)
    done = macro("run", "--source", "demo", *options, expect=2)
    assert "Variant too_late: A sample from 2024Q1 leaves 8 quarters" in done.stderr
    assert "NAIRU in steady" in done.stdout
    assert "Variant steady, vintage 2025Q4: estimates for 2019Q4" in done.stdout
    assert_same(before, results(warehouse, "model != 'steady'"))
    estimates, parameters, scenarios, _ = results(warehouse, "model = 'steady'")
    assert (estimates["period"].min(), estimates["period"].max()) == ("1993Q1", "2019Q4")
    assert scenarios["period"].min() == "2020Q1"
    means = parameters.set_index("parameter")["mean"]
    assert means["beta_okun"] == pytest.approx(-0.3, abs=0.003)
    assert not {"rho_is", "psi_hcoe", "epsilon_nx", "gamma_pi_covid"} & set(means.index)

    macro("run", "--source", "demo", "--only", "variants", "--warehouse", warehouse)
    assert query(warehouse, "FROM checks WHERE blocking AND NOT passed").empty
    assert_same([estimates], results(warehouse, "model = 'steady'")[:1])

    assert "Retired steady" in invoke("retire", "steady", "--warehouse", warehouse).stdout
    assert_same(before, results(warehouse))
    assert len(query(warehouse, "FROM estimates_history WHERE model = 'steady'")) == len(estimates)


def test_a_missing_series_exits_2_naming_it_and_its_table(shared_data, tmp_path):
    without = shutil.ignore_patterns("5206020*")
    folder = shutil.copytree(shared_data / "2025Q4", tmp_path / "files", ignore=without)
    done = macro("run", "--source", folder, "--warehouse", tmp_path / "warehouse", expect=2)
    assert "A2302915V (Compensation of employees)" in done.stderr
    assert "Download table 5206020 of ABS 5206.0" in done.stderr
    assert not (tmp_path / "warehouse").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "--source", "nowhere"], "nowhere"),
        (["run", "--source", "demo", "--vintage", "2025"], "write one like 2025Q4"),
        (["run", "--source", "demo", "--only", "nariu"], "Did you mean nairu?"),
        (["run", "--only", "publish"], "nothing to publish"),
        (["backfill", "2025Q4..2025Q1", "--source", "demo"], "Write 2025Q1..2025Q4"),
        (["sql", "SELECT 1"], "Build it with `macro run`"),
    ],
)
def test_bad_usage_is_one_message_and_exit_2(tmp_path, arguments, message):
    assert message in invoke(*arguments, cwd=tmp_path, expect=2).stderr
    assert not list(tmp_path.iterdir())


def test_simulated_results_say_so_and_nothing_falls_back_to_them(demo_warehouse, tmp_path):
    assert "SIMULATED" in (demo_warehouse / "run-output.txt").read_text()
    invoke("run", "--source", "demo", "--only", "data", cwd=tmp_path)
    refused = invoke("sql", "SELECT 1", cwd=tmp_path, expect=2)
    assert "--warehouse data_warehouse/demo" in refused.stderr
    demo = ("--warehouse", tmp_path / "data_warehouse" / "demo")
    assert "SIMULATED" in invoke("sql", "SELECT 1", *demo).stderr
    assert "SIMULATED" in invoke("status", *demo).stdout


def test_sql_is_read_only_and_prints_text_as_text(demo_warehouse):
    def sql(*arguments, **options):
        return invoke("sql", *arguments, "--warehouse", demo_warehouse, **options)

    assert "read-only" in sql("DELETE FROM estimates", expect=2).stderr
    assert "estimates" in sql("FROM estimats", expect=2).stderr
    odd = "SELECT '[red]x' AS a, '=1+1' AS b, -2.5::DOUBLE AS c"
    assert "[red]x" in sql(odd).stdout
    assert sql(odd, "--format", "csv").stdout == "a,b,c\n[red]x,'=1+1,-2.5\n"
    assert json.loads(sql(odd, "--format", "json").stdout) == [
        {"a": "[red]x", "b": "=1+1", "c": -2.5}
    ]

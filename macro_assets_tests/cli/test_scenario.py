import io
import json
import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

from macro_assets.cli.main import app
from macro_assets.common.errors import InputError, StorageError
from macro_assets_tests.report.support import altered, made_stale
from macro_assets_tests.support import macro, query

BANDS = ["median", "hdi_low", "hdi_high"]


def ask(warehouse, *arguments):
    command = ["scenario", "--warehouse", str(warehouse), *arguments]
    return CliRunner().invoke(app, command, catch_exceptions=False)


def answer(warehouse, *arguments):
    return json.loads(ask(warehouse, *arguments, "--format", "json").stdout)


def paths(found):
    return pd.DataFrame(found["paths"]).set_index(["variable", "period"]).sort_index()[BANDS]


@pytest.mark.parametrize(
    ("arguments", "scenario", "method"),
    [
        (["--move", "+100bp"], "+100bp", "monte_carlo"),
        (["--path", "4.60,4.60,4.60,4.60"], "+100bp", "monte_carlo"),
        (["--path", "3.35"], "-25bp", "monte_carlo"),
        (["--move", "-50bp", "--method", "deterministic"], "-50bp", "deterministic"),
    ],
)
def test_it_equals_the_stored_scenario_exactly(real_warehouse, arguments, scenario, method):
    found, where = answer(real_warehouse, *arguments), "WHERE scenario = ? AND method = ?"
    stored = query(real_warehouse, f"FROM scenarios {where}", scenario, method)
    assert len(stored) == 28
    assert paths(found).to_numpy().tolist() == paths({"paths": stored}).to_numpy().tolist()
    outcome = query(real_warehouse, f"FROM scenario_outcomes {where}", scenario, method).iloc[0]
    assert found["p_inflation_in_band"] == outcome["p_inflation_in_band"]
    assert found["warnings"] == []


def test_the_table_gives_the_probability_and_the_caveat(real_warehouse):
    done = macro("scenario", "--path", "3.85,4.10,4.10,4.10", "--warehouse", real_warehouse)
    found = answer(real_warehouse, "--path", "3.85,4.10,4.10,4.10")
    rates = [line.split()[1] for line in done.stdout.splitlines() if line.startswith("2026Q")]
    assert rates == ["3.85", "4.10", "4.10", "4.10"]
    assert f"2 to 3 per cent in 2026Q4: {found['p_inflation_in_band']:.0%}" in done.stdout
    assert done.stdout.endswith("Scenarios are not forecasts.\n")


def test_it_loads_no_heavy_library(demo_warehouse):
    command = [sys.executable, "-X", "importtime", "-m", "macro_assets.cli", "scenario"]
    command += ["--move", "+75bp", "--warehouse", str(demo_warehouse)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "h5py" in loaded
    assert not loaded & {"dagster", "numba", "xarray", "pymc", "jax", "arviz", "scipy.stats"}


def test_each_calibration_has_its_own_flag_that_weakens_a_rise(real_warehouse):
    def effect(*more):
        rise, hold = (answer(real_warehouse, "--move", x, *more) for x in ("+100bp", "hold"))
        return (paths(rise) - paths(hold))["median"]["inflation", "2026Q4"], rise["settings"]

    usual, defaults = effect()
    for name in ("demand_multiplier", *(f"{x}_pass_through" for x in ("dsr", "housing", "fx"))):
        weaker, settings = effect(f"--{name.replace('_', '-')}", "0")
        assert usual < weaker < 0, name
        assert settings == defaults | {name: 0}


def test_defaults_are_those_of_the_stored_scenarios(demo_warehouse, tmp_path):
    other = """UPDATE results SET seed = 7, settings = replace(settings, '0.0875', '0.05')
               WHERE asset = 'scenarios_monte_carlo'"""
    found = answer(altered(demo_warehouse, tmp_path, other), "--move", "+75bp")
    assert (found["seed"], found["settings"]["fx_pass_through"]) == (7, 0.05)


def test_it_needs_only_the_posterior(demo_warehouse, tmp_path):
    copy = altered(demo_warehouse, tmp_path, "DELETE FROM results WHERE asset LIKE 'scenarios%'")
    assert answer(copy, "--move", "+75bp") == answer(demo_warehouse, "--move", "+75bp")
    (copy / "posteriors").unlink()
    with pytest.raises(StorageError, match="missing or damaged"):
        ask(copy, "--move", "+75bp")


def test_a_long_horizon_warns_and_extends_the_short_one(real_warehouse):
    done = ask(real_warehouse, "--move", "+75bp", "--horizon", "6", "--format", "json")
    assert "Nothing pulls unemployment back" in done.stderr
    long, short = paths(json.loads(done.stdout)), paths(answer(real_warehouse, "--move", "+75bp"))
    assert len(long) == 42
    assert long.loc[short.index].equals(short)


def test_stale_and_simulated_answers_say_so(demo_warehouse, tmp_path):
    copy = altered(demo_warehouse, tmp_path, *made_stale("nairu"))
    done = ask(copy, "--move", "+75bp")
    assert "SIMULATED" in done.stdout and "(STALE)" in done.stdout
    assert "gdp_volume has changed" in done.stderr
    rows = pd.read_csv(io.StringIO(ask(copy, "--move", "+75bp", "--format", "csv").stdout))
    labels = rows[["kind", "scenario", "stale"]].drop_duplicates()
    assert labels.to_numpy().tolist() == [["simulated", "+75bp", True]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Give one of"),
        ("--move +25bp --path 4", "Give one of"),
        ("--move 0.75", "Write it like"),
        ("--move +5000bp", "too large"),
        ("--path 3.85,,4.1", "not a cash rate"),
        ("--path 385,410", "not a cash rate"),
        ("--path nan", "not a cash rate"),
        ("--path +0.25,+0.5", "For a change, use --move"),
        ("--path 4,4,4 --horizon 2", "3 rates but --horizon is 2"),
        ("--path 4,4,4,4,4,4,4,4,4", "at most 8"),
        ("--move +25bp --horizon 9", "at most 8"),
        ("--move +25bp --horizon 0", "--horizon cannot be 0"),
        ("--move +25bp --fx-pass-through -1", "--fx-pass-through cannot be -1"),
        ("--move +25bp --demand-multiplier nan", "--demand-multiplier cannot be nan"),
        ("--move +25bp --model nairu_core", "IS curve"),
        ("--move +25bp --model niaru", "Did you mean nairu"),
    ],
)
def test_bad_input_says_what_to_do(demo_warehouse, arguments, message):
    with pytest.raises(InputError, match=message):
        ask(demo_warehouse, *arguments.split())

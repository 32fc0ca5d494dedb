"""`macro record`, over a few origins."""

import shutil
import subprocess
import time

import pytest

from macro_assets_tests.support import MACRO, macro, query

pytestmark = [pytest.mark.system, pytest.mark.extended]
SETTINGS = """
[record]
first_origin = "2001Q1"
last_origin = "{last}"
[outlook_variants.steady]
fixed = {{ nairu_step = 0.03 }}
[outlook_variants.recent]
start = "1991Q3"
"""


def kept(warehouse):
    return {path.name: path.stat().st_mtime_ns for path in warehouse.glob("cache/record/2*")}


def test_it_resumes_after_a_kill_and_scores_variants(shared_data, real_warehouse, tmp_path):
    warehouse, config = shutil.copytree(real_warehouse, tmp_path / "w"), tmp_path / "settings.toml"
    config.write_text(SETTINGS.format(last="2001Q3"))
    sources = ("--source", shared_data / "2025Q4", "--source", shared_data / "forecasts")
    arguments = ["record", *sources, "--config", config, "--warehouse", warehouse]
    with subprocess.Popen([*MACRO, *map(str, arguments)]) as process:
        while not (finished := list(warehouse.glob("cache/record/2*.fits"))):
            assert process.poll() is None
            time.sleep(0.05)
        process.kill()
    before = {name: when for name, when in kept(warehouse).items() if finished[0].stem in name}
    assert query(warehouse, "FROM track_record").empty

    done = macro(*arguments, "--variant", "steady", "--variant", "recent")
    assert before.items() < kept(warehouse).items()
    assert "knowing how the history went" in done.stdout
    assert "recent has no forecast from 2001Q1" in done.stdout
    fits = query(warehouse, "FROM track_origins").set_index(["model", "origin"])
    assert fits.index[~fits["passed"]].tolist() == [("recent", "2001Q1")]
    assert set(fits["data"]) == {"as_known"}

    record = query(warehouse, "FROM track_record").set_index(
        ["model", "variable", "horizon", "origin"]
    )
    assert set(record.index.unique("model")) == {
        *("pooled", "outlook", "var", "rba", "no_change", "nairu_hold", "steady", "recent"),
        *("simple_rule", "combined", "pooled_rescaled"),
    }
    newest = query(warehouse, "FROM outlook").set_index("period")
    row = record.loc["pooled", "unemployment", 4, "2001Q2"]
    assert (row["period"], row["outcome"]) == ("2002Q2", newest["unemployment"]["2002Q2"])
    first = record.loc["outlook", "nairu", 0, "2001Q2"]
    assert first["outcome"] == pytest.approx(newest["nairu"]["2001Q2"])
    assert record["outcome"]["steady", "nairu", 0, "2001Q2"] != first["outcome"]
    scores = query(warehouse, "FROM track_scores WHERE horizon = 4 AND sample = 'all'")
    assert set(scores.query("model == 'recent'")["count"]) == {2}
    assert set(scores.query("model == 'pooled'")["count"]) == {3}
    assert "no forecast: recent at 2001Q1" in " ".join(done.stdout.split())
    assert "record_hairs.inflation.rba" in (warehouse / "reports" / "2025Q4.html").read_text()


def test_without_the_workbook_it_runs_on_cut_data_and_says_so(warehouse, tmp_path):
    config = tmp_path / "settings.toml"
    config.write_text(SETTINGS.format(last="2001Q1"))
    done = macro("record", "--source", "demo", "--config", config, "--warehouse", warehouse)
    assert "Without the RBA's workbook" in done.stdout
    assert "SIMULATED" in done.stdout
    assert set(query(warehouse, "FROM track_origins")["data"]) == {"cut"}
    assert "rba" not in set(query(warehouse, "FROM track_scores")["model"])
    refused = macro("record", "--variant", "stedy", "--config", config, expect=2, cwd=tmp_path)
    assert "Did you mean steady" in refused.stderr

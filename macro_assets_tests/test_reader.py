"""The public Python reader."""

import inspect
import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import macro_assets
from macro_assets import MacroError, Warehouse, open_warehouse
from macro_assets_tests.report.support import AWKWARD, altered, made_stale, whole_report
from macro_assets_tests.support import PROJECT, query


@pytest.fixture(scope="module")
def real(real_warehouse):
    with open_warehouse(real_warehouse) as opened:
        yield opened


def modules_after(code, warehouse=""):
    command = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
    environment = os.environ | {"MACRO_WAREHOUSE": str(warehouse)}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.splitlines()[-1].split())


def test_the_promised_names_and_arguments_are_all_there():
    assert macro_assets.__all__ == ["MacroError", "Warehouse", "open_warehouse"]
    public = {name: each for name, each in vars(Warehouse).items() if not name.startswith("_")}
    arguments = {
        name: list(inspect.signature(each).parameters)[1:] if callable(each) else None
        for name, each in public.items()
    }
    assert arguments == {
        **{"vintage": None, "kind": None, "headline": [], "current": []},
        **{"estimate": ["variable", "model"]},
        **{"series": ["name"], "table": ["name", "where"], "sql": ["query", "parameters"]},
        **{"posterior": ["model", "all_groups"], "try_settings": ["config"]},
        **{"figure_names": [], "figure": ["name"], "close": []},
        "draws": ["n", *arguments["forecast"], "seed"],
        "forecast": [
            "path",
            "move",
            "shocks",
            "model",
            "baseline",
            "updated",
            "assume",
            "productivity",
            "case",
        ],
    }
    assert list(inspect.signature(open_warehouse).parameters) == ["path", "vintage"]


def test_importing_the_package_loads_no_library():
    assert not modules_after("import macro_assets") & {"pandas", "duckdb", "numpy"}


def test_the_documented_examples_run_without_dagster_or_pymc(real_warehouse):
    examples = re.findall(r"```python\n(.*?)```", (PROJECT / "docs/python.md").read_text(), re.S)
    loaded = modules_after("\n".join(examples), real_warehouse)
    assert {"arviz", "plotly"} < loaded
    assert not loaded & {"dagster", "pymc", "pytensor"}


def test_frames_have_a_period_index_and_the_published_values(real, real_warehouse):
    stored = query(real_warehouse, "FROM headline ORDER BY period")
    quarters = pd.period_range("1984Q3", "2025Q4", freq="Q", name="period")
    for values in (real.headline()["nairu"], real.estimate("nairu", "nairu")["median"]):
        pd.testing.assert_index_equal(values.index, quarters)
        assert values.tolist() == stored["nairu"].tolist()
    assert real.series("twi").index[-1] == pd.Period("2025-12")
    hold = real.table("scenarios", method="monte_carlo", scenario="hold", variable="cash_rate")
    assert hold["median"].to_dict() == dict.fromkeys(quarters[-4:] + 4, 3.6)
    assert hold.attrs == {"vintage": "2025Q4", "kind": "as_published"}


def test_the_default_estimate_says_that_it_is_the_cross_check(real, recwarn):
    named = real.estimate("nairu", "nairu")
    assert not recwarn
    with pytest.warns(UserWarning, match="cross-check") as said:
        assert real.estimate("nairu").equals(named)
    today, vintage = re.search(r"is (\S+) for today, or (.+) for", str(said[0].message)).groups()
    published = real.table("outlook")["nairu"]["2025Q4"]
    assert eval(f"real.{vintage}")["median"]["2025Q4"] == published != named["median"]["2025Q4"]
    assert eval(f"real.{today}").equals(real.current()["nairu"])


def test_months_are_never_read_as_quarters(real):
    assert {"2025Q4", "2025-12"} < set(real.table("series")["period"])
    assert real.table("series", name="twi").index.freqstr == "M"


@pytest.mark.versions
def test_a_posterior_works_with_arviz(demo_warehouse):
    import arviz

    with pytest.warns(UserWarning, match="SIMULATED"), open_warehouse(demo_warehouse) as demo:
        data, median = demo.posterior("nairu"), demo.estimate("nairu", "nairu")["median"].iloc[-1]
        stored = demo.table("parameters", model="nairu", parameter="beta_okun")["r_hat"].item()
    last = data.posterior["nairu"].sel(period="2025Q4")
    assert float(last.median()) == pytest.approx(median, abs=1e-5)
    r_hat = arviz.rhat(data, var_names=["beta_okun"])["beta_okun"]
    assert float(r_hat) == pytest.approx(stored, abs=1e-3)


def test_a_refit_with_no_models_name_is_not_offered_as_a_posterior(real_warehouse, tmp_path):
    refit = "UPDATE results SET posterior_file = 'refit.nc' WHERE asset = 'edition_var'"
    with (
        open_warehouse(altered(real_warehouse, tmp_path, refit)) as refitted,
        pytest.raises(MacroError, match=r"no posterior for 'pooled'.*outlook, var\.$"),
    ):
        refitted.posterior("pooled")


def test_every_chart_is_a_valid_plotly_figure(real, real_warehouse):
    from plotly.graph_objects import Figure

    figure = real.figure("nairu")
    assert "The NAIRU and unemployment" in figure.layout.title.text
    assert "Sources: ABS" in figure.layout.annotations[0].text
    np.testing.assert_allclose(
        figure.data[2].y, real.estimate("nairu", "nairu")["median"], atol=1e-5
    )
    page = whole_report(real_warehouse / "reports/2025Q4.html")
    assert real.figure_names() == re.findall(r'<figure [^>]*data-name="([^"]+)"', page)
    for name in ("decomposition_prices", "phillips_slopes", "scenarios_inflation"):
        assert isinstance(real.figure(name), Figure)  # bars, whiskers and shading


def test_simulated_and_stale_results_warn(demo_warehouse, tmp_path):
    with pytest.warns(UserWarning, match="SIMULATED"):
        demo = open_warehouse(altered(demo_warehouse, tmp_path, *made_stale("nairu")))
    with demo:
        for read in (demo.headline, demo.posterior, lambda: demo.estimate("output_gap", "nairu")):
            with pytest.warns(UserWarning, match="is stale"):
                read()
        assert demo.figure("nairu").layout.annotations[-1].text == "SIMULATED DATA · STALE RESULTS"
    with pytest.raises(MacroError, match="closed"):
        demo.headline()


def test_a_later_publication_changes_nothing_that_is_open(real_warehouse, tmp_path):
    first = altered(real_warehouse, tmp_path / "first")
    second = altered(real_warehouse, tmp_path / "second", "UPDATE estimates SET median = 9")
    with open_warehouse(first) as before:
        (second / "macro.duckdb").replace(first / "macro.duckdb")
        with open_warehouse(first) as after:
            assert before.headline()["nairu"].iloc[-1] < after.headline()["nairu"].iloc[-1] == 9


@pytest.mark.parametrize(
    ("read", "message"),
    [
        (lambda real: real.estimate("output gap"), "Did you mean output_gap"),
        (lambda real: real.estimate("nairu", "nairu_cor"), "Did you mean nairu_core"),
        (lambda real: real.series("cashrate"), "Did you mean cash_rate"),
        (lambda real: real.table("scenarios", scenario="100bp"), "Did you mean"),
        (lambda real: real.table("scenarios", senario="hold"), "Did you mean scenario"),
        (lambda real: real.table(AWKWARD), "There is no table"),
        (lambda real: real.series(AWKWARD), "There is no series"),
        (lambda real: real.posterior("markov"), "no posterior"),
        (lambda real: real.sql("DELETE FROM series"), "read-only"),
    ],
)
def test_mistakes_are_errors_not_empty_frames(real, read, message):
    with pytest.raises(MacroError, match=message):
        read(real)


def test_sql_parameters_stay_text(real):
    assert real.sql("SELECT ? AS said", [AWKWARD])["said"].item() == AWKWARD

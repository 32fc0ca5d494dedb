"""The manual's examples of a new input, a new forecast variable and a third model in the pool."""

import io
import re
import textwrap

import numpy as np
import openpyxl
import pandas as pd
import pytest

from macro_assets_tests.support import PROJECT, EditedPackage, invoke, query, remedies

NEW = "unemployment_change"
DETAIL = """ForecastVariable(
    "employed", "Share employed", "Employed", "%", "Per cent",
    lambda unemployment: 100 - unemployment,
    plausible=(70, 100), other_names=("In work",), is_detail=True,
),
"""


@pytest.mark.system
def test_a_variable_is_one_entry_and_a_pooled_model_is_two_folders_and_a_line(warehouse, tmp_path):
    manual, edited = (PROJECT / "docs" / "extending.md").read_text("utf-8"), EditedPackage(tmp_path)
    [entry] = re.findall(r"(?s)```python\n(ForecastVariable\(.*?)```", manual)
    end = ")  # fmt: skip\n"
    edited.replace("forecasting/variables.py", end, textwrap.indent(entry + DETAIL, "    ") + end)
    files = re.findall(r"(?s)\n`macro_assets/(\w+/decay/\w+\.py)`.*?```python\n(.*?)```", manual)
    for name, code in files:
        (edited.root / name).parent.mkdir()
        (edited.root / name).write_text(code, "utf-8")
        (edited.root / name).with_name("__init__.py").touch()
    edited.replace("topics/__init__.py", '"var": 1}', '"var": 1, "decay": 2}')
    declared, used = re.findall(r"(?s)```python\n((?:Input\(|term\(\s+\S+gap_coal).*?)```", manual)
    edited.replace("forecasting/inputs.py", "DECLARED = (\n", f"DECLARED = (\n{declared}")
    lag = "        term(momentum, gap.change().lag()),\n"
    edited.replace("models/outlook/activity.py", lag, lag + used)
    config, jobs, book = tmp_path / "settings.toml", tmp_path / "jobs.csv", tmp_path / "book.xlsx"
    config.write_text('[record]\nfirst_origin = "2001Q1"\nlast_origin = "2001Q1"\n')

    def run(*words):
        return edited.macro(*words, "--warehouse", warehouse).stdout

    def assert_pooled(rows, pool="pooled"):
        median = rows.set_index(["variable", "model", "horizon"])["median"].sort_index()
        # A median of differences is only nearly the same average, since medians do not add.
        for name, weights, gap in (("inflation", (1, 1, 2), 0.005), (NEW, (1, 1), 0.02)):
            models = zip(("outlook", "var", "decay"), weights, strict=False)
            mean = sum(weight * median[name, model] for model, weight in models) / sum(weights)
            assert list(median[name, pool]) == pytest.approx(list(mean), abs=gap)
        assert (median["inflation", "decay"] - median["inflation", "var"]).abs().max() > 0.05

    run("record", "--source", "demo", "--config", config)
    forecasts = query(warehouse, "FROM forecasts WHERE path = 'model'")
    assert_pooled(forecasts)
    assert_pooled(query(warehouse, "FROM track_record"), "pooled_rule")
    pooled = forecasts.query("model == 'pooled'").set_index(["variable", "period"])["median"]
    scores = query(warehouse, "FROM track_scores")
    assert {("decay", "inflation"), ("pooled", NEW)} <= set(
        scores.value_counts(["model", "variable"]).index
    )

    def asked(*words):
        printed = run("forecast", *words, "--format", "csv")
        return pd.read_csv(io.StringIO(printed)).set_index(["variable", "period"])

    rows = asked("--move", "+200bp", "--no-update")
    assert list(rows["baseline"]) == pytest.approx(list(pooled[rows.index]))
    assert rows["difference"][NEW, "2026Q4"] > 0.02

    rate = query(warehouse, "FROM series WHERE name = 'monthly_unemployment_rate' ORDER BY period")
    jobs.write_text(f"series_id,period,value\nA84423050A,2026-01,{rate.value.iloc[-1] + 0.25}\n")
    theirs = tmp_path / "theirs.csv"
    theirs.write_text(
        "source,forecast_date,variable,period,value\nBank,2026-02-01,in_work,2026Q4,95\n"
    )
    printed = run("update", "--source", jobs, "--source", theirs, "--config", config)
    assert "Rise in unemployment" in printed and "Share employed" not in printed
    page = (warehouse / "reports/2025Q4.html").read_text("utf-8")
    assert f"chart-forecast_{NEW}" in page and "chart-forecast_employed" not in page
    assert len(query(warehouse, "FROM today.forecasts WHERE variable = 'employed'"))
    assert list(query(warehouse, "FROM edition_outside_forecasts")["variable"]) == ["employed"]
    updates = query(warehouse, "FROM updates WHERE path = 'model'").set_index(
        list(rows.index.names)
    )
    assert list(updates["vintage_median"]["inflation"]) == pytest.approx(list(pooled["inflation"]))
    assert (updates["median"] - updates["vintage_median"])[NEW, "2026Q1"] > 0.05

    shocked = asked("--shock", "coal=+20%")["difference"]["output_gap"]
    lift = query(warehouse, "FROM parameters WHERE parameter = 'gap_coal'")["mean"].item()
    assert shocked["2026Q1"] == 0
    assert shocked["2026Q2"] == pytest.approx(lift * 100 * np.log(1.2) / 4, rel=0.3)
    assumed = asked("--assume", "coal_growth:2026Q1=18")
    assert assumed["median"]["coal_growth", "2026Q1"] == pytest.approx(18)
    assert assumed["difference"]["output_gap", "2026Q4"] == pytest.approx(
        shocked["2026Q4"], rel=0.5
    )
    alone = asked("--model", "decay", "--assume", "inflation_qq:2026Q1=0.9")["median"]
    assert alone["inflation_qq", "2026Q1"] == pytest.approx(0.9)

    run("export", "--output", book)
    sheets = openpyxl.load_workbook(book)
    for sheet, label in (
        ("Forecasts by quarter", "Rise in unemployment"),
        ("Summary", "Decay rule"),
    ):
        assert any(label in str(cell) for row in sheets[sheet].values for cell in row)

    # Code without the extension must not forecast as if the extra term were not there.
    for words in (["forecast"], ["forecast", "--no-update"]):
        refused = invoke(*words, "--warehouse", warehouse, expect=1)
        assert "has no parameter coal_noise" in refused.stderr
    invoke(*remedies(refused)[0])
    invoke("forecast", "--warehouse", warehouse)
    assert "model_change" in set(query(warehouse, "FROM today.changes")["cause"])

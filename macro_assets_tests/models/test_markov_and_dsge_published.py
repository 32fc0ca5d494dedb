"""Both families as a user meets them: in the warehouse and in the report."""

import numpy as np
import pandas as pd
import pytest

from macro_assets.report.blocks import Notice
from macro_assets.report.contents import charts_in
from macro_assets.topics.dsge import section as dsge
from macro_assets.topics.markov import section as markov
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.support import macro, query

MODELS = [f"markov_{number}{sample}" for number in "123" for sample in ("", "_paper")]


@pytest.fixture(params=["real_warehouse", "demo_warehouse"])
def published(request):
    with snapshot(request.getfixturevalue(request.param)) as found:
        yield found


def test_both_run_by_default_and_publish_what_they_promise(published):
    estimates = published.rows("estimates")
    last = estimates.groupby(["model", "variable"])["period"].max()
    for model in MODELS:
        for variable in ("p_high_filtered", "p_high_smoothed"):
            assert last[model, variable] == ("1995Q3" if "paper" in model else "2025Q4")
    assert last["dsge"].to_dict() == {"natural_rate": "2025Q4", "output_gap": "2025Q4"}
    assert estimates.loc[estimates["model"].isin(MODELS), "median"].between(0, 1).all()
    assert (published.rows("parameters", model="dsge")["ess_tail"] >= 1600).all()

    history = published.rows("dsge_history").dropna(subset="observed")
    parts = ["steady_state", "initial_conditions", "demand", "cost_push", "policy", "noise"]
    np.testing.assert_allclose(history[parts].sum(axis=1), history["observed"], atol=1e-9)
    assert history.loc[history["variable"] != "output_gap", "noise"].abs().max() < 1e-8


def test_both_sections_draw(published):
    for section in (markov.SECTION, dsge.SECTION):
        keys = [chart.key for chart in charts_in(section.build(published))]
        assert len(set(keys)) == len(keys) >= 4


def test_the_real_regimes_are_those_that_the_docs_describe(real_warehouse):
    with snapshot(real_warehouse) as published:
        spells = published.rows("markov_regimes", regime="high").set_index("model")["spells"]
        warned = published.rows("checks", asset="markov", name="high_regime_is_higher").iloc[0]
        first = next(iter(markov.SECTION.build(published)))
    assert spells["markov_2"] == "1960Q2–1991Q2, 2021Q4–2022Q4"
    assert spells["markov_2_paper_local"] == "1969Q4–1990Q4"
    assert not warned["passed"] and "markov_1" in warned["detail"]
    assert "Yes, but not clearly." in first


@pytest.mark.slow
@pytest.mark.extended
def test_a_failure_in_both_does_not_hold_back_the_nairu(tmp_path):
    config, folder = tmp_path / "settings.toml", tmp_path / "warehouse"
    config.write_text(
        "[markov]\nmin_duration = 1000\nstarts = 2\nmax_rounds = 1\n"
        "[dsge.fixed]\ninflation_response = 0.5\ngap_response = 0\n"
    )
    only = [word for part in ("nairu", "markov", "dsge") for word in ("--only", part)]
    done = macro(
        "run", "--source", "demo", *only, "--config", config, "--warehouse", folder, expect=2
    )
    assert "Taylor principle" in " ".join(done.stderr.split())
    models = set(query(folder, "SELECT model FROM estimates")["model"])
    assert "nairu" in models and not models & {"dsge", *MODELS}
    failed = query(folder, "SELECT asset FROM checks WHERE blocking AND NOT passed")
    assert set(failed["asset"]) == {"markov", "dsge"}


@pytest.mark.parametrize(
    ("spells", "rival", "averages", "verdict"),
    [
        (["2022Q1–2022Q4"] * 3, (-5.0, ""), [8, 8, 8], "Yes."),
        (["2022Q1–2022Q4"] * 3, (-0.5, ""), [8, 8, 8], "Yes, but not clearly."),
        (["1970Q1–1990Q4, 2021Q4"] * 3, (-0.5, "2024Q1"), [8, 8, 8], "No."),
        (["", "2023Q4", "2023Q4"], (-5.0, ""), [8, 8, 8], "The models disagree."),
        (["1985Q1–2025Q4", "", ""], (-5.0, ""), [2, 8, 8], "No."),
        (["2022Q1"] * 3, (-5.0, ""), [2, 2, 2], "These models cannot say."),
    ],
)
def test_the_reports_answer_follows_the_results(spells, rival, averages, verdict):
    regimes, peaks = [], []
    for model, dates, average in zip(MODELS[::2], spells, averages, strict=True):
        regimes += [(model, "high", average, dates), (model, "low", 3, "")]
        peaks += [(model, 1, 0.0, dates), (model, 2, *rival)]
    text, *notices = markov.answer(
        pd.DataFrame(regimes, columns=["model", "regime", "average_inflation", "spells"]),
        pd.DataFrame(peaks, columns=["model", "rank", "log_likelihood", "high_spells"]),
    )
    assert f"regime? {verdict}" in text
    assert [type(each) for each in notices] == [Notice] * averages.count(2)

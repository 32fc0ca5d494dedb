"""Why the outlook moved between two vintages."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from macro_assets.forecasting.rows import forecast_rows
from macro_assets.forecasting.update.indicators import RELEASES
from macro_assets.models.outlook.forecasting import MODEL
from macro_assets.registry import parse_settings
from macro_assets.topics.history.outlook_step import compare_outlooks
from macro_assets.topics.history.steps import published_context
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.pipeline import build, write_tidy
from macro_assets_tests.support import EditedPackage, macro, query


def changes(warehouse, column="change"):
    rows = query(warehouse, "FROM outlook_comparisons")
    return rows.pivot(index="component", columns="variable", values=column)


def test_the_parts_sum_to_the_change_in_the_published_numbers(outlooks, fits):
    found = changes(outlooks)
    estimates = query(outlooks, "FROM estimates WHERE model = 'outlook' AND period = vintage")
    forecasts = [
        forecast_rows(MODEL.forecaster(each["outlook"])()).assign(vintage=vintage)
        for vintage, each in fits.items()
    ]
    ahead = pd.concat(forecasts).query("period == '2026Q4' and variable != 'output_gap'")
    published = pd.concat([estimates, ahead]).pivot(
        index="vintage", columns="variable", values="median"
    )[found.columns]
    assert found.shape[1] == 9
    assert list(found.loc["total"]) == pytest.approx(list(published.diff().iloc[-1]), abs=1e-5)
    assert not found.loc[["method", "revised_data"]].any(axis=None)
    parts = found.loc[["expected", *RELEASES, "reestimation"]].sum()
    assert list(parts) == pytest.approx(list(found.loc["total"]), abs=1e-5)
    assert found.loc["reestimation"].abs().max() < 0.1
    assert found.loc["prices", "inflation"] > 0, "December quarter inflation was a surprise"
    assert query(outlooks, "FROM comparisons").empty


def test_compare_needs_only_one_of_the_models(outlooks):
    done = macro("compare", "2025Q3", "2025Q4", "--warehouse", outlooks)
    assert re.search(
        rf"news of jobs .*{changes(outlooks).loc['jobs', 'cash_rate']:.2f}\n", done.stdout
    )
    assert "The NAIRU of 2025Q3 has not been estimated" in done.stderr
    assert "Refitting" not in done.stderr


def test_revisions_and_settings_are_told_apart(own, tmp_path):
    with snapshot(own) as published:
        rate = published.series("monthly_unemployment_rate")
    rate["2022-01":] += 0.3
    sources = ["kept", write_tidy(tmp_path / "revised.csv", {"monthly_unemployment_rate": rate})]
    settings = parse_settings({"outlook": {"drop": ["bond_yield"]}})
    build(own, sources, ["outlook_history"], settings=settings, insist=True)
    found, errors = changes(own), changes(own, "monte_carlo_error")
    assert found.loc["revised_data", "nairu"] > 5 * errors.loc["revised_data", "nairu"]
    assert abs(found.loc["method", "neutral_rate"]) > 5 * errors.loc["method", "neutral_rate"]
    parts = found.loc[["method", "revised_data", "new_quarters"]].sum()
    assert list(parts) == pytest.approx(list(found.loc["total"]), abs=1e-5)


def test_a_change_of_code_is_not_blamed_on_the_data(own, tmp_path):
    edited = EditedPackage(tmp_path)
    edited.replace("models/outlook/trends.py", '"nairu_step", 0.12', '"nairu_step", 0.06')
    done = edited.macro("compare", "2025Q3", "2025Q4", "--warehouse", own)
    assert "both vintages are refitted" in done.stderr
    assert "Changed settings or code" in done.stdout
    assert re.search(r"Revised data( +\+0\.00){9}\n", done.stdout)


def test_a_vintage_built_before_a_series_was_added_is_still_compared(outlooks):
    old, new = (published_context(Folder(outlooks), x, "outlook") for x in ("2025Q3", "2025Q4"))
    records = {name: each for name, each in old.records.items() if name != "trimmed_mean_index"}
    assert len(records) < len(old.records)
    # Other settings force a refit of the earlier vintage, as an earlier release's code does.
    records["outlook"] = records["outlook"].model_copy(deep=True)
    records["outlook"].recipe.settings["sampling"]["seed"] += 1
    rows = compare_outlooks(replace(old, records=records), new)["outlook_comparisons"]
    found = rows.pivot(index="component", columns="variable", values="change")
    assert list(found.loc["total"]) == pytest.approx(list(changes(outlooks).loc["total"]), abs=1e-5)

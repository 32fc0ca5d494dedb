"""Trying other settings on today's edition."""

import pandas as pd
import pytest

from macro_assets import MacroError, open_warehouse
from macro_assets.common.files import sha256_of
from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.runner import run_step
from macro_assets.registry import parse_settings, registry
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store
from macro_assets_tests.edition.conftest import jobs
from macro_assets_tests.support import invoke, query

pytestmark = pytest.mark.filterwarnings("ignore:SIMULATED")
FLAT = {"outlook": {"fixed": {"price_slope": 0.2}}}


def checksums(folder):
    return {path: sha256_of(path) for path in folder.rglob("*") if path.is_file()}


def medians(rows):
    return rows.astype({"period": str}).set_index(["variable", "period"])["median"].sort_index()


def todays(warehouse):
    return medians(query(warehouse, "FROM today.forecasts WHERE path = 'model'"))


def dry_run(warehouse, settings, *more, expect=0):
    (config := warehouse.parent / "trial.toml").write_text(settings)
    options = ("--dry-run", "--config", config, "--warehouse", warehouse)
    return invoke("update", *options, *more, expect=expect)


def test_a_trial_stores_nothing_and_is_what_publishing_its_settings_gives(later):
    before, published = checksums(later), todays(later)
    with open_warehouse(later) as opened:
        trial = opened.try_settings(FLAT)
    assert checksums(later) == before
    found = {name: medians(x.reset_index()) for name, x in trial.forecasts.groupby("version")}
    for name in ("published", "baseline"):
        pd.testing.assert_series_equal(found[name], published, atol=1e-9)
    slopes = trial.parameters.set_index(["parameter", "version"])["median"]["price_slope"]
    assert slopes["tried"] == 0.2 < slopes["baseline"]
    assert (found["tried"] - published)["inflation"].abs().max() > 0.02

    known = registry()
    run_step(known.steps["outlook"], Store(Folder(later), "2025Q4"), parse_settings(FLAT), known)
    publish_vintage(Folder(later), "2025Q4", known)
    invoke("update", "--source", "kept", "--warehouse", later)
    pd.testing.assert_series_equal(found["tried"], todays(later), atol=1e-9)
    fixed = query(later, "FROM fixed_parameters WHERE model = 'outlook'").set_index("parameter")
    assert list(fixed["value"][["price_slope", "nairu_step"]]) == [0.2, 0.12]
    with open_warehouse(later) as opened, pytest.raises(MacroError, match="change no model"):
        opened.try_settings(FLAT)


def test_with_new_files_the_difference_is_that_of_the_settings_alone(later, typed):
    figure = typed(jobs(later, 1, rise=0.4))
    said = dry_run(later, "[var]\nlags = 1\n[nairu]\nstart = '1993Q1'", "--source", figure).stdout
    assert "This edition would follow" in said and "[nairu] is no part of an edition" in said
    lines = said.partition("Trial: median forecasts")[2].partition("Unemployment rate")[2]
    rows = [[float(x) for x in line.split()[-6:]] for line in lines.splitlines()[1:5]]
    published, baseline, tried, difference = (pd.Series(each) for each in rows)
    assert published[0] == round(todays(later)["unemployment", "2026Q2"], 2) < baseline[0] - 0.1
    assert (tried - baseline - difference).abs().max() < 0.011


def test_a_trial_that_fails_its_gate_shows_no_number(later):
    weak = "[sampling]\ndraws = 20\nmax_draws = 20\n[var]\nlags = 1"
    done = dry_run(later, weak, expect=1)
    assert "With these settings edition_var fails its checks" in done.stderr
    assert "no new files are read" in done.stdout and "Tried" not in done.stdout

"""The PyMC models under NumPyro, against the banded sampler and the reference posterior."""

import pytest

from macro_assets.inference.gate import Attempt
from macro_assets.inference.settings import SamplingSettings
from macro_assets_tests.models.nairu.test_reference import assert_matches_reference
from macro_assets_tests.support import macro, query


@pytest.fixture(scope="module")
def by_numpyro(shared_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("numpyro")
    config = folder / "settings.toml"
    config.write_text('[sampling]\nsampler = "numpyro"\n')
    source = ("--source", shared_data / "2025Q4")
    macro("run", *source, "--only", "nairu", "--config", config, "--warehouse", folder / "results")
    return folder / "results"


@pytest.mark.slow
@pytest.mark.extended
def test_numpyro_agrees_with_the_reference_and_the_banded_sampler(
    by_numpyro, real_warehouse, shared_data
):
    assert_matches_reference(by_numpyro, shared_data)
    used = query(by_numpyro, "SELECT settings FROM results WHERE asset = 'nairu'").iloc[0, 0]
    assert '"sampler": "numpyro"' in used
    for table, key in (("parameters", ["parameter"]), ("estimates", ["variable", "period"])):
        slow, fast = (query(each, f"FROM {table}") for each in (by_numpyro, real_warehouse))
        both = slow.merge(fast, on=["model", *key], suffixes=("", "_fast"))
        assert set(both["model"]) >= {"nairu", "expectations_target"}
        both = both.dropna(subset="sd")
        # At the gate's ESS of 1,600 each, these are about four standard errors.
        assert ((both["mean"] - both["mean_fast"]) / both["sd"]).abs().max() < 0.15
        assert (both["sd_fast"] / both["sd"] - 1).abs().max() < 0.15


@pytest.mark.versions
def test_chains_that_must_run_one_after_another_say_so():
    import jax
    import pymc as pm

    from macro_assets.inference.pymc_model import run_numpyro

    chains = jax.local_device_count() + 1  # JAX has now started, and can add no more
    with pm.Model() as model, pytest.warns(UserWarning, match="not enough devices"):
        pm.Normal("x")
        run_numpyro(model, SamplingSettings(chains=chains, tune=50), Attempt(10, 0.8, 1), {})

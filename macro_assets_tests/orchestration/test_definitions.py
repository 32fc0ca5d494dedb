import subprocess
import sys

import dagster as dg
import pytest

from macro_assets.orchestration.factory import build_definitions
from macro_assets.orchestration.pipeline import select
from macro_assets.sources.catalog import BY_NAME
from macro_assets.transforms.registry import TRANSFORMS


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    definitions = build_definitions(tmp_path_factory.mktemp("empty"))
    dg.Definitions.validate_loadable(definitions)
    return definitions.resolve_asset_graph()


def test_each_series_and_transform_is_a_described_partitioned_asset(graph):
    for name in [*BY_NAME, *(each.name for each in TRANSFORMS), "nairu", "scenarios_monte_carlo"]:
        node = graph.get(dg.AssetKey(name))
        assert node.description
        assert node.partitions_def.name == "vintage"


@pytest.mark.parametrize(
    ("asset", "parents"),
    [
        ("gdp_volume", "source_files"),
        ("import_prices", "source_files imports_deflator"),
        ("unemployment_rate", "unemployed labour_force"),
        ("mfp_trend", "labour_productivity_growth capital_share capital_deepening"),
        ("r_star", "capital_share capital_growth labour_force_growth mfp_trend"),
        ("expectations_market", "underlying_inflation nominal_yield breakeven"),
        ("inflation_anchor", "expectations_target rba_expectations"),
        ("nairu", "nairu_inputs"),
        ("scenarios_deterministic", "nairu dsr_change housing_wealth_growth"),
    ],
)
def test_lineage(graph, asset, parents):
    found = {key.to_user_string() for key in graph.get(dg.AssetKey(asset)).parent_keys}
    assert found == set(parents.split())


def test_the_gate_blocks_and_is_kept_for_each_vintage(graph):
    for name in ("r_hat", "ess", "divergences"):
        check = graph.get_check_spec(dg.AssetCheckKey(dg.AssetKey("nairu"), name))
        assert check.blocking
        assert check.partitions_def.name == "vintage"


def test_only_takes_a_part_what_it_needs_and_publishing():
    data, nairu = set(select(["data"])), set(select(["nairu"]))
    assert {"source_files", "r_star", "coal_price", "warehouse"} <= data
    assert nairu - data == {
        *("expectations_target", "inflation_anchor", "rate_gap", "nairu_inputs", "nairu")
    }


@pytest.mark.versions
def test_loading_the_definitions_imports_no_sampler(tmp_path):
    script = (
        "import sys; from macro_assets.definitions import defs; defs().resolve_asset_graph();"
        "print([name for name in ('pymc', 'jax', 'numba') if name in sys.modules])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path
    )
    assert (done.stdout.strip(), done.stderr) == ("[]", "")
    assert not list(tmp_path.iterdir())

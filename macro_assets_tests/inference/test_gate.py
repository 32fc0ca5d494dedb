import numpy as np
import pandas as pd
import pytest
from scipy import signal

from macro_assets.inference.gate import gate_checks, sample_until_converged
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.seeds import derive_seed
from macro_assets.inference.settings import SamplingSettings

QUARTERS = pd.period_range("2000Q1", periods=3, freq="Q")


def gate(spoil=lambda path, stats, attempt: None, chains=4, persistence=0.0, **settings):
    attempts = []

    def sample(attempt):
        attempts.append(attempt)
        random, shape = np.random.default_rng(attempt.seed), (chains, attempt.draws)
        path, stats = random.normal(size=(*shape, 3)), {"diverging": np.zeros(shape, bool)}
        spoil(path, stats, attempt)
        slope = signal.lfilter([1], [1, -persistence], random.normal(size=shape))
        return Posterior({"slope": slope}, {"path": path}, QUARTERS, stats=stats)

    fit = sample_until_converged(sample, SamplingSettings(draws=800, **settings), seed=1)
    return {check.name: check for check in fit.checks if not check.passed}, attempts


def test_independent_draws_pass_at_once():
    failed, attempts = gate()
    assert (failed, len(attempts)) == ({}, 1)


def test_too_low_an_ess_draws_more_up_to_the_cap():
    failed, attempts = gate(persistence=0.6)
    assert not failed
    assert attempts[-1].draws > 1600
    failed, attempts = gate(persistence=0.6, max_draws=1000)
    assert "ess_bulk" in failed
    assert [each.draws for each in attempts] == [800, 1000]


def test_divergences_raise_target_accept_up_to_the_cap():
    def diverge(path, stats, attempt):
        stats["diverging"][0, :4] = attempt.target_accept < 0.97

    failed, attempts = gate(diverge)
    assert not failed
    assert attempts[-1].target_accept > 0.97
    assert list(gate(diverge, max_target_accept=0.9)[0]) == ["divergences"]


@pytest.mark.parametrize("value", [3.0, np.nan])
def test_one_bad_chain_in_one_quarter_of_a_path_fails(value):
    def spoil(path, stats, attempt):
        path[0, :, 1] += value

    assert "path[2000Q2]" in gate(spoil, max_draws=800)[0]["r_hat"].detail


@pytest.mark.parametrize(
    ("name", "passing", "failing"),
    [("r_hat", 1.0099, 1.01), ("ess_bulk", 1600, 1599), ("ess_tail", 1600, 1599)],
)
def test_each_limit_holds_for_the_worst_variable(name, passing, failing):
    posterior = Posterior({"slope": np.zeros((4, 10))}, {}, QUARTERS)
    diagnostics = pd.DataFrame({"r_hat": 1.0, "ess_bulk": 9e3, "ess_tail": 9e3}, ["a", "b"])
    for value, expected in ((passing, []), (failing, [name])):
        diagnostics.loc["b", name] = value
        checks = gate_checks(posterior, diagnostics)
        assert [each.name for each in checks if each.blocking and not each.passed] == expected


def test_retries_stop_at_the_draws_that_memory_allows():
    _, attempts = gate(persistence=0.6, max_total_draws=4000)
    assert [each.draws for each in attempts] == [800, 1000]


def test_a_stuck_variable_fails():
    assert "r_hat" in gate(lambda path, *_: path[..., 2].fill(1), max_draws=800)[0]


def test_fewer_than_four_chains_fail():
    assert "chains" in gate(chains=3)[0]


def test_low_bfmi_only_warns():
    def drift(path, stats, attempt):
        stats["energy"] = path[..., 0].cumsum(axis=1)

    failed, attempts = gate(drift)
    assert (list(failed), failed["bfmi"].blocking, len(attempts)) == (["bfmi"], False, 1)


def test_seeds_differ_by_base_model_and_vintage():
    keys = [(1, "a", "2025Q4"), (2, "a", "2025Q4"), (1, "b", "2025Q4"), (1, "a", "2025Q3")]
    assert len({derive_seed(*key) for key in keys + keys}) == 4

import numpy as np
import pytest
from scipy import linalg

from macro_assets.models.dsge.analysis import impulse_responses, variance_shares
from macro_assets.models.dsge.equations import system
from macro_assets.models.dsge.parameters import PARAMETERS, sampled
from macro_assets.models.dsge.solution import largest_residual, solve
from macro_assets.models.dsge.state_space import simulate, state_space

TEXTBOOK = {"habit": 0.0, "indexation": 0.0, "smoothing": 0.0}


@pytest.fixture(scope="module")
def across_the_prior(values):
    rng, priors = np.random.default_rng(1), sampled(PARAMETERS)
    return values(300) | {
        name: each.distribution().rvs(300, random_state=rng) for name, each in priors.items()
    }


def test_the_solution_satisfies_the_equations_as_documented(across_the_prior):
    p, rng = across_the_prior, np.random.default_rng(2)
    solution = solve(system(p))
    before, shocks = rng.normal(size=(300, 5, 1)), rng.normal(size=(300, 3, 1))
    now = solution.transition @ before + solution.impact @ shocks
    gap, inflation, rate, natural, push = now[..., 0].T
    next_gap, next_inflation, *_ = (solution.transition @ now)[..., 0].T
    last_gap, last_inflation, last_rate, last_natural, last_push = before[..., 0].T
    demand, cost_push, policy = shocks[..., 0].T
    habit, discount, indexation = p["habit"], p["discount"], p["indexation"]
    rule = p["inflation_response"] * inflation + p["gap_response"] * gap
    sides = [
        (
            (next_gap - habit * gap) - (gap - habit * last_gap),
            (1 - habit) / p["risk_aversion"] * (rate - next_inflation - natural) / 4,
        ),
        (
            inflation - indexation * last_inflation,
            discount * (next_inflation - indexation * inflation)
            + (1 + discount * indexation) * (4 * p["phillips_slope"] * gap + push),
        ),
        (rate, p["smoothing"] * last_rate + (1 - p["smoothing"]) * rule + p["policy_sd"] * policy),
        (natural, p["demand_persistence"] * last_natural + p["demand_sd"] * demand),
        (push, p["cost_push_persistence"] * last_push + p["cost_push_sd"] * cost_push),
    ]
    for left, right in sides:
        assert np.abs(left - right).max() < 1e-10
    assert largest_residual(system(p), solution) < 1e-10
    assert largest_residual(system(p), solution._replace(impact=1.001 * solution.impact)) > 1e-4


def test_the_textbook_case_matches_its_closed_form(values):
    """Undetermined coefficients, in quarterly units: each variable is a multiple of each shock."""
    batch = values(**TEXTBOOK)
    p = {name: value.item() for name, value in batch.items()}
    found = impulse_responses(state_space(batch), 8)[0]
    slope, aversion = p["phillips_slope"], p["risk_aversion"]
    to_inflation, to_gap = p["inflation_response"], p["gap_response"] / 4
    shocks = [
        (p["demand_persistence"], p["demand_sd"] / 4, 0, 0),
        (p["cost_push_persistence"], 0, p["cost_push_sd"] / 4, 0),
        (0, 0, 0, p["policy_sd"] / 4),
    ]
    for column, (rho, natural, push, policy) in enumerate(shocks):
        fade, resistance = 1 - p["discount"] * rho, aversion * (1 - rho) + to_gap
        scale = 1 / (fade * resistance + slope * (to_inflation - rho))
        gap = scale * (fade * (natural - policy) - (to_inflation - rho) * push)
        inflation = scale * (slope * (natural - policy) + resistance * push)
        rate = to_inflation * inflation + to_gap * gap + policy
        expected = np.outer(rho ** np.arange(9), [gap, 4 * inflation, 4 * rate])
        np.testing.assert_allclose(found[:, :3, column], expected, atol=1e-12)


def test_determinacy_changes_exactly_at_the_taylor_principle(values):
    boundary = 1 - (1 - 0.99) * 0.6 / (4 * 0.05)  # 1 − (1 − discount) gap_response / (4 slope)
    responses = [0.0, 0.5, boundary - 1e-4, boundary + 1e-4, 1.5]
    solution = solve(system(values(5, inflation_response=responses, **TEXTBOOK)))
    assert solution.determinate.tolist() == [False, False, False, True, True]
    assert np.isnan(solution.transition[:3]).all()


def test_determinacy_and_solution_agree_with_qz(across_the_prior):
    rng = np.random.default_rng(3)
    loose = {
        "inflation_response": rng.uniform(0, 2, 300),
        "demand_persistence": rng.uniform(0, 1.2, 300),
    }
    equations = system(across_the_prior | loose)
    solution, counts = solve(equations), set()
    zero, one = np.zeros((5, 5)), np.eye(5)
    for draw, (lead, now, lag, _) in enumerate(zip(*equations, strict=True)):
        pencil = np.block([[zero, one], [-lag, -now]]), np.block([[one, zero], [zero, lead]])
        *_, top, bottom, _, vectors = linalg.ordqz(*pencil, sort="iuc")
        stable = int(np.sum(np.abs(top) < np.abs(bottom)))
        counts.add(stable)
        # An explosive shock and a passive rule can leave the count right but not the rank.
        unique = stable == 5 and np.linalg.cond(vectors[:5, :5]) < 1e10
        assert solution.determinate[draw] == unique
        if unique:
            expected = vectors[5:, :5] @ np.linalg.inv(vectors[:5, :5])
            np.testing.assert_allclose(solution.transition[draw], expected, atol=1e-8)
    assert counts == {4, 5, 6}


def test_the_unconditional_covariance_solves_the_lyapunov_equation(across_the_prior):
    model = state_space(across_the_prior)
    for transition, impact, covariance in list(zip(*model[:3], strict=True))[:30]:
        expected = linalg.solve_discrete_lyapunov(transition, impact @ impact.T)
        np.testing.assert_allclose(covariance, expected, rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize("horizon", [1, 4, None])
def test_variance_shares_match_simulations_with_one_shock_at_a_time(values, horizon):
    model, rng = state_space(values(8000)), np.random.default_rng(4)
    variances = []
    for only in np.eye(3):
        from_rest = model._replace(impact=model.impact * only, covariance=0 * model.covariance)
        variances.append(simulate(from_rest, (horizon or 40) + 1, rng)[0][:, -1].var(axis=0))
    expected = 100 * np.transpose(variances / np.sum(variances, axis=0))
    np.testing.assert_allclose(variance_shares(model, horizon)[0], expected, atol=2)

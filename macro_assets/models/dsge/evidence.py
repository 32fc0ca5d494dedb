"""The DSGE's prior, and the Kalman filter's errors."""

import numpy as np
import pandas as pd

from macro_assets.inference.evidence import (
    Draws,
    Evidence,
    Observations,
    draw_enough,
    draw_priors,
    require_parameters,
)
from macro_assets.inference.posterior import Posterior
from macro_assets.models.dsge.equations import OBSERVED, system
from macro_assets.models.dsge.estimation import observations
from macro_assets.models.dsge.kalman import one_step_errors
from macro_assets.models.dsge.parameters import configured, sampled
from macro_assets.models.dsge.settings import DsgeSettings
from macro_assets.models.dsge.solution import solve
from macro_assets.models.dsge.state_space import state_space


def evidence(
    settings: DsgeSettings, inputs: pd.DataFrame, posterior: Posterior, random: np.random.Generator
) -> Evidence:
    """Each series is given the past and the series before it, with the states integrated out."""
    priors, count = sampled(configured(settings)), int(np.prod(posterior.shape))
    require_parameters(priors, posterior)
    values = {name: draws[:, 0] for name, draws in posterior.pooled_values().items()}

    def determinate_draws() -> Draws:
        draws = draw_priors(priors, count, random)
        is_solved = ~np.isnan(solve(system(values | draws)).transition[:, 0, 0])
        return {name: each[is_solved] for name, each in draws.items()}

    errors, variances = one_step_errors(state_space(values), observations(inputs))
    found = {}
    for k, name in enumerate(OBSERVED):
        seen = inputs[name].notna().to_numpy()
        found[name] = Observations(
            inputs[name][seen], errors[:, seen, k], np.sqrt(variances[:, seen, k])
        )
    return Evidence(draw_enough(determinate_draws, count), found)

"""One fit in this process. Prints when its draws were ready, and their smallest bulk ESS."""

import json
import sys
import time
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import declare
from macro_assets.inference.equations import Model
from macro_assets.inference.fitting import fit, with_outputs
from macro_assets.inference.gate import Attempt, diagnostics_table
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.settings import SamplingSettings

BASELINES = {
    "baseline": SamplingSettings(chains=4, tune=1000, draws=2000),
    "nutpie": SamplingSettings(chains=4, tune=1000, draws=2000),
    "long_baseline": SamplingSettings(chains=5, tune=3500, draws=10_000),
}


def baseline(model: Model, settings: SamplingSettings, seed: int) -> Posterior:
    from benchmarks.baseline import usual_form
    from macro_assets.inference.pymc_model import run_numpyro

    built, start = usual_form(model)
    attempt = Attempt(settings.draws, 0.9 if model.name == "nairu" else 0.8, seed)
    return _posterior(model, run_numpyro(built, settings, attempt, start)["posterior"])


def by_nutpie(model: Model, settings: SamplingSettings, seed: int) -> Posterior:
    """On the product's own PyMC model."""
    import nutpie

    from macro_assets.inference.pymc_model import to_pymc

    compiled = nutpie.compile_pymc_model(to_pymc(model), initial_points=dict(model.states))
    effort = {"chains": settings.chains, "tune": settings.tune, "draws": settings.draws}
    trace = nutpie.sample(compiled, seed=seed, progress_bar=False, **effort)
    return _posterior(model, trace["posterior"])


def _posterior(model: Model, draws: Any) -> Posterior:
    parameters, paths = (
        {name: np.asarray(draws[name]) for name in names} for names in (model.priors, model.states)
    )
    return Posterior(parameters, paths, model.periods)


def main(inputs: str, name: str, method: str, seed: str) -> None:
    model = declare(name, pd.read_parquet(inputs))
    if method in BASELINES:
        sample = by_nutpie if method == "nutpie" else baseline
        posterior = sample(model, BASELINES[method], int(seed))
        ready, cpu = time.time(), time.process_time()
        diagnostics = diagnostics_table(with_outputs(model, posterior))
    else:  # as the product does it, so the gate and any further attempts count too
        settings, resume = SamplingSettings(sampler=method), name == "outlook"
        diagnostics = fit(model, settings, int(seed), resume).diagnostics
        ready, cpu = time.time(), time.process_time()
    worst = {"ess": diagnostics["ess_bulk"].min(), "r_hat": diagnostics["r_hat"].max()}
    print(json.dumps({"ready": ready, "cpu": cpu} | worst))


if __name__ == "__main__":
    main(*sys.argv[1:])

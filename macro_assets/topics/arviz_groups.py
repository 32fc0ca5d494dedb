"""The groups that ArviZ needs beside a posterior. They are worked out on request, not stored."""

import warnings

import numpy as np
import xarray as xr

from macro_assets.common.errors import InputError, StorageError
from macro_assets.inference.evidence import Evidence
from macro_assets.inference.linear import Array
from macro_assets.topics import model_registry
from macro_assets.warehouse.snapshot import Snapshot

_DRAWS = ("chain", "draw")


def further_groups(published: Snapshot, model: str) -> dict[str, xr.Dataset]:
    """Rebuild a published fit's model from its own data and settings, and return its groups."""
    result, known = published.result(model), model_registry()
    step = known.step(result["asset"])
    if step is None or step.evidence is None:
        raise InputError(
            f"The step of {model} has no `evidence` (docs/extending.md), so it has only a "
            "posterior. Leave out all_groups."
        )
    refit = published.folder.command(f"run --source kept --vintage {published.vintage}")
    section, posterior = result["settings"][step.settings[-1]], published.draws(model)
    random = np.random.default_rng(int(result["seed"]))
    try:
        evidence = step.evidence(section, published.model_inputs(model), posterior, random)
    except LookupError as cause:
        raise StorageError(
            f"{model} was fitted with another model than this code's ({cause}). Use the code that "
            f"made it, or refit it with `{refit}`."
        ) from cause
    if result["code_version"].rpartition("+")[2] != known.code_version(step.name):
        message = (
            f"{model} was fitted by other code, and these groups use this code's priors and "
            f"equations. `{refit}` brings them into line."
        )
        warnings.warn(message, stacklevel=3)
    return as_groups(evidence, posterior.shape, random)


def as_groups(
    evidence: Evidence, shape: tuple[int, int], random: np.random.Generator
) -> dict[str, xr.Dataset]:
    def by_chain(samples: Array) -> Array:
        return samples.reshape(*shape, *samples.shape[1:])

    draws = {name: np.arange(size) for name, size in zip(_DRAWS, shape, strict=True)}
    prior = {name: (_DRAWS, by_chain(each)) for name, each in evidence.prior.items()}
    observed, replicated, densities, labels = {}, {}, [], []
    for name, each in evidence.observations.items():
        # Equations differ in their quarters, and ArviZ's plots take no missing values.
        periods = {f"{name}_period": list(each.values.index.astype(str))}
        observed[name] = xr.DataArray(each.values.to_numpy(), periods)
        replicated[name] = xr.DataArray(by_chain(each.replicated(random)), draws | periods)
        densities.append(by_chain(each.log_likelihood()))
        labels += [(name, str(period)) for period in each.values.index]
    # With one variable, `loo` and `compare` need not be told which to use.
    pointwise = xr.DataArray(
        np.concatenate(densities, axis=-1), draws | {"observation": list(map(" ".join, labels))}
    ).assign_coords(equation=("observation", [name for name, _ in labels]))
    return {
        "prior": xr.Dataset(prior, draws),
        "observed_data": xr.Dataset(observed),
        "posterior_predictive": xr.Dataset(replicated),
        "log_likelihood": xr.Dataset({"observed": pointwise}),
    }

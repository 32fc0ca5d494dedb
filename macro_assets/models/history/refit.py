"""The whole chain from source series to a NAIRU posterior, for data that no vintage published."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.common.errors import MacroError
from macro_assets.inference.equations import Model
from macro_assets.inference.fitting import fit
from macro_assets.inference.gate import GatedFit
from macro_assets.inference.overrides import overridden
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.seeds import derive_seed
from macro_assets.inference.settings import Overrides, SamplingSettings
from macro_assets.models.expectations import model as expectations
from macro_assets.models.nairu.inputs import full_frame
from macro_assets.models.nairu.model import build_full
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.sources.merge import cut
from macro_assets.transforms.registry import with_transforms


@dataclass(frozen=True)
class RefitMethod:
    expectations: Overrides
    expectations_sampling: SamplingSettings
    nairu: NairuSettings
    nairu_sampling: SamplingSettings


def require_passed(found: GatedFit, model: str, quarter: pd.Period) -> Posterior:
    if not found.passed:
        faults = [each.describe() for each in found.checks if each.blocking and not each.passed]
        raise MacroError(
            f"The refit of {model} at {quarter} failed its gate: {'; '.join(faults)}. "
            "Run the vintages again with more draws under [sampling]."
        )
    return found.posterior


def refit(
    sources: Mapping[str, pd.Series], quarter: pd.Period, method: RefitMethod
) -> tuple[Posterior, pd.DataFrame]:
    """Refit with the seeds of the vintage `quarter`, so unrevised data give back its very draws."""

    def sample(model: Model, overrides: Overrides, sampling: SamplingSettings) -> Posterior:
        seed = derive_seed(sampling.seed, model.name, quarter)
        found = fit(overridden(model, overrides), sampling, seed)
        return require_passed(found, model.name, quarter)

    series = with_transforms({name: cut(each, quarter) for name, each in sources.items()}, quarter)
    measures = expectations.input_frame("target", series, quarter)
    expected = sample(
        expectations.build("target", measures), method.expectations, method.expectations_sampling
    )
    median = pd.Series(np.median(expected.pooled_paths()["expectations"], axis=0), measures.index)
    data = full_frame(series, median, method.nairu, quarter)
    model = build_full(data, drop=method.nairu.drop)
    return sample(model, method.nairu, method.nairu_sampling), data

import numpy as np
import pandas as pd
import pytest

from macro_assets.models.expectations import model as expectations
from macro_assets.models.nairu.inputs import CORE_INPUTS, full_frame, input_frame
from macro_assets.models.nairu.model import build_core, build_full
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.sources.demo.series import simulate
from macro_assets.transforms.registry import with_transforms


@pytest.fixture(scope="session")
def declared():
    """The real models on the demo economy, by name."""
    economy, vintage = simulate(1), pd.Period("2025Q4")
    series = with_transforms(economy.series, vintage)
    data = full_frame(series, economy.truth["expectations"], NairuSettings(), vintage)
    assert np.isfinite(data).all(axis=None)
    models = [build_full(data), build_core(input_frame(CORE_INPUTS, series, data.index))]
    for kind in expectations.INPUTS:
        models.append(expectations.build(kind, expectations.input_frame(kind, series, vintage)))
    return {model.name: model for model in models}

"""How well the outlook recovers the demo economy's known paths, over many of its histories.

One history is too few to rank two estimates that are close, as those of potential output are.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.common import heading, row
from macro_assets.forecasting.inputs import input_frame
from macro_assets.inference.banded.sampler import sample_banded
from macro_assets.inference.fitting import with_outputs
from macro_assets.inference.gate import Attempt
from macro_assets.inference.settings import SamplingSettings
from macro_assets.inference.summaries import summarise
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.sources.demo.history import QUARTERS
from macro_assets.sources.demo.series import simulate
from macro_assets.transforms.filters import hp_trend
from macro_assets.transforms.registry import with_transforms

SEEDS = range(1, 21)


def _scores(seed: int) -> Iterator[dict[str, object]]:
    economy, settings = simulate(seed), OutlookSettings()
    data = input_frame(with_transforms(economy.series, QUARTERS[-1]), settings.start, QUARTERS[-1])
    model = build(data, settings)
    posterior = sample_banded(model, SamplingSettings(chains=2, tune=300), Attempt(500, 0.85, 1))
    paths = with_outputs(model, posterior).pooled_paths()
    potential = hp_trend(data["log_gdp"])
    filtered = {
        "nairu": hp_trend(data["unemployment"]),
        "potential_output": potential,
        "output_gap": data["log_gdp"] - potential,
        "neutral_rate": hp_trend(data["cash_rate"] - data["anchor"]),
    }
    for path, by_filter in filtered.items():
        truth = economy.truth[path][data.index]
        estimate = summarise(paths[path])
        guesses = {"outlook": estimate["median"], "hp": by_filter, "flat": truth.mean()}
        errors = {name: np.sqrt(np.mean((each - truth) ** 2)) for name, each in guesses.items()}
        covered = truth.between(estimate["hdi_low"], estimate["hdi_high"]).mean()
        yield {"path": path, **errors, "covered": covered}


def recovery() -> pd.DataFrame:
    """By path: each rival's mean RMSE, the 90% band's coverage, and the share of wins over HP."""
    scores = pd.DataFrame([each for seed in SEEDS for each in _scores(seed)])
    return scores.assign(wins=scores["outlook"] < scores["hp"]).groupby("path", sort=False).mean()


if __name__ == "__main__":
    columns = ("Path", "Estimate", "HP filter", "Best flat line", "In the band", "Better than HP")
    heading(f"Mean RMSE over {len(SEEDS)} histories", *columns)
    for path, each in recovery().iterrows():
        errors = (f"{each[name]:.2f}" for name in ("outlook", "hp", "flat"))
        row(path, *errors, f"{each['covered']:.0%}", round(each["wins"] * len(SEEDS)))

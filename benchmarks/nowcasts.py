"""How an update's error in the current quarter falls as each month arrives, beside simple rules.

python -m benchmarks.nowcasts FOLDER [FOLDER ...]

At each of the record's origins both models get a short fit, with no gate, on data cut from these
files. The next quarter's months are then added one at a time.
"""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from macro_assets.forecasting.backtest.settings import FIRST_ORIGIN
from macro_assets.forecasting.inputs import input_frame
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.update.news import News
from macro_assets.forecasting.update.readings import readings_since
from macro_assets.inference.banded.sampler import Chains
from macro_assets.inference.gate import Attempt
from macro_assets.inference.settings import SamplingSettings
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.models.var.gibbs import sample_var
from macro_assets.models.var.settings import VarSettings
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets.sources.catalog import CATALOG
from macro_assets.sources.folder import gather_path
from macro_assets.sources.merge import cut
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.topics import pool
from macro_assets.transforms.registry import with_transforms

CHAINS, DRAWS = 2, 400
QUARTERLY_GROWTH = "gdp_growth_qq"
PANDEMIC = pd.period_range("2020Q1", "2021Q4", freq="Q")
STAGES = ("vintage", "1 month", "2 months", "3 months", "and the CPI")
Series = Mapping[str, pd.Series]


def short_fits(sources: Series, origin: pd.Period) -> dict[str, Fitted]:
    settings, attempt = OutlookSettings(), Attempt(DRAWS, 0.8, origin.ordinal)
    data = input_frame(with_transforms(known_to(sources, origin), origin), settings.start, origin)
    chains = Chains(build(data, settings), SamplingSettings(chains=CHAINS, tune=300))
    var = sample_var(data, VarSettings(), CHAINS, attempt)
    posteriors = {"outlook": chains.sample(attempt), "var": var}
    return {name: Fitted.from_seed(data, x, attempt.seed) for name, x in posteriors.items()}


def known_to(sources: Series, quarter: pd.Period) -> dict[str, pd.Series]:
    return {name: cut(values, quarter) for name, values in sources.items()}


def stage_of(reading: Reading) -> int:
    if reading.period.freqstr == "M":
        return (reading.period.month - 1) % 3 + 1
    return len(STAGES) - (reading.series == "trimmed_mean_qq")


def errors(news: News, sources: Series, data: pd.DataFrame) -> Iterator[dict[str, object]]:
    """`data` end with the quarter that is forecast."""
    quarter, growth = data.index[-1], 100 * np.expm1(data["log_gdp"].diff() / 100)
    outcomes = {
        "unemployment": data["unemployment"].iloc[-1],
        "inflation": data["inflation"].iloc[-4:].mean(),
        QUARTERLY_GROWTH: growth.iloc[-1],
    }
    months = cut(sources["monthly_unemployment_rate"], quarter).to_numpy()[-4:]
    repeated = data["inflation"].iloc[[-4, -3, -2, -2]].mean()
    for stage, label in enumerate(STAGES):
        taken = sum(stage_of(each) <= stage for each in news.readings)
        rules = {
            "unemployment": months[np.minimum([1, 2, 3], stage)].mean(),
            "inflation": repeated if stage < 4 else outcomes["inflation"],
            QUARTERLY_GROWTH: growth.iloc[-41:-1].mean(),
        }
        for name, outcome in outcomes.items():
            row = {"quarter": quarter, "stage": label, "variable": name}
            yield row | {"by": "update", "error": news.medians[name][taken, 1] - outcome}
            yield row | {"by": "rule", "error": rules[name] - outcome}


def gaps(updated: News, refitted: News, quarter: pd.Period) -> Iterator[dict[str, object]]:
    """A whole quarter's update against the next origin's own fit."""
    horizons = dict.fromkeys(["nairu", "output_gap", "neutral_rate"], 0)
    horizons |= dict.fromkeys(["inflation", "unemployment", "gdp_growth", "cash_rate"], 4)
    for name, ahead in horizons.items():
        gap = updated.medians[name][-1, ahead + 1] - refitted.medians[name][0, ahead]
        yield {"quarter": quarter, "variable": name, "gap": abs(gap)}


def rms(values: pd.Series) -> float:
    return float(np.sqrt(np.mean(values**2)))


def main(folders: list[str]) -> None:
    contents = read_sources([Source(x, tuple(gather_path(Path(x))[0])) for x in folders])
    sources = {spec.name: merged(spec, contents, carried=True).values for spec in CATALOG}
    sources["cash_rate_target"] = sources["cash_rate_target"].combine_first(
        sources["interbank_rate"]
    )
    missed, apart, last = [], [], None
    for origin in pd.period_range(FIRST_ORIGIN, sources["gdp_volume"].index[-1]):
        fits = short_fits(sources, origin)
        data = fits["outlook"].data
        known = known_to(sources, origin + 1)
        no_decisions = pd.Series([], pd.DatetimeIndex([]), float)
        rate = cash_rate_now(known["cash_rate_target"], no_decisions)
        readings = [
            x for x in readings_since(known, data, rate) if x.period.asfreq("Q") <= origin + 1
        ]
        news = pool().fitted(fits).news(sorted(readings, key=stage_of))
        if last:
            missed += errors(last, sources, data)
            apart += gaps(last, news, origin)
        last = news
        print(origin, file=sys.stderr)
    rows, refits = pd.DataFrame(missed), pd.DataFrame(apart)
    with_prices = sources["monthly_trimmed_mean"].index.min().asfreq("Q") + 1
    samples = {
        "Without 2020 and 2021": rows[~rows["quarter"].isin(PANDEMIC)],
        "All": rows,
        "With a monthly trimmed mean": rows[rows["quarter"] >= with_prices],
    }
    for title, sample in samples.items():
        table = sample.pivot_table("error", ["variable", "by"], "stage", rms)[list(STAGES)]
        print(f"\nRMSE. {title}, {sample['quarter'].nunique()} quarters\n{table.round(3)}")
    for title, sample in refits.groupby(refits["quarter"].isin(PANDEMIC)):
        table = sample.groupby("variable")["gap"].agg([rms, "max"]).round(3)
        print(f"\nA whole quarter against a refit, {'in' if title else 'without'} 2020-21\n{table}")


if __name__ == "__main__":
    main(sys.argv[1:])

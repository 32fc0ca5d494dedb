"""The change in the outlook between two vintages, split by cause as the NAIRU model's is.

`new_quarters` is then told by series, by updating the fit to the cut data on each new figure:

    new_quarters = expected + prices + wages + jobs + output + rates + world + reestimation

`expected` is the movement that the cut fit foresaw. `reestimation` is what an update leaves out:
new parameters, the discounting of outliers, and Monte Carlo error.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import HORIZON, Forecast
from macro_assets.forecasting.inputs import input_frame
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.update.indicators import RELEASES
from macro_assets.forecasting.update.news import News, read_news
from macro_assets.forecasting.update.readings import quarters_since
from macro_assets.forecasting.variables import HEADLINES
from macro_assets.inference.linear import Array
from macro_assets.inference.seeds import derive_seed
from macro_assets.inference.settings import SamplingSettings
from macro_assets.models.history.comparison import has_same_draws, split_draws
from macro_assets.models.history.refit import require_passed
from macro_assets.models.outlook.forecasting import MODEL
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.sources.merge import cut
from macro_assets.transforms.registry import with_transforms

STATES = ("nairu", "output_gap", "neutral_rate")
_AHEAD = 4
"""The forecasts compared are for this many quarters after the new vintage."""

Method = tuple[OutlookSettings, SamplingSettings]


class OutlookFit(Fitted):
    @cached_property
    def forecast(self) -> Forecast:
        return MODEL.forecaster(self)()


@dataclass(frozen=True)
class VintageFits:
    """One vintage's outlook, with the source series and the method behind it."""

    sources: Mapping[str, pd.Series]
    method: Method
    fit: OutlookFit
    by_todays_code: bool

    @property
    def vintage(self) -> pd.Period:
        return self.fit.forecast.origin


def refit(sources: Mapping[str, pd.Series], quarter: pd.Period, method: Method) -> OutlookFit:
    """Fit with the seeds of the vintage `quarter`, so unrevised data give back its very draws."""
    settings, sampling = method
    series = with_transforms({name: cut(each, quarter) for name, each in sources.items()}, quarter)
    data = input_frame(series, settings.start, quarter)
    seed = derive_seed(sampling.seed, "outlook", quarter)
    found = MODEL.fit(data, settings, sampling, seed)
    return OutlookFit.from_seed(data, require_passed(found, "outlook", quarter), seed)


def compare(old: VintageFits, new: VintageFits) -> pd.DataFrame:
    """Return the rows of `outlook_comparisons`."""
    old_again, new_again = _restated(old, new.method), _restated(new, new.method)
    cut_fit = refit(new.sources, old.vintage, new.method)
    if has_same_draws(cut_fit.posterior, old_again.posterior):
        cut_fit = old_again
    rows = _split([old.fit, old_again, cut_fit, new_again, new.fit])
    return rows.assign(previous_vintage=str(old.vintage))


def _split(fits: Sequence[OutlookFit]) -> pd.DataFrame:
    """Split the change. Each `_again` is the published fit, if a refit would give the same."""
    old, old_again, cut_fit, new_again, new = fits
    before, after = old.forecast.origin, new.forecast.origin
    gap = (after - before).n
    restated = (old_again is not old, new_again is not new)
    news = None
    if gap <= HORIZON:
        state = MODEL.state(cut_fit, cut_fit.forecast)
        news = read_news(state, quarters_since(new_again.data, before))
    parts = []
    for name in STATES:
        ends = [each.posterior.paths[name][..., -1] for each in fits]
        looking_back = new_again.posterior.paths[name][..., -1 - gap]
        rows = split_draws(ends, restated, looking_back)
        parts.append(_by_series(rows, news, name, 0, gap).assign(variable=name, period=str(after)))
    shared = (x for x in HEADLINES if all(x in each.forecast.draws for each in fits))
    for name in shared if gap + _AHEAD <= HORIZON else ():
        quarter, horizon = after + _AHEAD, gap + _AHEAD
        rows = split_draws([_forecast_for(each, name, quarter) for each in fits], restated)
        rows = _by_series(rows, news, name, horizon, horizon)
        parts.append(rows.assign(variable=name, period=str(quarter)))
    return pd.concat(parts, ignore_index=True)


def _forecast_for(each: OutlookFit, variable: str, quarter: pd.Period) -> Array:
    """The two mirrored halves stand as two chains, which overstates the Monte Carlo error."""
    return each.forecast.draws[variable][:, each.forecast.periods.get_loc(quarter)].reshape(2, -1)


def _by_series(
    rows: pd.DataFrame, news: News | None, variable: str, was: int, now: int
) -> pd.DataFrame:
    """`was` and `now` are the horizons, from the old vintage, of the two figures compared."""
    if news is None:
        return rows
    whole = rows.set_index("component").loc["new_quarters"]
    releases = np.array([each.indicator.release for each in news.readings])
    changes = {"expected": news.medians[variable][0, now] - news.medians[variable][0, was]}
    changes |= {name: news.effects(variable)[releases == name, now].sum() for name in RELEASES}
    changes["reestimation"] = whole["change"] - sum(changes.values())
    told = pd.DataFrame({"component": list(changes), "change": list(changes.values())})
    told["to_value"] = whole["from_value"] + told["change"].cumsum()
    told["from_value"] = told["to_value"] - told["change"]
    told.loc[told["component"] == "reestimation", "monte_carlo_error"] = whole["monte_carlo_error"]
    return pd.concat([rows, told], ignore_index=True)


def _restated(vintage: VintageFits, method: Method) -> OutlookFit:
    """Refit a vintage by today's code and this method. If that changes nothing, keep its fit."""
    if vintage.by_todays_code and vintage.method == method:
        return vintage.fit
    again = refit(vintage.sources, vintage.vintage, method)
    same_forecasts = all(
        np.allclose(again.forecast.median(name), vintage.fit.forecast.median(name), atol=1e-4)
        for name in again.forecast.draws.keys() & vintage.fit.forecast.draws.keys()
    )
    is_same = same_forecasts and has_same_draws(again.posterior, vintage.fit.posterior)
    return vintage.fit if is_same else again

"""From a vintage's two fits and some readings to the news, and to forecasts that allow for it."""

from collections.abc import Sequence

from macro_assets.models.update.adjustment import Adjustment
from macro_assets.models.update.news import News, pooled_news, read_news
from macro_assets.models.update.priors import outlook_belief, var_belief
from macro_assets.models.update.readings import Reading
from macro_assets.topics.fitted import Fitted
from macro_assets.topics.pooled.forecaster import outlook_forecaster, var_forecaster


def news_for(outlook: Fitted, var: Fitted, readings: Sequence[Reading]) -> News:
    ours = outlook_belief(outlook.data, outlook.posterior, outlook_forecaster(outlook)())
    theirs = var_belief(var.data, var.posterior, var_forecaster(var)())
    return pooled_news(read_news(ours, readings), read_news(theirs, readings))


def adjustment_for(news: News) -> Adjustment:
    return Adjustment(
        {name: news.shift(name)[1:] for name in news.medians},
        {name: news.narrowing(name)[1:] for name in news.medians},
    )

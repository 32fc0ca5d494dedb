"""Whether the revision that a release causes is too large, by regressing later errors on it.

python -m benchmarks.overreaction DATA

A slope of zero means that the revision was the right size, and −0.5 that it was twice too large.
Jobs are read as first printed from 2022, and as revised at the record's early origins.
"""

import sys
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path

import pandas as pd
from statsmodels.regression.linear_model import OLS

from benchmarks.nowcasts import Series, known_to, short_fits
from macro_assets.forecasting.backtest.scores import LAST_EARLY_ORIGIN, outcomes
from macro_assets.forecasting.backtest.settings import FIRST_ORIGIN
from macro_assets.forecasting.pool import FittedPool
from macro_assets.forecasting.update.readings import readings_since
from macro_assets.sources.catalog import BY_NAME, CATALOG
from macro_assets.sources.folder import gather_path
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.topics import pool
from macro_assets.transforms.registry import with_transforms

JOBS, CPI, AHEAD = "monthly_unemployment_rate", "trimmed_mean_qq", (1, 2, 4)
Revision = tuple[str, str, pd.Period, int, float, float]
"""The sample, the variable, the origin, the quarters ahead, the forecast before and that after."""


def archive(path: Path) -> dict[str, dict[pd.Period, pd.Series]]:
    """Return jobs and the CPI as they first stood when each period was their newest."""
    rows, found = pd.read_csv(path), dict[str, dict[pd.Period, pd.Series]]()
    for name, code in ((JOBS, "M"), (CPI, "Q")):
        for _, own in rows[rows["series_id"] == BY_NAME[name].series_id].groupby("vintage"):
            values = pd.Series(own["value"].to_numpy(), pd.PeriodIndex(own["period"], freq=code))
            found.setdefault(name, {}).setdefault(values.index[-1], values)
    return found


def as_printed(
    sources: Series, prints: Mapping[str, Mapping[pd.Period, pd.Series]], name: str, end: pd.Period
) -> pd.Series:
    revised = sources[name].loc[:end]
    return prints[name].get(end, revised).combine_first(revised)


def revisions(
    fitted: FittedPool, sources: Series, prints: Mapping[str, Mapping[pd.Period, pd.Series]]
) -> Iterator[Revision]:
    """Add the next quarter's three months of jobs in turn, and then its CPI."""
    data = fitted.lead.data
    origin = data.index[-1]
    months = pd.period_range(origin.asfreq("M"), periods=4)
    steps = [{JOBS: as_printed(sources, prints, JOBS, month)} for month in months]
    steps.append(steps[-1] | {CPI: as_printed(sources, prints, CPI, origin + 1)})
    medians = [fitted.news(readings_since(each, data)).medians for each in steps]
    for (before, after), end in zip(pairwise(medians), [*months[1:], origin + 1], strict=True):
        name, variable = (CPI, "inflation") if end == origin + 1 else (JOBS, "unemployment")
        if end in prints[name] or origin <= LAST_EARLY_ORIGIN:
            sample = "first prints" if end in prints[name] else "early origins"
            for ahead in AHEAD:
                yield (
                    sample,
                    variable,
                    origin,
                    ahead,
                    *(x[variable][-1, 1 + ahead] for x in (before, after)),
                )


def slopes(rows: pd.DataFrame, actual: Series) -> Iterator[tuple[object, ...]]:
    for (variable, sample, ahead), own in rows.groupby(["variable", "sample", "ahead"]):
        came = actual[variable].reindex(pd.PeriodIndex(own["origin"]) + 1 + ahead).to_numpy()
        own = own.assign(error=came - own["after"], size=own["after"] - own["before"]).dropna()
        lags = (ahead + 1) * (3 if variable == "unemployment" else 1)
        sizes, figures = own["size"].abs(), []
        for part in (own, own[sizes >= sizes.quantile(2 / 3)]):
            fit = OLS(part["error"], part[["size"]].assign(constant=1.0)).fit(
                cov_type="HAC", cov_kwds={"maxlags": min(lags, len(part) // 3)}
            )
            figures += [len(part), fit.params["size"], fit.bse["size"]]
        yield variable, sample, ahead, *figures


def main(data: Path) -> None:
    folders = (data / each for each in ("2025Q4", "2026Q1", "spending", "housing"))
    contents = read_sources([Source(str(x), tuple(gather_path(x)[0])) for x in folders])
    sources = {spec.name: merged(spec, contents, carried=True).values for spec in CATALOG}
    prints, newest = archive(data / "first-prints/abs-vintages.csv"), sources[CPI].index[-1]
    origins = pd.period_range(FIRST_ORIGIN, LAST_EARLY_ORIGIN).union(
        pd.period_range(min(prints[JOBS]).asfreq("Q"), newest - 2)
    )
    found: list[Revision] = []
    for origin in origins:
        known = {**sources, JOBS: as_printed(sources, prints, JOBS, origin.asfreq("M"))}
        found += revisions(pool().fitted(short_fits(known, origin)), sources, prints)
        print(origin, file=sys.stderr)
    rows = pd.DataFrame(found, columns=["sample", "variable", "origin", "ahead", "before", "after"])
    actual = outcomes(with_transforms(known_to(sources, newest), newest))
    headings = ["variable", "sample", "ahead", "all", "slope", "se", "largest third", "slope", "se"]
    print(pd.DataFrame(slopes(rows, actual), columns=headings).round(2).to_string(index=False))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""The CPI's classes, and the nowcast of the quarter's trimmed mean that an edition reads."""

from functools import partial

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.forecasting.inputs import unrounded
from macro_assets.models.cpi_nowcast.nowcast import LEAST_COVERAGE, Basket, nowcasts, tracking_error
from macro_assets.sources.cpi_classes import PriceClasses, classes_in
from macro_assets.topics.edition.data import EditionData
from macro_assets.topics.edition.standing import CPI_CLASSES, CPI_NOWCAST, LATEST_DATA
from macro_assets.topics.update.files import holdings_for, request_in_force
from macro_assets.warehouse.editions import current_edition
from macro_assets.warehouse.records import Result

CLASS_TABLES = ("_class_indexes", "_class_weights")
_LARGEST_GAP, _OLDEST_WEIGHTS = 0.15, 30
_INSTEAD = "so the quarter's inflation is read from the monthly trimmed mean"


def _classes(context: Context) -> Result:
    if not context.records[LATEST_DATA].tables:
        return Result()
    folder, vintage = context.store.folder, context.store.vintage
    classes = classes_in(holdings_for(folder, vintage, request_in_force(folder, vintage)))
    if last := current_edition(folder):
        classes = classes.or_newer(PriceClasses(*(last.table(folder, x) for x in CLASS_TABLES)))
    tables = zip(CLASS_TABLES, (classes.indexes, classes.weights), strict=True)
    return Result({name: rows for name, rows in tables if len(rows)})


def _nowcast(context: Context) -> Result:
    if not context.records[LATEST_DATA].tables:
        return Result()
    classes = PriceClasses(*(context.table(CPI_CLASSES, name) for name in CLASS_TABLES))
    series = EditionData.from_tables(partial(context.table, LATEST_DATA)).series
    if classes.indexes.empty or classes.weights.empty:
        months = series.get("monthly_trimmed_mean", ())
        lacking = (
            "classes (table 640107)" if classes.indexes.empty else "yearly workbook of weights"
        )
        is_used = len(months) and months.index[-1].asfreq("Q") > series["trimmed_mean_qq"].index[-1]
        return Result(
            notices=(f"The sources lack the CPI's {lacking}, {_INSTEAD}.",) if is_used else ()
        )
    prices = Basket.of(classes)
    published = unrounded(series["trimmed_mean_qq"], series.get("trimmed_mean_index", pd.Series()))
    if (end := prices.indexes.index[-1]) < published.index[-1].asfreq("M"):
        return Result(notices=(f"The CPI's classes end in {end}, {_INSTEAD}.",))
    found = nowcasts(prices, published)
    covered, gap = prices.coverage().iloc[-1], tracking_error(found, published)
    age = (end - prices.weighed_in).n
    said = (
        f"The classes' newest month covers {covered:.0%} of the basket, and is not used.",
        f"The classes miss past quarters' trimmed mean by {gap:.2f}, {_INSTEAD}.",
        f"The weights are of {prices.weighed_in}. Add the ABS's newest to the sources.",
    )
    measured = (
        ("covers_basket", bool(covered >= LEAST_COVERAGE), covered, LEAST_COVERAGE),
        ("tracks_published", gap <= _LARGEST_GAP, gap, _LARGEST_GAP),
        ("weights_current", age <= _OLDEST_WEIGHTS, age, _OLDEST_WEIGHTS),
    )
    checks = tuple(
        Check(name, passed, value, limit, "" if passed else fault, blocking=False)
        for (name, passed, value, limit), fault in zip(measured, said, strict=True)
    )
    if found.empty or gap > _LARGEST_GAP:
        return Result(checks=checks)
    tables = {
        "edition_cpi_nowcasts": found.assign(period=found.index.astype(str)),
        "edition_cpi_classes": _class_rows(prices, found.index[-1]),
    }
    return Result({f"_{name}": rows for name, rows in tables.items()}, checks)


def _class_rows(prices: Basket, month: pd.Period) -> pd.DataFrame:
    classes = prices.classes_at(month)
    assert classes is not None
    is_high = classes["change"] > classes["kept"] @ classes["change"]
    return pd.DataFrame(
        {
            "period": str(month.asfreq("Q")),
            "weight": 100 * classes["weight"],
            "change": classes["change"],
            "contribution": classes["kept"] * classes["change"],
            "trimmed": np.where(classes["kept"] > 0, None, np.where(is_high, "high", "low")),  # type: ignore[call-overload]
        }
    ).reset_index(names="name")


STEPS = (
    Step(
        CPI_CLASSES,
        "The CPI's expenditure classes by month, and their weights, if the sources hold them.",
        _classes,
        group="edition",
        part="pooled",
        inputs=(LATEST_DATA,),
        after=(SOURCE_ASSET,),
        batch="edition",
    ),
    Step(
        CPI_NOWCAST,
        "The quarter's trimmed mean, from the classes carried to its end and trimmed by weight.",
        _nowcast,
        group="edition",
        part="pooled",
        inputs=(LATEST_DATA, CPI_CLASSES),
        checks=(
            AssetCheck("covers_basket", "The newest month has 95% of the basket.", blocking=False),
            AssetCheck(
                "tracks_published", "Whole quarters are within 0.15 of the ABS's.", blocking=False
            ),
            AssetCheck("weights_current", "The weights are under 30 months old.", blocking=False),
        ),
        batch="edition",
    ),
)

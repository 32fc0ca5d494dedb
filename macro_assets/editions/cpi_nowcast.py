"""The CPI's classes, and the nowcast of the quarter's trimmed mean that an edition reads."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.forecasting.inputs import unrounded
from macro_assets.models.cpi_nowcast.nowcast import LEAST_COVERAGE, Basket, nowcasts, tracking_error
from macro_assets.sources.cpi_classes import PriceClasses
from macro_assets.warehouse.records import Result

CLASS_TABLES = ("_class_indexes", "_class_weights")
_LARGEST_GAP, _OLDEST_WEIGHTS = 0.15, 30
_INSTEAD = "so the quarter's inflation is read from the monthly trimmed mean"


def nowcast_result(classes: PriceClasses, series: Mapping[str, pd.Series]) -> Result:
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

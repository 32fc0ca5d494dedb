"""The NAIRU models' data: one row per quarter of the sample, with nothing missing."""

from collections.abc import Iterable, Mapping

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.models.nairu.settings import SHORTEST_SAMPLE, NairuSettings
from macro_assets.sources.spans import describe_periods
from macro_assets.transforms.anchor import inflation_anchor, rate_gap
from macro_assets.transforms.basics import lag
from macro_assets.transforms.supply import labour_force_trend

_SHARED = (
    "trimmed_mean_qq",
    "trimmed_mean_yy",
    "unemployment_rate",
    "unemployment_change",
    "speed_limit",
    "log_gdp",
    "capital_growth",
    "ulc_growth",
    "import_price_growth_yy",
    "gscpi_lag2",
)
FULL_INPUTS = (
    *_SHARED,
    "inflation_anchor",
    "participation_change",
    "labour_force_trend",
    "hours_growth",
    "mfp_trend",
    "capital_share",
    "cash_rate",
    "r_star",
    "rate_gap",
    "hcoe_growth",
    "dfd_growth_yy",
    "twi_growth",
    "twi_growth_yy_lag1",
    "oil_growth_yy_lag1",
    "fiscal_impulse_lag1",
    "dsr_change_lag1",
    "housing_wealth_growth_lag1",
    "employment_growth",
    "net_exports_change",
)
CORE_INPUTS = (*_SHARED, "adaptive_anchor", "labour_force_growth", "hybrid_mfp", "oil_growth")
LAGGED = ("import_price_growth_yy", "twi_growth", "rate_gap")
"""These are lagged before the sample is cut, so that its first quarter is not lost."""


def sample_between(start: str, end: str | None, vintage: pd.Period) -> pd.PeriodIndex:
    sample = pd.period_range(start, min(pd.Period(end or vintage), vintage))
    if len(sample) < SHORTEST_SAMPLE:
        raise InputError(
            f"A sample from {start} leaves {len(sample)} quarters in vintage {vintage}; "
            f"the model needs {SHORTEST_SAMPLE}. Set an earlier start."
        )
    return sample


def input_frame(
    names: Iterable[str], series: Mapping[str, pd.Series], sample: pd.PeriodIndex
) -> pd.DataFrame:
    columns = {name: series[name] for name in names}
    columns |= {f"{name}_lag1": lag(columns[name]) for name in LAGGED if name in columns}
    frame = pd.DataFrame(columns).reindex(sample)
    for name, missing in frame.isna().items():
        if missing.any():
            raise InputError(
                f"The NAIRU model's input {name} lacks {describe_periods(sample[missing])}. Supply "
                "its source series for those quarters (docs/data.md), or set a later start."
            )
    return frame


def full_frame(
    series: Mapping[str, pd.Series],
    expected: pd.Series,
    settings: NairuSettings,
    vintage: pd.Period,
) -> pd.DataFrame:
    """Return the full model's data, remaking the three inputs that depend on its settings."""
    sample = sample_between(settings.start, settings.end, vintage)
    anchor = inflation_anchor(settings.anchor, expected, series["rba_expectations"])
    made = {
        "inflation_anchor": anchor,
        "rate_gap": rate_gap(series["cash_rate"], anchor, series["r_star"]),
        "labour_force_trend": labour_force_trend(series["labour_force_growth"], sample),
    }
    return input_frame(FULL_INPUTS, {**series, **made}, sample)

"""How well the CPI's classes give the quarter's trimmed mean, beside two simple rules.

python -m benchmarks.cpi_nowcast DATA

DATA holds cpi-series.tsv, prices/ and first-prints/. Each month is read from the first vintage that
has it. The monthly CPI was first published in November 2025, so earlier months are retrospective.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from macro_assets.models.cpi_nowcast.nowcast import Basket, basket, nowcasts, trimmed_mean
from macro_assets.sources.cpi_class_ids import CLASSES
from macro_assets.sources.cpi_classes import PriceClasses, classes_in
from macro_assets.sources.folder import gather_path
from macro_assets.sources.source_contents import Source, read_sources

QUARTERLY_INDEX, MONTHLY_INDEX = "A3604509L", "A130400381L"


def weights_in(data: Path) -> pd.DataFrame:
    files, _ = gather_path(data / "prices/workbooks/cpi-weights-2025.xlsx")
    return classes_in(read_sources([Source("weights", tuple(files))])).weights


def _series(rows: pd.DataFrame, series_id: str, frequency: str) -> pd.Series:
    own = rows[rows["series_id"] == series_id]
    return pd.Series(own["value"].to_numpy(), pd.PeriodIndex(own["period"], freq=frequency))


def quarterly_gaps(data: Path) -> pd.Series:
    """Return the trim of the quarterly classes less the ABS's trimmed mean, from 2018."""
    listed = pd.read_csv(data / "cpi-series.tsv", sep="\t")
    listed = listed[listed["table"].str.endswith("640111")]
    ids = dict(zip(listed["description"].str.split(" ; ").str[1], listed["series_id"], strict=True))
    rows, weights = pd.read_csv(data / "prices/cpi-quarterly.csv"), weights_in(data)
    prices = pd.DataFrame({name: _series(rows, ids[name], "Q") for name in weights["name"]})
    weighed_at = prices.loc[pd.Period(weights["period"].iloc[0], "Q")]
    changes, published = 100 * prices.pct_change(), _series(rows, QUARTERLY_INDEX, "Q")
    ours = {
        quarter: trimmed_mean(
            changes.loc[quarter],
            basket(weights.set_index("name")["value"], weighed_at, prices.loc[quarter - 1]),
        )
        for quarter in prices.loc["2018Q1":].index
    }
    return (pd.Series(ours) - 100 * published.pct_change()).dropna()


def _as_first_known(rows: pd.DataFrame, period: pd.Period) -> pd.DataFrame:
    rows = rows[rows["vintage"] == rows.loc[rows["period"] == str(period), "vintage"].min()]
    return rows[rows["period"] <= str(period)]


def nowcast_errors(data: Path) -> pd.DataFrame:
    """Return each method's error against the first print, by months known and quarter."""
    archive = pd.read_csv(data / "first-prints/abs-vintages.csv")
    classes = pd.read_csv(data / "first-prints/cpi-monthly-classes.csv")
    classes = classes.assign(name=classes["series_id"].map(CLASSES)).dropna()
    monthly, quarterly = (
        archive[archive["series_id"] == x] for x in (MONTHLY_INDEX, QUARTERLY_INDEX)
    )
    weights, errors = weights_in(data), {}

    def rates(quarter: pd.Period) -> pd.Series:
        return 100 * _series(_as_first_known(quarterly, quarter), QUARTERLY_INDEX, "Q").pct_change()

    for quarter in pd.period_range("2024Q3", quarterly["period"].max(), freq="Q"):
        for known in (1, 2):
            month, before = quarter.asfreq("M", "start") + known - 1, rates(quarter - 1)
            prices = Basket.of(PriceClasses(_as_first_known(classes, month), weights))
            found = nowcasts(prices, before).loc[month]
            index = _series(_as_first_known(monthly, month), MONTHLY_INDEX, "M")
            said = {
                "Last quarter repeated": before.iloc[-1],
                "Monthly trimmed mean": 100 * (index[month] / index[month - 3] - 1),
                "Classes, trimmed": found["class_trimmed_mean"],
                "Nowcast": found["nowcast"],
            }
            errors[known, quarter] = pd.Series(said) - rates(quarter).iloc[-1]
    return pd.DataFrame(errors).T


def main() -> None:
    data = Path(sys.argv[1])
    gaps, errors = quarterly_gaps(data), nowcast_errors(data)
    print(f"Quarterly classes: RMS gap {np.sqrt((gaps**2).mean()):.3f} over {len(gaps)} quarters")
    print(f"RMSE over {len(errors) // 2} quarters, by months known")
    print(np.sqrt((errors**2).groupby(level=0).mean()).T.round(3).to_string())


if __name__ == "__main__":
    main()

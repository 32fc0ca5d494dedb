"""The ABS Data API carries no series IDs. These of its keys equal the workbooks' series."""

from collections.abc import Mapping
from dataclasses import dataclass

DIMENSIONS: Mapping[str, tuple[str, ...]] = {
    "ANA_AGG": ("MEASURE", "DATA_ITEM", "TSEST", "REGION", "FREQ"),
    "CPI": ("MEASURE", "INDEX", "TSEST", "REGION", "FREQ"),
    "CPI_Q": ("MEASURE", "INDEX", "TSEST", "REGION", "FREQ"),
}
"""The codes in each dataflow's keys stand for these dimensions, in order."""


@dataclass(frozen=True)
class ApiSeries:
    series_id: str
    dataflow: str
    key: str
    multiplier: int = 0
    """This is the power of ten in the catalogue's unit: 6 for $m."""


API_SERIES = (
    ApiSeries("A2304402X", "ANA_AGG", "M1.GPM.20.AUS.Q", multiplier=6),
    ApiSeries("A2304418T", "ANA_AGG", "M3.GPM.20.AUS.Q", multiplier=6),
    ApiSeries("A2325846C", "CPI", "1.10001.10.50.Q"),
    ApiSeries("A3604510W", "CPI_Q", "2.999902.20.50.Q"),
    ApiSeries("A3604511X", "CPI_Q", "3.999902.20.50.Q"),
    ApiSeries("A3604505C", "CPI_Q", "3.999903.20.50.Q"),
)

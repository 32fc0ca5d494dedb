"""How many typing slips the checks catch, and how much real history they would have doubted.

python -m benchmarks.typing_slips FOLDER [FOLDER ...]

Every figure since 1993 is typed, as people quote it, over the history before it. For a seeded
sample of them, so is one slip of each kind. The folders should hold RBA table A2.
"""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.editions.latest_figures import read_latest
from macro_assets.forecasting.update.indicators import INDICATORS
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.decisions import decisions_in
from macro_assets.sources.files import SourceFile
from macro_assets.sources.folder import gather_path
from macro_assets.sources.merge import Piece
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import Source, read_sources

DECISIONS = "cash_rate_decision"
TRIMMED_MEAN = ("trimmed_mean_qq", "trimmed_mean_yy", "trimmed_mean_index")
SERIES = [name for name in dict.fromkeys([*INDICATORS, *TRIMMED_MEAN]) if name in BY_NAME]
KINDS = ("unit", "decimal point", "swapped digits", "wrong year")
SAMPLE = 25
_DECIMALS = {"cash_rate_target": 2, "bond_yield": 2, "oil_price": 2, "monthly_trimmed_mean": 2}
_DECIMALS |= {DECISIONS: 2, "trimmed_mean_index": 2, "gdp_volume": 0, "compensation": 0}

Row = tuple[pd.Period, str]


def quoted(name: str, value: float) -> str:
    return f"{value:.{_DECIMALS.get(name, 1)}f}"


def slips(
    name: str, period: pd.Period, value: float, before: float, random: np.random.Generator
) -> dict[str, Row]:
    """Return a mistyped row of each kind, leaving out any that comes to the same as the truth."""
    text, is_level = quoted(name, value), name != DECISIONS and BY_NAME[name].is_level
    # A level is typed as its growth or in thousands, a rate as a fraction or as its change.
    units = (
        (100 * (value / before - 1), value / 1000) if is_level else (value / 100, value - before)
    )
    digits = [at for at, char in enumerate(text) if char.isdigit()]
    pairs = [(a, b) for a, b in pairwise(digits) if text[a] != text[b]]
    swapped = list(text)
    if pairs:
        a, b = pairs[random.integers(len(pairs))]
        swapped[a], swapped[b] = text[b], text[a]
    day = period.start_time + pd.DateOffset(years=int(random.choice([-1, 1])))
    rows = {
        "unit": (period, f"{round(random.choice(units), 4):g}"),
        "decimal point": (period, f"{float(text) * random.choice([0.1, 10]):.10g}"),
        "swapped digits": (period, "".join(swapped)),
        "wrong year": (day.to_period(period.freq), text),
    }
    return {k: row for k, row in rows.items() if (row[0], float(row[1])) != (period, float(text))}


def tidy_file(name: str, row: Row) -> SourceFile:
    return SourceFile(
        "typed.csv", f"series_id,period,value\n{name},{row[0]},{row[1]}\n".encode(), ""
    )


def verdict(name: str, row: Row, known: Mapping[str, pd.Series], vintage: pd.Period) -> str:
    """Type one row over the known series, and say whether it is refused, warned of or passed."""
    try:
        typed = read_sources([Source("typed", (tidy_file(name, row),), True)])
        pieces = {key: [replace(x, source=1) for x in found] for key, found in typed.pieces.items()}
        for each, values in known.items():
            series_id = BY_NAME[each].series_id
            pieces.setdefault(series_id, []).append(Piece(series_id, values, "published", "", 0))
        outside = tuple(replace(each, source=1) for each in typed.outside)
        sources = (Source("published", ()), *typed.sources)
        contents = replace(typed, sources=sources, pieces=pieces, outside=outside)
        warnings = read_latest(contents, vintage).warnings
    except InputError:
        return "refused"
    return "warned" if any("typed.csv" in each for each in warnings) else "passed"


def trials(
    name: str, values: pd.Series, series: Mapping[str, pd.Series], random: np.random.Generator
) -> Iterator[dict[str, object]]:
    """Yield the verdict on each true figure since 1993, and on the slips in a sample of them."""
    places = [at for at, period in enumerate(values.index) if at and period.year >= 1993]
    sample = set(random.choice(places, min(SAMPLE, len(places)), replace=False))
    # The other forms of the trimmed mean end a quarter earlier, so they give no help.
    needed = {"cash_rate_target", name} - {DECISIONS}
    for at in places:
        period, value = values.index[at], values.iloc[at]
        start = period.asfreq("M", "start").start_time
        known = {each: series[each][series[each].index.end_time < start] for each in needed}
        rows = {"true": (period, quoted(name, value))}
        if at in sample:
            rows |= slips(name, period, value, values.iloc[at - 1], random)
        for kind, row in rows.items():
            found = verdict(name, row, known, period.asfreq("Q") - 1)
            yield {"series": name, "kind": kind, "period": str(period), "verdict": found}


def main(folders: list[str]) -> None:
    contents = read_sources([Source(x, tuple(gather_path(Path(x))[0])) for x in folders])
    series = {name: merged(BY_NAME[name], contents).values for name in SERIES}
    typed = series | {DECISIONS: decisions_in(contents.outside).to_period("D")}
    random = np.random.default_rng(0)
    found = pd.DataFrame(
        row for name, x in typed.items() if len(x) for row in trials(name, x, series, random)
    )
    found["flagged"] = 100 * (found["verdict"] != "passed")
    table = found.pivot_table("flagged", "series", "kind")[[*KINDS, "true"]]
    print(f"Per cent refused or warned of:\n{table.round(1).to_string()}\n")
    print(pd.crosstab(found["kind"], found["verdict"], margins=True))
    alarms = found[(found["kind"] == "true") & (found["verdict"] != "passed")]
    periods = alarms.groupby(["verdict", "series"])["period"].agg(" ".join)
    print(f"\nFalse alarms:\n{periods.to_string()}")


if __name__ == "__main__":
    pd.set_option("display.max_colwidth", None, "display.width", 200)
    main(sys.argv[1:])

"""The line that says which series to add, for the forecast of spending and housing."""

import pandas as pd

from macro_assets.editions.data import EditionData
from macro_assets.forecasting.inputs import SPENDING_INPUTS, lacking_spending
from macro_assets.sources.catalog import BY_NAME, NATIONAL_ACCOUNTS, SourceTable

_PRICE = "dwelling_price"


def spending_notice(data: EditionData, inputs: pd.DataFrame) -> tuple[str, ...]:
    """Say what the sources lack, and what follows. `inputs` are the lead model's."""
    gdp_end, lacking = data.ends["gdp_volume"], lacking_spending(inputs)
    names = dict.fromkeys(x for each in lacking or SPENDING_INPUTS for x in each.series)

    def is_behind(name: str) -> bool:
        release, end = BY_NAME[name].table.release, data.ends.get(name)
        if release.has_ceased or not (lacking or release == NATIONAL_ACCOUNTS or name == _PRICE):
            return False
        due = gdp_end if release == NATIONAL_ACCOUNTS else gdp_end - 1
        return end is None or end.asfreq("Q") < due

    if not (behind := [*filter(is_behind, names)] or [*names][: len(lacking)]):
        return ()
    if lacking:
        effect = "This edition has no forecast of spending, income, employment or house prices"
    elif behind == [_PRICE]:
        effect = "Recent house prices are estimated from housing wealth"
    else:
        effect = f"Some figures for spending or housing up to {gdp_end} are estimated"
    by_table: dict[SourceTable, list[str]] = {}
    for spec in (BY_NAME[name] for name in behind):
        by_table.setdefault(spec.table, []).append(spec.series_id)
    wanted = (
        f"{', '.join(ids)} (table {table.name} of ABS {table.release.number})"
        for table, ids in by_table.items()
    )
    return (f"{effect}. Add the newest {'; '.join(wanted)} to the sources.",)

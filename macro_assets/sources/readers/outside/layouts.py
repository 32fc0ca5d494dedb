"""Try a sheet against each layout of forecasts and curves."""

from collections.abc import Iterator, Sequence

from macro_assets.common.errors import InputError
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.sources.readers.outside.cpi_weights import read_cpi_weights
from macro_assets.sources.readers.outside.curves import (
    read_dated_futures,
    read_forward_rates,
    read_futures,
)
from macro_assets.sources.readers.outside.economists import read_economists, read_star_variables
from macro_assets.sources.readers.outside.rba_rounds import ROUNDS_VARIABLES, read_rba_rounds
from macro_assets.sources.readers.outside.smp_archive import (
    ARCHIVE_VARIABLES,
    is_from_archive,
    read_smp_archive,
)
from macro_assets.sources.readers.outside.tidy_forecasts import read_tidy_forecasts
from macro_assets.sources.readers.results import OutsideFault, OutsideTable
from macro_assets.sources.readers.sheet import Sheet

_LAYOUTS = (
    read_cpi_weights,
    read_rba_rounds,
    read_tidy_forecasts,
    read_economists,
    read_star_variables,
    read_smp_archive,
    read_forward_rates,
    read_dated_futures,
    read_futures,
)


def read_outside_sheet(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Return the sheet's forecasts or curves, or None if it has none of these layouts."""
    try:
        for read in _LAYOUTS:
            if (tables := read(sheet, notices)) is not None:
                return [table for table in tables if len(table.rows)]
    except InputError as error:
        raise OutsideFault(str(error)) from error
    return None


def describe_gaps(
    name: str, tables: Sequence[OutsideTable], unread: Sequence[str]
) -> Iterator[str]:
    """Name a workbook's sheets that gave no forecasts, and the RBA's sheets that it lacks."""
    if unread:
        yield f"{name}: skipped each sheet of no variable that is read: {', '.join(unread)}."
    is_of_rounds = any(table.kind == "history" for table in tables)
    if is_of_rounds or any(map(is_from_archive, tables)):
        held = {
            each for x in tables if "variable" in x.rows for each in x.rows["variable"].unique()
        }
        expected = ROUNDS_VARIABLES if is_of_rounds else ARCHIVE_VARIABLES
        labels = (VARIABLES[each].label for each in expected if each not in held)
        if lacking := [x if x.startswith("GDP") else x.lower() for x in labels]:
            yield (
                f"{name} has no sheet of the RBA's forecasts for {'; '.join(lacking)}. Download "
                "it again, or type those forecasts into a CSV file."
            )

"""Try a sheet against each layout of forecasts and curves."""

from macro_assets.common.errors import InputError
from macro_assets.sources.readers.outside.cpi_weights import read_cpi_weights
from macro_assets.sources.readers.outside.curves import (
    read_dated_futures,
    read_forward_rates,
    read_futures,
)
from macro_assets.sources.readers.outside.economists import read_economists, read_star_variables
from macro_assets.sources.readers.outside.rba_rounds import read_rba_rounds
from macro_assets.sources.readers.outside.smp_archive import read_smp_archive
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

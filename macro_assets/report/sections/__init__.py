"""The report's sections, in the order of the page. Each module has one `SECTION`."""

from macro_assets.report.blocks import Section
from macro_assets.report.sections import (
    nairu,
)

SECTIONS: tuple[Section, ...] = (
    nairu.SECTION,
    # Other views of the economy
    # How far to trust it
)

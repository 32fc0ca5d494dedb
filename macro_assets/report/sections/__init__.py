"""The report's sections, in the order of the page. Each module has one `SECTION`."""

from macro_assets.report.blocks import Section
from macro_assets.report.sections import (
    comparison,
    criticism,
    decompositions,
    diagnostics,
    dsge,
    expectations,
    growth,
    headline,
    inputs,
    markov,
    nairu,
    output,
    phillips,
    policy,
    revisions,
    scenarios,
    sources,
    transmission,
)

SECTIONS: tuple[Section, ...] = (
    headline.SECTION,
    nairu.SECTION,
    output.SECTION,
    comparison.SECTION,
    expectations.SECTION,
    decompositions.SECTION,
    phillips.SECTION,
    policy.SECTION,
    scenarios.SECTION,
    transmission.SECTION,
    growth.SECTION,
    # Other views of the economy
    markov.SECTION,
    dsge.SECTION,
    # How far to trust it
    revisions.SECTION,
    inputs.SECTION,
    diagnostics.SECTION,
    criticism.SECTION,
    sources.SECTION,
)

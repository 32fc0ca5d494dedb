"""Every transform that needs only source series, each after its inputs."""

from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter

import pandas as pd

from macro_assets.sources.merge import cut
from macro_assets.transforms import anchor, demand, labour, prices, supply
from macro_assets.transforms.declare import Transform

_DECLARED = {
    each.name: each
    for module in (labour, supply, demand, prices, anchor)
    for each in vars(module).values()
    if isinstance(each, Transform)
}
_ORDER = TopologicalSorter({name: each.inputs for name, each in _DECLARED.items()}).static_order()

TRANSFORMS = tuple(_DECLARED[name] for name in _ORDER if name in _DECLARED)


def apply(transform: Transform, series: Mapping[str, pd.Series], vintage: pd.Period) -> pd.Series:
    """Compute a transform, and drop whatever a lag carries past the vintage."""
    return cut(transform(**{name: series[name] for name in transform.inputs}), vintage)


def _behind(names: Iterable[str]) -> list[str]:
    found = list(dict.fromkeys(names))
    for name in found:
        found += [
            x for x in (_DECLARED[name].inputs if name in _DECLARED else ()) if x not in found
        ]
    return found


def sources_behind(names: Iterable[str]) -> list[str]:
    """List the source series that these series and transforms are made from."""
    return [name for name in _behind(names) if name not in _DECLARED]


def with_transforms(
    series: Mapping[str, pd.Series], vintage: pd.Period, only: Iterable[str] | None = None
) -> dict[str, pd.Series]:
    """Add every transform to the series, or `only` those named and what they need."""
    known, wanted = dict(series), _behind(_DECLARED if only is None else only)
    for transform in TRANSFORMS:
        if transform.name in wanted:
            known[transform.name] = apply(transform, known, vintage)
    return known


DEPENDENT_TRANSFORMS = {
    "labour_force_trend": (
        "Henderson trend of labour force growth within the estimation sample.",
        "% a quarter",
    ),
    "inflation_anchor": (
        "The inflation that price setters expect: estimated expectations, by default phased into "
        "the 2.5 target over 1993 to 1998.",
        "% a year",
    ),
    "rate_gap": ("The cash rate less the inflation anchor and r_star.", "points"),
    "deanchoring_gap": (
        "Median expectations in the target model less those in the unanchored model.",
        "points",
    ),
}
"""These series, each with a description and unit, also need a setting or a posterior."""

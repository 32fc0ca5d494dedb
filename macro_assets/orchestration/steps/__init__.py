"""Every step. Each becomes one Dagster asset."""

from macro_assets.orchestration.step import Step
from macro_assets.orchestration.steps import (
    analysis,
    comparison,
    dsge,
    expectations,
    markov,
    nairu,
    series,
    transforms,
)

STEPS: tuple[Step, ...] = (
    *series.STEPS,
    *transforms.STEPS,
    *expectations.STEPS,
    *nairu.STEPS,
    *analysis.STEPS,
    *comparison.STEPS,
    *markov.STEPS,
    *dsge.STEPS,
)

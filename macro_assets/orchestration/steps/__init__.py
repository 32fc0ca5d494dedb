"""Every step. An extension that has no topic adds its own to `STEPS`."""

from macro_assets.engine.step import Step
from macro_assets.registry import registry

STEPS: tuple[Step, ...] = (*registry().steps.values(),)

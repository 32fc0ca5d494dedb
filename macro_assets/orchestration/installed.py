"""What this installation builds. Importing it imports no Dagster."""

from macro_assets.orchestration.steps import STEPS
from macro_assets.registry import registry

REGISTRY = registry().including(STEPS)

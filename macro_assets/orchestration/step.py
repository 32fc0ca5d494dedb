"""Where extensions have always found these."""

from macro_assets.engine.step import AssetCheck, Context, Step

__all__ = ["AssetCheck", "Context", "Step"]

"""Where extensions have always found these."""

from macro_assets.engine.fitting import GATE, fit_result

__all__ = ["GATE", "fit_result"]

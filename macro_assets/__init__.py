"""Australian macroeconomic estimates, from ABS and RBA releases to a DuckDB warehouse."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from macro_assets.reader import MacroError, Warehouse, open_warehouse

__version__ = "0.1.0"
__all__ = ["MacroError", "Warehouse", "open_warehouse"]


def __getattr__(name: str) -> Any:
    """The reader loads on first use, so that importing any part of the package stays quick."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("macro_assets.reader"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

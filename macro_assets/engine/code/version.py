"""Checksums of code, and the versions of the libraries under it."""

import platform
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, partial
from importlib import metadata
from typing import Any

import macro_assets
from macro_assets.common.package import package_checksum
from macro_assets.engine.code.reach import reach
from macro_assets.engine.code.roots import Roots
from macro_assets.warehouse.records import digest
from macro_assets.warehouse.store import Store

_NUMERICAL = ("numpy", "scipy", "pandas", "numba", "statsmodels", "pymc", "jax", "numpyro")


@lru_cache(maxsize=1024)
def code_version(function: Callable[..., Any]) -> str:
    """Hash all that a function can run, here or in its package, and the code that stores results.

    Comments, docstrings and layout are no part of it.
    """
    own = function
    while isinstance(own, partial):
        own = own.func
    packages = frozenset({macro_assets.__name__, own.__module__.partition(".")[0]})
    roots = Roots(packages)
    roots.add([function, Store, Store.save])
    pieces = reach(frozenset(roots.pieces), frozenset(roots.names), packages)
    return digest([sorted(piece.checksum for piece in pieces), roots.values])[:12]


@cache
def release_version() -> str:
    """Return the package's version with a checksum of all its source, byte for byte."""
    return f"{macro_assets.__version__}+{package_checksum()[:12]}"


@cache
def libraries() -> dict[str, str]:
    found = {"macro_assets": macro_assets.__version__, "python": platform.python_version()}
    for name in _NUMERICAL:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found

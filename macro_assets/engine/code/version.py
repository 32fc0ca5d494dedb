"""Checksums of code, and the versions of the libraries under it."""

import dataclasses
import platform
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import cache, lru_cache, partial
from importlib import metadata
from types import FunctionType, MethodType, ModuleType
from typing import Any

import macro_assets
from macro_assets.common.package import package_checksum
from macro_assets.engine.code.outline import Piece, outline
from macro_assets.engine.code.reach import Name, reach
from macro_assets.engine.step import Step
from macro_assets.warehouse.records import digest
from macro_assets.warehouse.store import Store


class Roots:
    def __init__(self, packages: Collection[str]) -> None:
        self.pieces: set[Piece] = set()
        self.names: set[Name] = set()
        self.values: list[str] = []
        """These are the values that closures and partial functions hold, in order."""
        self._packages = packages
        self._held: dict[int, Any] = {}

    def add(self, value: Any) -> None:
        """Add a function, or anything that one holds."""
        if isinstance(value, str | bytes | int | float | None):
            self.values.append(repr(value))
        elif isinstance(value, list | tuple):
            for each in value:
                self.add(each)
        elif id(value) not in self._held:
            self._held[id(value)] = value
            self.add(self._contents(value))

    def _contents(self, value: Any) -> Any:
        if isinstance(value, Step):  # what an upstream step computes arrives as data
            return value.name, value.settings
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, set | frozenset):
            return sorted(value, key=repr)
        if isinstance(value, partial):
            return value.func, value.args, value.keywords
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if isinstance(value, FunctionType):
            return self._add_function(value)
        if isinstance(value, ModuleType):
            self.names.add((value.__name__, ()))
            return value.__name__
        if isinstance(value, type):
            self.names.add((value.__module__, (value.__qualname__.partition(".")[0],)))
            return value.__qualname__
        if hasattr(value, "__wrapped__"):
            return value.__wrapped__
        if dataclasses.is_dataclass(value):
            return type(value), [getattr(value, each.name) for each in dataclasses.fields(value)]
        if hasattr(value, "tolist"):  # an array's repr leaves out its middle
            return value.tolist()
        return type(value), re.sub(r" at 0x\w+", "", repr(value))

    def _add_function(self, function: FunctionType) -> Any:
        """Add a function and return what it holds. Its globals name its module even if wrapped."""
        module, code = function.__globals__["__name__"], function.__code__
        if module.partition(".")[0] not in self._packages:
            return module, code.co_name, getattr(function, "__wrapped__", None)
        source = outline(module)
        pieces = source.functions_at(code.co_firstlineno) if source else []
        self.pieces.update(pieces, source.effects() if source else ())
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        typed_in = None if pieces else (code.co_code, code.co_names, code.co_consts)
        return cells, function.__defaults__, function.__kwdefaults__, typed_in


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

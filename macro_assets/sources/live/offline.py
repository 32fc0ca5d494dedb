"""The page parsers of readabs run on bytes that we downloaded, and never download anything."""

import importlib
import inspect
from collections.abc import Callable, Collection, Iterator
from importlib.metadata import version
from types import CodeType, FunctionType, ModuleType
from typing import Any

from macro_assets.sources.live.publishers import Publisher, PublisherError

TESTED_VERSION = "0.3.0"
_NETWORK = {"requests", "urllib3", "urlopen", "httpx", "socket"}


def readabs_function(source: Publisher, path: str, **names: object) -> Callable[..., Any]:
    """Copy a readabs function with other globals, which is safe in threads as patching is not.

    It is refused if it no longer reads one of `names`, or could reach the network despite them.
    """
    module, _, name = path.rpartition(".")
    try:
        function = inspect.unwrap(getattr(importlib.import_module(module), name))
        is_as_tested = names.keys() <= set(_names_in(function.__code__))
    except (ImportError, AttributeError):
        is_as_tested = False
    if not is_as_tested or _may_download(function, names, set()):
        raise PublisherError(
            source,
            f"its pages cannot be read, because {path} has changed in readabs "
            f"{version('readabs')}; run `pip install readabs=={TESTED_VERSION}`",
        )
    copy = FunctionType(
        function.__code__, function.__globals__ | names, argdefs=function.__defaults__
    )
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _may_download(function: Any, replaced: Collection[str], seen: set[object]) -> bool:
    """Return whether a function can reach the network. Its callees do not see `replaced`."""
    seen.add(function)
    for name in set(_names_in(function.__code__)).difference(replaced):
        if name.partition(".")[0] in {*_NETWORK, "readabs"}:
            return True
        value = function.__globals__.get(name)
        is_module = isinstance(value, ModuleType)
        home = value.__name__ if is_module else getattr(value, "__module__", None)
        package = str(home).partition(".")[0]
        if package in _NETWORK or (package == "readabs" and is_module):
            return True
        called = inspect.unwrap(value) if package == "readabs" else None
        if (
            isinstance(called, FunctionType)
            and called not in seen
            and _may_download(called, (), seen)
        ):
            return True
    return False

"""This `njit` is Numba's, with a cache that a kill, a full disk or a second run cannot spoil.

Numba writes a function's index first and its machine code second, to a numbered file that it
reuses. Stop it in between, or let two runs interleave, and the index points at the code of an
earlier version or another signature, which then runs without complaint. Here each entry carries
its own key, and one that does not match or does not load is compiled again.

That rests on Numba's internals. If they have changed, nothing is cached: slower, but never wrong.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba


class _CheckedFile:
    """This wraps the object with which Numba reads and writes one function's cache."""

    def __init__(self, file: Any) -> None:
        self._save, self._load, self.flush = file.save, file.load, file.flush
        self._label = [file._version, file._source_stamp]
        load_index = file._load_index

        def load_index_if_whole() -> Any:
            with suppress(Exception):
                return load_index()
            return {}

        file._load_index = load_index_if_whole

    def save(self, key: Any, data: Any) -> None:
        with suppress(OSError):
            self._save(key, (*self._label, key, data))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # unpickling a damaged file can raise anything
            *label, data = self._load(key)
            if label == [*self._label, key]:
                return data
        return None


def njit(*, cache: bool = False, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    def compile_lazily(function: Callable[..., Any]) -> Any:
        compiled = numba.njit(**options)(function)
        # RuntimeError: no folder is writable. The others: Numba's internals have changed.
        with suppress(RuntimeError, ImportError, AttributeError, TypeError):
            if cache:
                compiled._cache = _checked_cache(function)
        return compiled

    return compile_lazily


def _checked_cache(function: Callable[..., Any]) -> Any:
    """Build a checked cache. `enable_caching` would leave an unchecked one on if this failed."""
    from numba.core.caching import FunctionCache

    cache = FunctionCache(function)
    cache._cache_file = _CheckedFile(cache._cache_file)
    return cache

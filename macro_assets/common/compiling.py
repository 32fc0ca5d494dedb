"""Numba's `njit`, with a cache that a kill, a full disk or a second run cannot spoil.

Numba writes a function's index first and its machine code second, to a numbered file that it
reuses. Stop it in between, or let two runs interleave, and the index points at the code of an
earlier version or another signature, which then runs without complaint. Here each entry carries
its own key, and one that does not match or does not load is compiled again.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import IndexDataCacheFile


class _CheckedFile(IndexDataCacheFile):
    def save(self, key: Any, data: Any) -> None:
        with suppress(OSError):
            super().save(key, (self._version, self._source_stamp, key, data))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # unpickling a damaged file can raise anything
            *label, data = super().load(key)
            if label == [self._version, self._source_stamp, key]:
                return data
        return None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return super()._load_index()
        return {}


def njit(*, cache: bool = False, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    def compile_lazily(function: Callable[..., Any]) -> Any:
        compiled = numba.njit(**options)(function)
        # RuntimeError: no folder is writable. AttributeError: NUMBA_DISABLE_JIT is set.
        with suppress(RuntimeError, AttributeError):
            if cache:
                compiled.enable_caching()
                compiled._cache._cache_file.__class__ = _CheckedFile
        return compiled

    return compile_lazily

"""A blocking call is given one time limit for the whole of it.

A socket's timeout starts afresh for each of a host's addresses, each redirect and each byte, and
does not cover looking up the name. So the call is made in a thread, which is left behind if it is
late and ends by those timeouts.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def within(seconds: float, call: Callable[[], Result]) -> Result:
    """Return the result of `call`, or raise TimeoutError if it has not ended in time."""
    future: Future[Result] = Future()

    def work() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    # Not an executor's thread, for which Python would wait before it exits.
    threading.Thread(target=work, daemon=True).start()
    return future.result(max(seconds, 0))

"""An event passes Ctrl-C to work in another thread, which the signal itself never reaches."""

from contextvars import ContextVar
from threading import Event

STOP: ContextVar[Event | None] = ContextVar("stop", default=None)


def heed_stop() -> None:
    if (stop := STOP.get()) and stop.is_set():
        raise KeyboardInterrupt

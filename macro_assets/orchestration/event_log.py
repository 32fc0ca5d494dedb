"""Dagster's SQLite event log is kept open for the length of a run.

Dagster builds a new SQLAlchemy engine for every query, which recompiles the statement, reopens the
file and checkpoints it on closing. Avoiding that saves a fifth of a whole run, and half of one that
refits nothing. Dagster has no setting for it, so this replaces one private method, on one instance,
and does nothing if that method has gone or takes other arguments. It also remembers which tables
and partitions exist.
"""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

import dagster as dg
import sqlalchemy

_BUSY_SECONDS = 60


@contextmanager
def pooled_event_log(instance: dg.DagsterInstance) -> Iterator[None]:
    storage: Any = instance.event_log_storage
    if not all(_takes_a_shard(storage, name) for name in ("conn_string_for_shard", "_connect")):
        yield
        return
    connect_afresh, one_at_a_time = storage._connect, RLock()
    engines: dict[str, sqlalchemy.Engine] = {}

    @contextmanager
    def connect(shard: str) -> Iterator[sqlalchemy.Connection]:
        with one_at_a_time:
            if shard not in engines:
                with connect_afresh(shard):  # creates the tables
                    engines[shard] = _engine(storage.conn_string_for_shard(shard))
            with engines[shard].begin() as connection:
                yield connection

    storage._connect = connect
    try:
        with _remembering(storage, "has_table"), _remembering(storage, "has_dynamic_partition"):
            yield
    finally:
        del storage._connect
        for engine in engines.values():
            engine.dispose()


@contextmanager
def _remembering(storage: object, question: str) -> Iterator[None]:
    """Dagster asks these a thousand times in a run. Once the answer is yes, it is kept."""
    ask, confirmed = getattr(storage, question, None), set()
    if ask is None:
        yield
        return

    def answer(*arguments: Any, **named: Any) -> bool:
        asked = repr((arguments, named))
        if asked not in confirmed and ask(*arguments, **named):
            confirmed.add(asked)
        return asked in confirmed

    setattr(storage, question, answer)
    try:
        yield
    finally:
        delattr(storage, question)


def _takes_a_shard(storage: object, method: str) -> bool:
    found = getattr(storage, method, None)
    return callable(found) and list(inspect.signature(found).parameters) in (
        ["shard"],
        ["shard_name"],
    )


def _engine(url: str) -> sqlalchemy.Engine:
    engine = sqlalchemy.create_engine(url, connect_args={"timeout": _BUSY_SECONDS})
    # In WAL mode this cannot corrupt the log; a power cut may lose its last few events.
    sqlalchemy.event.listen(
        engine, "connect", lambda connection, _: connection.execute("PRAGMA synchronous = NORMAL")
    )
    return engine

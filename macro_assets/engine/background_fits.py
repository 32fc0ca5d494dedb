"""Fits are sampled in a second thread, while the first goes on with a run's other steps.

Dagster runs steps either one at a time or in a process each, which takes longer to start than a fit
does to sample. On two cores the thread saves about a fifth of a whole run.

Each step has its own seed and reads only its inputs, so when it runs changes no result.
"""

from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from importlib import import_module
from threading import Event

from macro_assets.common.stopping import STOP
from macro_assets.engine.registry import Registry
from macro_assets.engine.runner import StepOutcome, run_step
from macro_assets.engine.settings import CoreSettings
from macro_assets.engine.step import Step
from macro_assets.engine.threads import one_blas_thread
from macro_assets.warehouse.store import Store

# Two threads that import one library at once can each be handed half of it.
_IMPORTED_FIRST = (
    *("macro_assets.inference.fitting", "macro_assets.inference.banded.sampler"),
    *("scipy.linalg", "xarray", "h5netcdf"),
)


class BackgroundFits:
    def __init__(self, planned: Collection[str], registry: Registry) -> None:
        self._registry, self._unbuilt, self._stop = registry, set(planned), Event()
        self._thread = ThreadPoolExecutor(1, initializer=STOP.set, initargs=(self._stop,))
        self._waiting = [x for x in registry.steps.values() if x.frees_gil and x.name in planned]
        self._started: dict[str, Future[StepOutcome]] = {}

    def outcome(self, step: Step, store: Store, settings: CoreSettings) -> StepOutcome:
        """Wait for the step if it was started, and otherwise run it here."""
        if started := self._started.pop(step.name, None):
            return started.result()
        self._waiting = [each for each in self._waiting if each is not step]
        return run_step(step, store, settings, self._registry)

    def built(self, assets: Iterable[str], store: Store, settings: CoreSettings) -> None:
        """Start each fit that was waiting for no more than these."""
        self._unbuilt -= set(assets)
        if settings.sampling.sampler != "banded":
            return
        # The other fits would take the cores that the urgent work is waiting for.
        urgent = self._registry.urgent
        is_free = urgent.isdisjoint(self._unbuilt)
        ready = [x for x in self._waiting if self._unbuilt.isdisjoint(x.upstream)]
        for step in [each for each in ready if is_free or each.name in urgent]:
            for module in _IMPORTED_FIRST:
                import_module(module)
            self._waiting.remove(step)
            arguments = step, store, settings, self._registry
            self._started[step.name] = self._thread.submit(run_step, *arguments)

    def close(self) -> None:
        """A fit in hand stops when its present attempt ends."""
        self._stop.set()
        self._thread.shutdown(cancel_futures=True)


@contextmanager
def background_fits(planned: Collection[str], registry: Registry) -> Iterator[BackgroundFits]:
    """Serve a run that builds the planned assets. Nothing is still running once it is left."""
    # Held throughout, or the first of two steps to end would lift the limit from the other.
    with one_blas_thread(), closing(BackgroundFits(planned, registry)) as opened:
        yield opened

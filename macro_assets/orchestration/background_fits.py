"""Each Dagster run has its own background fits, which its ops find by the run's id."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import dagster as dg

from macro_assets.engine.background_fits import BackgroundFits, background_fits
from macro_assets.orchestration.installed import REGISTRY

WHOLE_JOB = "update_vintage"
_BY_RUN_ID: dict[str, BackgroundFits] = {}


@contextmanager
def with_background_fits(run: dg.DagsterRun) -> Iterator[None]:
    with background_fits(_planned(run), REGISTRY) as opened:
        _BY_RUN_ID[run.run_id] = opened
        try:
            yield
        finally:
            _BY_RUN_ID.pop(run.run_id, None)


def background_fits_of(run_id: str) -> BackgroundFits:
    """Return a run's background fits, which are idle if it has none."""
    return _BY_RUN_ID.get(run_id) or BackgroundFits((), REGISTRY)


def _planned(run: dg.DagsterRun) -> Collection[str]:
    """List the assets that a run is sure to build. A re-execution may leave out any."""
    if run.parent_run_id:
        return ()
    if run.asset_selection is not None:
        return [key.to_user_string() for key in run.asset_selection]
    is_whole = run.job_name == WHOLE_JOB and not (run.op_selection or run.asset_check_selection)
    return REGISTRY.select() if is_whole else ()

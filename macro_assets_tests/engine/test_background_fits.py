"""Fits beside a run's other steps."""

import threading

import pytest

from macro_assets.common.stopping import STOP, heed_stop
from macro_assets.engine.background_fits import background_fits
from macro_assets.engine.registry import Registry
from macro_assets.engine.settings_file import parse_settings
from macro_assets.engine.step import Step
from macro_assets_tests.engine.toys import estimate, step, topic

PATIENCE = 60
SEEN = {}


def _fit(context):
    SEEN["thread"] = threading.current_thread()
    SEEN["started"].set()
    SEEN["then"]()
    inputs = (context.table(name, "estimates")["median"].iloc[0] for name in ("one", "two"))
    return estimate("fit", sum(inputs))


FIT = Step("fit", "fit", _fit, "toys", "fit", inputs=("one", "two"), frees_gil=True)
KNOWN = Registry((topic(step("one", 1), step("two", 2), FIT),))
ALL = ("one", "two", "fit")


@pytest.fixture(autouse=True)
def unseen():
    SEEN.update(thread=None, started=threading.Event(), then=lambda: None)


def build(lane, store, *names, **values):
    settings = parse_settings(values, KNOWN)
    for name in names:
        outcome = lane.outcome(KNOWN.steps[name], store, settings)
        lane.built([name], store, settings)
    return outcome


def test_a_fit_starts_by_itself_once_all_its_inputs_are_built_in_this_run(toys):
    with background_fits(ALL, KNOWN) as lane:
        build(lane, toys.store, "one", "two")
    SEEN["started"].clear()
    toys.store.forget("fit")
    with background_fits(ALL, KNOWN) as lane:
        build(lane, toys.store, "one")
        assert not SEEN["started"].wait(0.3)  # though the last run's `two` is there to read
        build(lane, toys.store, "two")
        assert SEEN["started"].wait(PATIENCE)
        outcome = build(lane, toys.store, "fit")
    assert SEEN["thread"] is not threading.current_thread()
    assert not outcome.reused
    assert toys.store.table(outcome.record, "estimates")["median"].tolist() == [3]


@pytest.mark.parametrize(
    ("planned", "values"), [(("one", "two"), {}), (ALL, {"sampling": {"sampler": "numpyro"}})]
)
def test_a_fit_that_is_not_planned_or_not_banded_waits_to_be_asked_for(toys, planned, values):
    with background_fits(planned, KNOWN) as lane:
        build(lane, toys.store, *ALL, **values)
    assert SEEN["thread"] is threading.current_thread()


def test_its_error_is_raised_when_it_is_asked_for(toys):
    SEEN["then"] = lambda: 1 / 0
    with background_fits(ALL, KNOWN) as lane:
        build(lane, toys.store, "one", "two")
        with pytest.raises(ZeroDivisionError):
            build(lane, toys.store, "fit")
    assert not toys.store.record("fit").completed


def test_leaving_stops_it_and_records_no_failure(toys):
    def until_stopped():
        assert STOP.get().wait(PATIENCE)
        heed_stop()

    SEEN["then"] = until_stopped
    with background_fits(ALL, KNOWN) as lane:
        build(lane, toys.store, "one", "two")
        assert SEEN["started"].wait(PATIENCE)
    assert not SEEN["thread"].is_alive()
    assert toys.store.record("fit") is None

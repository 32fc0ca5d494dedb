"""What follows from a list of topics."""

from dataclasses import replace

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from macro_assets.common.errors import InputError, MacroError
from macro_assets.engine.registry import Registry
from macro_assets.engine.settings_file import parse_settings
from macro_assets.engine.topic import Setting, Topic, Variable
from macro_assets.registry import registry
from macro_assets.warehouse.schema import MODEL, number, result_table
from macro_assets_tests.engine.toys import WITH_VARIANTS, estimate, step, topic
from macro_assets_tests.support import invoke


def test_a_variable_has_its_declared_unit_and_an_undeclared_one_is_an_error(toys):
    toys.run(topic(step("a", 1)))
    assert toys.rows("SELECT unit FROM estimates") == [("points",)]
    slope = replace(step("a", 1), run=lambda _: estimate("a", 2, "slope"))
    with pytest.raises(MacroError, match=r"slope, for which no unit is declared.*topic toys"):
        toys.run(topic(slope))


def test_a_step_on_request_is_no_part_of_an_ordinary_run(toys):
    both = topic(step("a", 1), step("record", 2, inputs=("a",), on_request=True))
    assert toys.run(both) == [("a", 1)]
    assert toys.run(both, only=["record"]) == toys.run(both) == [("a", 1), ("record", 2)]


def test_topics_may_share_a_declaration_but_not_disagree_on_it():
    table = result_table("forecasts", "Forecasts", MODEL, number("value", "The value"))
    one, other = (topic(name=name, tables=(table,)) for name in "ab")
    assert Registry((one, other)).schema.declared.count(table) == 1
    with pytest.raises(ValueError, match="table forecasts is declared twice"):
        _ = Registry((one, replace(other, tables=(replace(table, comment="Mine"),)))).schema
    with pytest.raises(ValueError, match="variable level is declared twice"):
        _ = Registry((one, Topic("c", variables={"level": Variable("Level", "%")}))).schema
    with pytest.raises(ValueError, match="step a is declared twice"):
        _ = Registry((topic(step("a", 1), step("a", 2)),)).steps
    with pytest.raises(ValueError, match="a reads b, which no step builds"):
        _ = Registry((topic(step("a", 1, inputs=("b",))),)).steps


def test_two_families_of_variants_cannot_share_a_name():
    family = replace(WITH_VARIANTS.variants[0], asset="more", setting="more", prefix="more")
    more = Topic("more", variants=(family,), settings={"more": Setting({}, "", dict[str, float])})
    with pytest.raises(InputError, match=r"more\.a: variants\.a has that name too"):
        parse_settings({"variants": {"a": 1}, "more": {"a": 2}}, Registry((WITH_VARIANTS, more)))


def test_the_help_lists_every_part():
    shown = " ".join(invoke("run", "--help").stdout.split())
    assert ", ".join(registry().parts) in shown


@pytest.mark.parametrize(("asked", "expected"), [("", 1), ("2", 2)])
def test_a_step_has_one_blas_thread_however_the_process_began(toys, monkeypatch, asked, expected):
    import scipy.linalg  # noqa: F401

    def count(_):
        pools = [each for each in threadpool_info() if each["user_api"] == "blas"]
        return estimate("threads", max(each["num_threads"] for each in pools))

    for name in ("OMP", "OPENBLAS", "MKL"):
        monkeypatch.setenv(f"{name}_NUM_THREADS", asked)
    with threadpool_limits(2, "blas"):
        assert toys.run(topic(replace(step("a", 0), run=count))) == [("threads", expected)]

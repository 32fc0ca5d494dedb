"""Steps that are renamed or removed, that write the same rows, or whose name a variant has."""

import pytest

from macro_assets.cli import summary
from macro_assets.common.errors import InputError, StorageError
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.engine.publishing import retire_variant
from macro_assets.engine.registry import Registry
from macro_assets.engine.runner import run_step, run_variant
from macro_assets.engine.settings_file import parse_settings
from macro_assets.engine.topic import Headline
from macro_assets.orchestration.failures import refusals
from macro_assets.registry import registry
from macro_assets.report.blocks import Section
from macro_assets.report.page import render
from macro_assets.warehouse.database import refresh_database
from macro_assets.warehouse.manifest import advance, read_manifest, write_manifest
from macro_assets.warehouse.records import now
from macro_assets_tests.engine.toys import WITH_VARIANTS, Toys, step, topic


def test_a_renamed_step_takes_over_and_a_removed_one_becomes_history(toys):
    toys.run(topic(step("old_name", 1, "trend"), step("gone", 2)))
    assert toys.run(topic(step("new_name", 3, "trend"))) == [("trend", 3)]
    assert toys.history == [("gone", 2), ("trend", 1)]
    assert toys.rows("SELECT asset FROM results ORDER BY 1") == [("new_name",), ("source_files",)]
    assert set(toys.store.records()) == {"new_name", "source_files"}


@pytest.mark.parametrize("newcomer", ["a", "z"])
def test_of_two_steps_that_write_one_row_the_newcomer_is_refused(toys, newcomer):
    toys.run(topic(step("m", 1)))
    assert toys.run(topic(step("m", 2), step(newcomer, 3, "m"), step("other", 4))) == [
        *(("m", 2), ("other", 4))
    ]
    (refusal,) = refusals(toys.store.folder, "2025Q4")
    assert refusal.step == newcomer
    assert "m already writes the row of estimates with model m, variable level" in refusal.message
    assert toys.run(topic(step("m", 2), step(newcomer, 3))) == sorted([("m", 2), (newcomer, 3)])
    assert refusals(toys.store.folder, "2025Q4") == []


def test_two_steps_may_swap_their_rows(toys):
    toys.run(topic(step("a", 1), step("b", 2)))
    assert toys.run(topic(step("a", 3, "b"), step("b", 4, "a"))) == [("a", 4), ("b", 3)]


def test_a_manifest_that_already_holds_both_is_mended(toys):
    toys.run(topic(step("m", 1)))
    both = topic(step("m", 1), step("a", 2, "m"))
    folder, known = toys.store.folder, Registry((both,))
    run_step(known.steps["a"], toys.store, known.settings(), known)
    write_manifest(folder, advance(read_manifest(folder, "2025Q4"), toys.store, now(), {}))
    with pytest.raises(
        StorageError, match=r"same row of estimates.*--only publish --vintage 2025Q4"
    ):
        refresh_database(folder, known.schema)
    assert toys.run(both, only=["publish"]) == [("m", 1)]
    assert toys.history == []


LATER = topic(
    step("outlook", 5),
    step("pooled", 6, inputs=("outlook",)),
    step("var", 7),
    name="later",
    models={"outlook": "Outlook", "pooled": "Pooled", "var": "VAR"},
    sections={1: Section("outlook", "Outlook", lambda _: ["The built-in's text."], ("outlook",))},
    summary=lambda _: [Headline("The built-in's number", "outlook", "level")],
)
BUILT_IN = [("outlook", 5), ("pooled", 6), ("var", 7)]


def test_a_variant_keeps_its_name_when_a_later_model_has_it_too(toys, monkeypatch, capsys):
    toys.run(WITH_VARIANTS, variants={"outlook": 1})
    assert toys.run(WITH_VARIANTS, LATER, only=["publish"]) == [("outlook", 1)]
    assert toys.run(WITH_VARIANTS, LATER, variants={"outlook": 1}) == [("outlook", 1), ("var", 7)]
    assert (toys.history, refusals(toys.store.folder, "2025Q4")) == ([], [])

    monkeypatch.setattr(summary, "registry", lambda: Registry((WITH_VARIANTS, LATER)))
    summary.print_summary(toys.store.folder, "2025Q4")
    with edition_snapshot(toys.root) as published:
        page = render(published, list(LATER.sections.values())).html
    for shown in (capsys.readouterr().out, page):
        assert shown.count("rename [variants.outlook] in your settings") == 1
        assert "The built-in" not in shown


def test_when_the_variant_leaves_the_settings_its_estimates_become_history(toys):
    toys.run(WITH_VARIANTS, LATER, variants={"outlook": 1, "mine": 2})
    assert toys.run(WITH_VARIANTS, LATER) == [("mine", 2), *BUILT_IN]
    assert toys.history == [("outlook", 1)]
    assert toys.rows("FROM checks WHERE NOT passed") == []


def test_a_variant_is_retired_from_every_vintage_and_nothing_else_is_published(toys):
    known, earlier = Registry((WITH_VARIANTS,)), Toys(toys.root, "2025Q3")
    earlier.run(WITH_VARIANTS, variants={"mine": 1})
    toys.run(WITH_VARIANTS, variants={"mine": 2, "other": 3})
    unpublished = parse_settings({"variants": {"other": 4}}, known)
    list(run_variant(known.families[0], "other", toys.store, unpublished, known))
    with pytest.raises(InputError, match=r"no variant 'mien'\. Did you mean mine"):
        retire_variant(toys.store.folder, "mien", known)

    assert retire_variant(toys.store.folder, "mine", known) == ["2025Q3", "2025Q4"]
    assert toys.rows("SELECT model, median FROM latest_estimates") == [("other", 3)]
    assert toys.history == [("mine", 1), ("mine", 2)]
    assert toys.run(WITH_VARIANTS, only=["publish"]) == [("other", 4)]


def test_a_variant_that_comes_back_takes_its_name_back(toys):
    toys.run(WITH_VARIANTS, LATER)
    found = toys.run(WITH_VARIANTS, LATER, only=["variants"], variants={"outlook": 1})
    assert (found[0], toys.history) == (("outlook", 1), [("outlook", 5)])
    assert toys.rows("SELECT model FROM estimates WHERE stale") == [("pooled",)]


def test_a_model_with_no_step_of_its_name_stands_aside_with_its_topic(toys):
    later = topic(step("fit", 5, "pooled"), name="later", models={"pooled": "Pooled"})
    assert toys.run(WITH_VARIANTS, later, variants={"pooled": 1}) == [("pooled", 1)]
    assert refusals(toys.store.folder, "2025Q4") == []


def test_a_variant_named_for_a_step_that_is_no_model_stops_nothing(toys):
    later = topic(step("record", 5, "scores"), name="later", models={"scores": "Scores"})
    assert toys.run(WITH_VARIANTS, later, variants={"record": 1}) == [("record", 1), ("scores", 5)]


def test_the_names_that_no_variant_may_have_are_those_of_the_first_release():
    reserved = {pattern for each in registry().topics for pattern in each.reserved}
    assert reserved == {
        *("nairu", "nairu_core", "growth_accounting", "dsge"),
        *("markov", "markov_.*", "expectations_.*"),
    }
    later = [name for name in registry().models if not registry().is_reserved(name)]
    variants = {name: {} for name in ("outlook", "var", "pooled", "r_star", *later)}
    assert parse_settings({"variants": variants}, registry()).variants.keys() == variants.keys()

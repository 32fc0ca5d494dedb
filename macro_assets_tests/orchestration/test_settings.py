import re

import dagster as dg
import pytest

from macro_assets.common.errors import InputError
from macro_assets.orchestration.launchpad import config_schema
from macro_assets.orchestration.resources import WarehouseResource, settings_resource
from macro_assets.registry import Settings, load_settings, parse_settings
from macro_assets_tests.support import PROJECT, invoke


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[samplng]", "samplng is not a setting. Did you mean sampling?"),
        ("[variants.a]\nanchr = 1", "variants.a.anchr is not a setting. Did you mean anchor?"),
        ("[nairu.priors.rho_is]\nsd = 1\nmen = 1", "Did you mean mean?"),
        ('[nairu]\nanchor = "taget"', "cannot be 'taget'. Did you mean target?"),
        ('[variants.a]\ndrop = ["net_export"]', "Did you mean net_exports?"),
        ('[variants.a]\ndrop = ["okun"]', "Choose from: hcoe, participation"),
        ("[variants.a.fixed]\nbeta_okn = 1", "no parameter 'beta_okn'. Did you mean beta_okun?"),
        ("[expectations.short.fixed]\nreal_rate = 1", "expectations_short has no parameter"),
        ('[nairu]\ndrop = ["hcoe"]\nfixed.psi_hcoe = 1', "no parameter 'psi_hcoe'"),
        ("[nairu.fixed]\nepsilon_pi = 0", "give it a value above zero"),
        ("[nairu.fixed]\nrho_is = nan", "finite number"),
        ("[nairu.priors]\nrho_is = {sd = -1}", "should be greater than 0"),
        ("[nairu.priors]\nrho_is = {mean = 1}", "rho_is.sd is needed"),
        ("[nairu.priors]\nrho_is = {sd = 1, lower = 1, upper = 0}", "must be below upper"),
        ("[nairu]\npriors.rho_is = {sd = 1}\nfixed.rho_is = 1", "both priors and fixed"),
        ('[nairu]\nstart = "1970Q1"', "no start before 1984Q3"),
        ('[nairu]\nstart = "last year"', "write one like 2025Q4"),
        ('[nairu]\nstart = "2000Q1"\nend = "2001Q1"', "at least 24 quarters"),
        ("[sampling]\nchains = 64\ndraws = 100000", "about 17 GB for one model. Lower chains"),
        ("[scenarios]\nhorizon = 9", "less than or equal to 8"),
        ("[variants.nairu]", "belongs to a built-in model"),
        ('[variants."../<b>\'"]', "lower-case letters"),
        ("[sampling\n", "not valid TOML"),
    ],
)
def test_a_fault_is_named_with_its_remedy(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=f"(?s)mine.toml.*{re.escape(message)}"):
        load_settings(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ('brief.commentary = "LONG"', "has 50,000 characters. Shorten it to 900."),
        ('sampling.draws = "LONG"', "should be a valid integer"),
        ('nairu.anchor = "LONG"', "Choose from"),
        ('nairu.start = "LONG"', "write one like 2025Q4"),
        ('cases.a.move = "LONG"', "Write it like +75bp"),
        ('brief.title = "\\q LONG"', "single quotes"),
        ('brief.title = "\\t LONG"', "single quotes"),
        ("LONG = 1", "is not a setting"),
    ],
)
def test_a_long_value_is_not_echoed_whole(tmp_path, text, remedy):
    (tmp_path / "mine.toml").write_text(text.replace("LONG", "x" * 50_000))
    with pytest.raises(InputError, match=re.escape(remedy)) as raised:
        load_settings(tmp_path / "mine.toml")
    assert len(str(raised.value)) < 1000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_from_any_editor_is_read(tmp_path, encoding):
    (tmp_path / "mine.toml").write_text(
        '[nairu]\r\nstart = "1993q1"', encoding=encoding, newline=""
    )
    assert load_settings(tmp_path / "mine.toml").nairu.start == "1993Q1"


def test_the_launchpad_takes_the_same_settings_as_the_file():
    variant = {"priors": {"rho_is": {"sd": 0.2, "upper": 1}}, "drop": ["hcoe"], "anchor": "rba"}
    values = {"variants": {"mine": variant}, "sampling": {"draws": 3000}}
    as_run_config = {"settings": settings_resource(Settings())}
    as_defaults = {"settings": settings_resource(parse_settings(values))}
    for resources, config in ((as_run_config, values), (as_defaults, {})):
        with dg.build_resources(
            resources, resource_config={"settings": {"config": config}}
        ) as built:
            assert built.settings == parse_settings(values)


def test_the_option_comes_before_the_variable_and_that_before_the_warehouse(tmp_path, monkeypatch):
    assert load_settings(None, tmp_path) == Settings()
    for seed, name in enumerate(("macro", "variable", "option"), 1):
        (tmp_path / f"{name}.toml").write_text(f"sampling.seed = {seed}")
    assert load_settings(None, tmp_path).sampling.seed == 1
    monkeypatch.setenv("MACRO_CONFIG", str(tmp_path / "variable.toml"))
    assert load_settings(None, tmp_path).sampling.seed == 2
    assert load_settings(tmp_path / "option.toml", tmp_path).sampling.seed == 3


@pytest.mark.parametrize(
    "command", ["run", "update", "backfill 2025Q4", "record", "brief", "report", "ui", "doctor"]
)
def test_each_command_names_a_fault_in_the_warehouses_settings(tmp_path, command):
    (tmp_path / "macro.toml").write_text("sampling.sed = 1")
    done = invoke(*command.split(), "--warehouse", tmp_path, expect=2)
    assert "macro.toml: sampling.sed is not a setting" in done.stdout + done.stderr


def test_a_run_lays_its_config_over_the_file_as_it_then_is(tmp_path):
    resources = {
        "settings": settings_resource(None),
        "warehouse": WarehouseResource(path=str(tmp_path)),
    }
    config = {"settings": {"config": {"sampling": {"draws": 3000}}}}
    for seed in (1, 2):
        (tmp_path / "macro.toml").write_text(
            f"sampling = {{seed = {seed}, draws = 500}}\n[cases.a]"
        )
        with dg.build_resources(resources, resource_config=config) as built:
            assert (built.settings.sampling.seed, built.settings.sampling.draws) == (seed, 3000)
            assert list(built.settings.cases) == ["a"]


def test_the_launchpad_names_each_parameter_with_its_default_prior():
    def fields(*path):
        found = config_schema(Settings, Settings())
        for name in path:
            kind = found[name].config_type
            found = getattr(kind, "inner_type", kind).fields
        return found

    okun = "Default: Normal(-0.18, 0.1) on [-inf, 0]."
    assert fields("nairu", "priors")["beta_okun"].description.endswith(okun)
    assert fields("variants", "fixed")["nairu_innovation"].description.endswith("fixed at 0.15.")
    assert fields("outlook", "priors")["price_slope"].description.startswith("Phillips slope")
    assert "real_rate" in fields("expectations", "target", "priors")
    assert "real_rate" not in fields("expectations", "short", "priors")
    assert "habit" in fields("dsge", "fixed")


def test_the_settings_in_the_docs_are_valid(tmp_path):
    pages = [PROJECT / "README.md", *(PROJECT / "docs").glob("*.md")]
    examples = [x for page in pages for x in re.findall(r"(?s)```toml\n(.*?)```", page.read_text())]
    assert examples
    for example in examples:
        (tmp_path / "example.toml").write_text(example)
        assert isinstance(load_settings(tmp_path / "example.toml"), Settings)

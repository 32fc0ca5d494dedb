"""What people type, and what they are told."""

import pytest
from typer.testing import CliRunner

from macro_assets import __version__
from macro_assets.cli.main import app
from macro_assets.common.errors import InputError
from macro_assets.common.settings import parse_quarter
from macro_assets.registry import load_settings
from macro_assets.warehouse.snapshot import snapshot


def test_version():
    assert CliRunner().invoke(app, ["--version"]).stdout == f"macro_assets {__version__}\n"


@pytest.mark.parametrize(
    ("typed", "quarter"),
    [
        ("2025q4", "2025Q4"),
        ("2025-12", "2025Q4"),
        ("Dec-25", "2025Q4"),
        ("MAR-98", "1998Q1"),
        ("September 2024", "2024Q3"),
    ],
)
def test_a_quarter_may_be_named_by_its_last_month(typed, quarter):
    assert parse_quarter(typed) == quarter


@pytest.mark.parametrize(
    ("typed", "message"),
    [("2025-11", "write 2025Q4"), ("Jan-26", "write 2026Q1"), ("2025-13", "is not a quarter")],
)
def test_another_month_is_not_guessed_at(typed, message):
    with pytest.raises(InputError, match=message):
        parse_quarter(typed)


@pytest.mark.parametrize("path", [r"C:\Users\me", r"C:\data", r"C:\temp\new", "D:\\"])
def test_a_windows_path_in_double_quotes_is_explained(tmp_path, path):
    file = tmp_path / "mine.toml"
    file.write_text(f'# mine\nsources = ["{path}"]\n')
    with pytest.raises(InputError, match=r"backslash starts an escape.*single quotes"):
        load_settings(file)
    doubled = path.replace("\\", "\\\\")
    file.write_text(f"sources = ['{path}', \"{doubled}\"]")
    assert load_settings(file).sources == [path, path]


def test_cpi_suggests_the_cpi(demo_warehouse):
    with snapshot(demo_warehouse) as published, pytest.raises(InputError, match="headline_cpi"):
        published.series("cpi")

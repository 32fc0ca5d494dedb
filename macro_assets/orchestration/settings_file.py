"""Reading settings, and saying plainly what is wrong with them."""

import tomllib
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import pandas as pd
from pydantic import BaseModel, ValidationError

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.inference.overrides import overridden, require_known
from macro_assets.models.dsge import parameters as dsge
from macro_assets.models.expectations import model as expectations
from macro_assets.models.nairu import inputs
from macro_assets.models.nairu.model import build_core, build_full
from macro_assets.orchestration.settings import Settings


def load_settings(path: Path | None) -> Settings:
    if path is None:
        return Settings()
    try:
        content = path.read_bytes()
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return parse_settings(tomllib.loads(content.decode(encoding)))
    except OSError as error:
        raise InputError(f"Cannot read the settings file {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. See docs/settings.md.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_settings(values: Mapping[str, Any]) -> Settings:
    try:
        settings = Settings.model_validate(values)
    except ValidationError as error:
        raise InputError("\n".join(describe_error(each) for each in error.errors())) from None
    _check_overrides(settings)
    return settings


def describe_error(error: Mapping[str, Any], root: type[BaseModel] = Settings) -> str:
    place = [str(part) for part in error["loc"] if part != "[key]" and not isinstance(part, int)]
    where = ".".join(place)
    if error["type"] == "extra_forbidden":
        return f"{where} is not a setting. {suggest(place[-1], _keys_at(root, place[:-1]))}"
    if error["type"] == "literal_error":
        choices = error["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return f"{where} cannot be {error['input']!r}. {suggest(str(error['input']), choices)}"
    if error["type"] == "value_error":
        return f"{where}: {error['ctx']['error']}."
    if error["type"] == "missing":
        return f"{where} is needed; add it."
    return f"{where} cannot be {error['input']!r}: {error['msg'].replace('Input', 'it', 1)}."


def _keys_at(section: Any, place: list[str]) -> list[str]:
    for key in place:
        is_section = isinstance(section, type) and issubclass(section, BaseModel)
        section = section.model_fields[key].annotation if is_section else get_args(section)[1]
    return list(section.model_fields)


def _check_overrides(settings: Settings) -> None:
    """Parameter names come from the models, so build each on placeholder data that fills it."""
    quarters = pd.period_range(expectations.START, "2025Q4")
    ones: dict[str, pd.Series] = defaultdict(lambda: pd.Series(1.0, quarters))
    full, core = (
        inputs.input_frame(names, ones, quarters[1:])
        for names in (inputs.FULL_INPUTS, inputs.CORE_INPUTS)
    )
    models = [(build_core(core), settings.nairu_core)]
    for name, each in {"nairu": settings.nairu, **settings.variants}.items():
        models.append((build_full(full, name, each.drop), each))
    for kind, overrides in settings.expectations:
        data = expectations.input_frame(kind, ones, quarters[-1])
        models.append((expectations.build(kind, data), overrides))
    for model, overrides in models:
        require_known(model, overrides)
        overridden(model, overrides)
    dsge.configured(settings.dsge)

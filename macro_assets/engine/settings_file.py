"""Settings are read from a TOML file, and each fault in them is described plainly."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from macro_assets.common.errors import InputError
from macro_assets.common.text import shortened, suggest
from macro_assets.engine.registry import Registry
from macro_assets.engine.settings import CoreSettings

OWN_FILE = "macro.toml"
MOST_BYTES = 1_000_000
_MOST_FAULTS, _LONGEST_FAULT = 20, 600
_BACKSLASHES = (
    r"Inside double quotes a backslash starts an escape, such as \t for a tab. Put a Windows path "
    r"in single quotes, as in 'C:\data\abs', or write it with forward slashes."
)


def find_settings(named: Path | None, warehouse: Path) -> Path | None:
    """Return the file that was named, or else MACRO_CONFIG's, or else the warehouse's own."""
    if chosen := named or os.environ.get("MACRO_CONFIG"):
        return Path(chosen)
    # A broken link must be an error, since the defaults would silently drop the user's view.
    return warehouse / OWN_FILE if os.path.lexists(warehouse / OWN_FILE) else None


def load_settings(path: Path | None, registry: Registry) -> CoreSettings:
    if path is None:
        return registry.settings()
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise InputError(
                f"it is over the limit of {MOST_BYTES / 1e6:g} MB for a settings file. Give "
                "--config a TOML file of settings, and --source any data."
            )
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        settings = parse_settings(_parse_toml(content.decode(encoding)), registry)
        return _with_logo_beside(path, settings)
    except OSError as error:
        raise InputError(f"Cannot read the settings file {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {shortened(str(error))}. See docs/guide.md."
        ) from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _with_logo_beside(path: Path, settings: CoreSettings) -> CoreSettings:
    """Look beside the settings file for a logo that is not in the working folder."""
    logo = Path(settings.brief.logo)
    with suppress(OSError):  # the brief warns of a logo that cannot be opened
        if not logo.exists() and (path.parent / logo).is_file():
            brief = settings.brief.model_copy(update={"logo": str(path.parent / logo)})
            return settings.model_copy(update={"brief": brief})
    return settings


def _parse_toml(text: str) -> dict[str, Any]:
    """Parse TOML, and explain a Windows path in double quotes, which is invalid or misread."""
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(at[1]) - 1 if at else -1].strip()
        if re.search(r'"[^"]*\\', line):
            raise InputError(f"{shortened(line)} is not valid TOML. {_BACKSLASHES}") from None
        raise
    for value in _strings_in(values):
        if re.search(r"[\b\t\n\f\r]", value) and "\\" in text:
            raise InputError(
                f"{shortened(value)!r} has a tab or another control character. {_BACKSLASHES}"
            )
    return values


def _strings_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            if key != "commentary":  # prose, which may have line breaks
                yield from _strings_in(each)


def parse_settings(values: Mapping[str, Any], registry: Registry) -> CoreSettings:
    try:
        settings = registry.settings.model_validate(values)
    except ValidationError as error:
        faults = (describe_error(each, registry.settings) for each in error.errors())
        more = error.error_count() - _MOST_FAULTS
        rest = [f"There are {more:,} more faults."] if more > 0 else []
        raise _brief_error([*islice(faults, _MOST_FAULTS), *rest]) from None
    try:
        _check_variant_names(settings, registry)
        for topic in registry.topics:
            if topic.check_settings:
                topic.check_settings(settings)
    except InputError as error:
        raise _brief_error([str(error)]) from None
    return settings


def _brief_error(faults: list[str]) -> InputError:
    """Shorten each fault, since any check may quote a name or a value of any length."""
    return InputError("\n".join(shortened(each, _LONGEST_FAULT) for each in faults))


def _check_variant_names(settings: CoreSettings, registry: Registry) -> None:
    places: dict[str, str] = {}
    for family in registry.families:
        for name in family.names(settings):
            place = f"{family.setting}.{name}"
            if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
                raise InputError(
                    f"{place}: name a variant in up to 40 lower-case letters, digits and "
                    "underscores."
                )
            if registry.is_reserved(name):
                raise InputError(f"{place}: that name belongs to a built-in model; choose another.")
            if places.setdefault(name, place) != place:
                raise InputError(f"{place}: {places[name]} has that name too; rename one of them.")


def describe_error(error: Mapping[str, Any], root: type[BaseModel]) -> str:
    place = [str(part) for part in error["loc"] if part != "[key]" and not isinstance(part, int)]
    where, given = ".".join(place), shortened(repr(error["input"]), 80)
    if error["type"] == "string_too_long":
        most = error["ctx"]["max_length"]
        return f"{where} has {len(error['input']):,} characters. Shorten it to {most:,}."
    if error["type"] == "extra_forbidden":
        return f"{where} is not a setting. {suggest(place[-1], _keys_at(root, place[:-1]))}"
    if error["type"] == "literal_error":
        choices = error["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return f"{where} cannot be {given}. {suggest(str(error['input']), choices)}"
    if error["type"] == "value_error":
        return f"{where}: {error['ctx']['error']}."
    if error["type"] == "missing":
        return f"{where} is needed; add it."
    return f"{where} cannot be {given}: {error['msg'].replace('Input', 'it', 1)}."


def _keys_at(section: Any, place: list[str]) -> list[str]:
    for key in place:
        is_section = isinstance(section, type) and issubclass(section, BaseModel)
        section = section.model_fields[key].annotation if is_section else get_args(section)[1]
    return list(section.model_fields)

"""The settings as a Dagster config schema, so that the launchpad offers the same typed keys."""

from collections.abc import Mapping, Sequence
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import dagster as dg
from pydantic import BaseModel

from macro_assets.inference.priors import Parameter, Prior
from macro_assets.orchestration.installed import REGISTRY

Parameters = Mapping[tuple[str, ...], Sequence[Parameter]]
"""Parameters are keyed by the path of the section that may override them."""


@cache
def model_parameters() -> Parameters:
    return {
        (name, subsection) if subsection else (name,): list(parameters)
        for topic in REGISTRY.topics
        for name, setting in topic.settings.items()
        if setting.parameters
        for subsection, parameters in setting.parameters().items()
    }


def config_schema(
    section: type[BaseModel], defaults: BaseModel | None = None, path: tuple[str, ...] = ()
) -> dict[str, dg.Field]:
    """Describe a section's keys, and fill them in only from `defaults`.

    The launchpad sends back whatever it was filled in with, which would undo an edit to the file.
    """
    fields = {}
    values = defaults.model_dump() if defaults else {}
    for name, field in section.model_fields.items():
        options: dict[str, Any] = {"description": field.description}
        if isinstance(field.default, BaseModel):
            nested = config_schema(
                type(field.default), getattr(defaults, name, None), (*path, name)
            )
            fields[name] = dg.Field(nested, is_required=False, **options)
            continue
        if name in values:
            options["default_value"] = values[name]
        else:
            options["is_required"] = field.is_required()
        if name in ("priors", "fixed") and path in model_parameters():
            kind = _by_parameter(get_args(field.annotation)[1], model_parameters()[path])
        else:
            kind = _config_type(field.annotation, (*path, name))
        fields[name] = dg.Field(kind, **options)
    return fields


def laid_over(section: BaseModel, config: Mapping[str, Any]) -> dict[str, Any]:
    """Return a section's values with those of a run's config. A list or a map is replaced whole."""
    values = section.model_dump()
    for name, value in config.items():
        own = getattr(section, name)
        values[name] = (
            laid_over(own, value) if isinstance(own, BaseModel) and value is not None else value
        )
    return values


def _by_parameter(annotation: Any, parameters: Sequence[Parameter]) -> Any:
    """Offer a field for each parameter. Other names pass, as our error suggests the right one."""
    kind, fields = _config_type(annotation, ()), {}
    for each in parameters:
        default = each.prior if isinstance(each.prior, Prior) else f"fixed at {each.prior:g}"
        description = f"{each.meaning}. Default: {default}."
        fields[each.name] = dg.Field(kind, is_required=False, description=description)
    return dg.Permissive(fields)


def _config_type(annotation: Any, path: tuple[str, ...]) -> Any:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _config_type(arguments[0], path)
    if origin in (Union, UnionType):
        (inner,) = (each for each in arguments if each is not NoneType)
        return dg.Noneable(_config_type(inner, path))
    if origin is Literal:
        return dg.Enum("_or_".join(arguments), [dg.EnumValue(each) for each in arguments])
    if origin is list:
        return dg.Array(_config_type(arguments[0], path))
    if origin is dict:
        return dg.Map(str, _config_type(arguments[1], path), key_label_name="name")
    if issubclass(annotation, BaseModel):
        return dg.Shape(config_schema(annotation, path=path))
    return annotation

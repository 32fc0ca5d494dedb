"""The settings as a Dagster config schema, so that the launchpad offers the same typed keys."""

from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import dagster as dg
from pydantic import BaseModel


def config_schema(
    section: type[BaseModel], defaults: BaseModel | None = None
) -> dict[str, dg.Field]:
    fields = {}
    values = defaults.model_dump() if defaults else {}
    for name, field in section.model_fields.items():
        options: dict[str, Any] = {"description": field.description}
        if isinstance(field.default, BaseModel):
            nested = getattr(defaults, name, field.default)
            fields[name] = dg.Field(config_schema(type(nested), nested), **options)
            continue
        if not field.is_required():
            options["default_value"] = values.get(
                name, field.get_default(call_default_factory=True)
            )
        fields[name] = dg.Field(_config_type(field.annotation), **options)
    return fields


def _config_type(annotation: Any) -> Any:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _config_type(arguments[0])
    if origin in (Union, UnionType):
        (inner,) = (each for each in arguments if each is not NoneType)
        return dg.Noneable(_config_type(inner))
    if origin is Literal:
        return dg.Enum("_or_".join(arguments), [dg.EnumValue(each) for each in arguments])
    if origin is list:
        return dg.Array(_config_type(arguments[0]))
    if origin is dict:
        return dg.Map(str, _config_type(arguments[1]), key_label_name="name")
    if issubclass(annotation, BaseModel):
        return dg.Shape(config_schema(annotation))
    return annotation

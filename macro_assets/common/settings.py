"""The base of every settings section, and the field types that sections share."""

import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

from macro_assets.common.errors import InputError


class Section(BaseModel):
    """Frozen and strict about keys. Give each field a description: the launchpad shows it."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def normalise_quarter(text: str) -> str:
    match = re.fullmatch(r"((?:19|20)[0-9]{2})-?Q([1-4])", text.strip().upper())
    if match is None:
        raise ValueError(f"{text!r} is not a quarter; write one like 2025Q4")
    return f"{match[1]}Q{match[2]}"


Quarter = Annotated[str, AfterValidator(normalise_quarter)]


def parse_quarter(text: str) -> str:
    """For a quarter typed outside the settings file."""
    try:
        return normalise_quarter(text)
    except ValueError as error:
        raise InputError(f"{error}.") from None

"""Every settings section shares this base class and these field types."""

import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

from macro_assets.common.errors import InputError


class Section(BaseModel):
    """A section is frozen and refuses unknown keys. The launchpad shows field descriptions."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR = "((?:19|20)[0-9]{2})"
_FIRST_SHORT_YEAR = 59
"""The National Accounts begin in 1959, so Dec-58 is 2058."""


def _year_and_month(text: str) -> tuple[int, int] | None:
    if match := re.fullmatch(rf"{_YEAR}-?q([1-4])", text):
        return int(match[1]), 3 * int(match[2])
    if match := re.fullmatch(rf"{_YEAR}-(0[1-9]|1[0-2])", text):
        return int(match[1]), int(match[2])
    if match := re.fullmatch(rf"({'|'.join(_MONTHS)})[a-z]*[- ](?:{_YEAR}|([0-9]{{2}}))", text):
        century = "19" if int(match[3] or 0) >= _FIRST_SHORT_YEAR else "20"
        return int(match[2] or century + match[3]), _MONTHS.index(match[1]) + 1
    return None


def normalise_quarter(text: str) -> str:
    """Return a quarter as 2025Q4, given that or its last month, such as 2025-12 or Dec-25."""
    found = _year_and_month(text.strip().lower())
    if found is None:
        raise ValueError(f"{text!r} is not a quarter; write one like 2025Q4, 2025-12 or Dec-25")
    year, month = found
    quarter = f"{year}Q{(month + 2) // 3}"
    if month % 3:
        raise ValueError(f"{text!r} does not end a quarter; for the one it is in, write {quarter}")
    return quarter


Quarter = Annotated[str, AfterValidator(normalise_quarter)]


def parse_quarter(text: str) -> str:
    """Normalise a quarter typed outside the settings file, or raise an InputError."""
    try:
        return normalise_quarter(text)
    except ValueError as error:
        raise InputError(f"{error}.") from None

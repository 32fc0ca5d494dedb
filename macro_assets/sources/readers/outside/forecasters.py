"""Each forecaster goes by one name, however its files spell it."""

import re
import unicodedata
from collections.abc import Iterable

from macro_assets.sources.readers.sheet import label_of

RBA, MARKET_ECONOMISTS = "rba", "market_economists"
_THE_RBA = "rba|reservebank(?:ofaustralia)?|so?mp|statementonmonetarypolicy"
_ABOUT_A_ROUND = (
    r"the|staff|central|baseline|forecasts?|[0-9]|feb(?:ruary)?|may|aug(?:ust)?|nov(?:ember)?"
)
_NAME_OF_THE_RBA = re.compile(
    f"(?:{_ABOUT_A_ROUND})*(?:{_THE_RBA})(?:{_THE_RBA}|{_ABOUT_A_ROUND})*"
)
"""Any other word, as in `RBA Watch` or `RBA upside`, makes it another view."""
_FORMALITIES = re.compile(r"^the\b|\b(?:and|pty|ltd|limited|inc|plc)\b", re.IGNORECASE)


def one_spelling(names: Iterable[str], notices: list[str]) -> dict[str, str]:
    """Map each name to the first spelling of its forecaster, with a notice if that is another."""
    first = {RBA: RBA, label_of(MARKET_ECONOMISTS): MARKET_ECONOMISTS}
    spellings = {name: first.setdefault(_identity(name), name) for name in dict.fromkeys(names)}
    notices += [
        f"Read the forecaster {name!r} as {spelling!r}."
        for name, spelling in spellings.items()
        if label_of(name) != RBA and name != spelling
    ]
    return spellings


def _identity(name: str) -> str:
    """Reduce a name to what is left without its case, accents, punctuation and company form."""
    if _NAME_OF_THE_RBA.fullmatch(label_of(name)):
        return RBA
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", name))
    return label_of(_FORMALITIES.sub("", unaccented)) or name

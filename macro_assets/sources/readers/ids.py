"""Match what people type for a series to its ID, and name what matches none."""

from collections.abc import Iterable
from difflib import get_close_matches

from macro_assets.sources.catalog import CATALOG
from macro_assets.sources.readers.columns import Wanted, wanted_id
from macro_assets.sources.readers.sheet import DECISIONS_ID, Sheet, id_key, shown

_ID_OF_NAME = {spec.name: spec.series_id for spec in CATALOG} | {"cash_rate_decision": DECISIONS_ID}
_BY_KEY = {id_key(name): series_id for name, series_id in _ID_OF_NAME.items()}
_IDS = [*_ID_OF_NAME.values(), *(spec.stand_in for spec in CATALOG if spec.stand_in)]
_ID_KEYS = set(map(id_key, _IDS))
_MOST_NAMED = 5
IGNORED_IDS = "ignored IDs that are not in the catalogue"


def id_of_name(spelling: str, *, is_under_series_id: bool) -> str:
    """Return the ID for a catalogue name, and any other spelling as it is.

    A plain word such as `exports` may be in anyone's table, so it needs our own heading.
    """
    is_meant = is_under_series_id or "_" in spelling
    return _BY_KEY.get(id_key(spelling), spelling) if is_meant else spelling


def notice_unknown_ids(
    sheet: Sheet, spellings: Iterable[str], wanted: Wanted, notices: list[str]
) -> None:
    """Name the IDs that are not in the catalogue, so that a mistyped one does not vanish."""
    unknown = [x for x in spellings if not (wanted_id(x, wanted) or id_key(x) in _ID_KEYS)]
    if wanted is None or not unknown:
        return
    described = [shown(each) + suggestion(each) for each in unknown[:_MOST_NAMED]]
    more = f" and {len(unknown) - _MOST_NAMED} more" if len(unknown) > _MOST_NAMED else ""
    notices.append(f"{sheet.place}: {IGNORED_IDS}: {', '.join(described)}{more}.")


def suggestion(spelling: str) -> str:
    """Return words that offer the nearest ID or names, or nothing if none is near."""
    name = "_".join(spelling.lower().split())
    if name in _ID_OF_NAME:
        near = [_ID_OF_NAME[name]]
    else:
        names = get_close_matches(name, _ID_OF_NAME, 2, 0.8)
        names += [each for each in _ID_OF_NAME if len(name) > 2 and name in each]
        near = get_close_matches(spelling.upper(), _IDS, 1, 0.85) or [
            f"{each}, {_ID_OF_NAME[each]}" for each in list(dict.fromkeys(names))[:3]
        ]
    return f" (did you mean {'; or '.join(near)}?)" if near else ""

"""Split cells that contain a list of names, such as "art; bio; law"."""

import re
from collections.abc import Collection

from .cells import has_digit, is_missing

SEPARATORS = re.compile(r"\s*[,;|\n、，；]\s*")
_NON_COMMA_SEPARATORS = re.compile(r"[;|\n、，；]")
# These also occur inside names. None stands for any whitespace.
_WEAK_SEPARATORS = "/", "+", "&", ":", " - ", None
_OPENING = tuple("[({'\"")
_WRAPPING = "[](){}'\" "


def has_separator(cells: Collection[str]) -> bool:
    return bool(SEPARATORS.search("".join(cells)))


def split_neighbors(cells: list[str], known: set[str]) -> list[list[str]]:
    """The names in each cell. A name in `known` is never split."""
    if has_separator(cells):
        return _split_at_separators(cells, known)
    return [[cell] if cell in known else _unwrap(cell.split(), known) for cell in cells]


def split_names(cells: list[str]) -> list[list[str]]:
    """The names in each cell, with the separator inferred from the cells themselves."""
    if has_separator(cells):
        return _split_at_separators(cells, set())
    text = "".join(cell for cell in cells if not is_missing(cell))
    for separator in _WEAK_SEPARATORS:
        if (separator or " ") not in text:
            continue
        lists = [
            [x] if x and is_missing(x) else _unwrap(x.split(separator), set()) for x in cells
        ]
        are_codes = {has_digit(x) for names in lists for x in names if not is_missing(x)}
        if separator is None and len(are_codes) > 1:  # such as "MA 101"
            break
        if has_varying_order(lists) or (separator is None and all(are_codes)):
            return lists
    return [_unwrap([cell], set()) for cell in cells]


def has_varying_order(lists: list[list[str]]) -> bool:
    """Whether some name is first in one list and later in another, unlike "Last, First"."""
    leading = {names[0] for names in lists if names}
    return any(not leading.isdisjoint(names[1:]) for names in lists)


def _split_at_separators(cells: list[str], known: set[str]) -> list[list[str]]:
    """Split the cells. If another separator is in use, commas split only known names."""
    if not _NON_COMMA_SEPARATORS.search("".join(cells)):
        return [[cell] if cell in known else _unwrap(cell.split(","), known) for cell in cells]
    lists = [_unwrap(_NON_COMMA_SEPARATORS.split(cell), known) for cell in cells]
    if not any("," in cell for cell in cells):
        return lists
    standalone = known.union(*lists)

    def split_at_commas(name: str) -> list[str]:
        pieces = SEPARATORS.split(name) if "," in name else [name]
        return pieces if standalone.issuperset(pieces) else [name]

    return [[part for name in names for part in split_at_commas(name)] for names in lists]


def _unwrap(pieces: list[str], known: set[str]) -> list[str]:
    """The names without the brackets and quotes of a printed Python list."""
    names = list(map(str.strip, pieces))
    if names and names[0].startswith(_OPENING):
        names = [name if name in known else name.strip(_WRAPPING) for name in names]
    return list(filter(None, names))

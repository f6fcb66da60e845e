"""Several names in one cell."""

import re
from collections.abc import Collection

from .cells import has_digit, is_missing

SEPARATORS = re.compile(r"\s*[,;|\n、，；]\s*")
_NOT_COMMAS = re.compile(r"[;|\n、，；]")
_WEAK = "/", "+", "&", ":", " - ", None  # these are also found inside names. None is any blanks
_OPENING = tuple("[({'\"")
_WRAPPING = "[](){}'\" "


def are_separated(cells: Collection[str]) -> bool:
    return bool(SEPARATORS.search("".join(cells)))


def neighbors_in(cells: list[str], known: set[str]) -> list[list[str]]:
    """The names in each cell. One that is `known` stays whole, whatever it holds."""
    if are_separated(cells):
        return _separated(cells, known)
    return [[cell] if cell in known else _bare(cell.split(), known) for cell in cells]


def names_in(cells: list[str]) -> list[list[str]]:
    """The names in each cell, where only the cells themselves can tell what parts them."""
    if are_separated(cells):
        return _separated(cells, set())
    text = "".join(cell for cell in cells if not is_missing(cell))
    for mark in (mark for mark in _WEAK if (mark or " ") in text):
        lists = [[x] if x and is_missing(x) else _bare(x.split(mark), set()) for x in cells]
        are_codes = {
            has_digit(name) for names in lists for name in names if not is_missing(name)
        }
        if mark is None and len(are_codes) > 1:  # such as "MA 101"
            break
        if are_mixed(lists) or (mark is None and all(are_codes)):
            return lists
    return [_bare([cell], set()) for cell in cells]


def are_mixed(lists: list[list[str]]) -> bool:
    """Whether a name leads one list and follows in another, as in "Last, First" it does not."""
    leaders = {names[0] for names in lists if names}
    return any(not leaders.isdisjoint(names[1:]) for names in lists)


def _separated(cells: list[str], known: set[str]) -> list[list[str]]:
    """Beside another separator, a comma parts only names that are also found on their own."""
    if not _NOT_COMMAS.search("".join(cells)):
        return [[cell] if cell in known else _bare(cell.split(","), known) for cell in cells]
    lists = [_bare(_NOT_COMMAS.split(cell), known) for cell in cells]
    if not any("," in cell for cell in cells):
        return lists
    alone = known.union(*lists)

    def parts(name: str) -> list[str]:
        pieces = SEPARATORS.split(name) if "," in name else [name]
        return pieces if alone.issuperset(pieces) else [name]

    return [[part for name in names for part in parts(name)] for names in lists]


def _bare(pieces: list[str], known: set[str]) -> list[str]:
    """Less the brackets and quotes in which Python prints a list."""
    names = list(map(str.strip, pieces))
    if names and names[0].startswith(_OPENING):
        names = [name if name in known else name.strip(_WRAPPING) for name in names]
    return list(filter(None, names))

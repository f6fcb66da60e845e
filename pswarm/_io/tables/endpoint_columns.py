"""Which two columns of an edge list hold the ends of its edges.

The two ends of edges have many names in common. A row number, a weight, or an id beside its
own name has few in common with either.
"""

from itertools import combinations

from ..options import AmbiguousFormatError
from . import column_names
from .cells import WIDEST, Table

Pair = tuple[int, int]


def usual_columns(table: Table) -> Pair:
    """A pair such as Source and Target, or else the first two that are not a weight or so."""
    kept = [
        k
        for k, title in enumerate(table.titles)
        if not (column_names.is_row_number(title) or column_names.is_measure(title))
    ]
    return column_names.ends(table.titles) or ((kept[0], kept[1]) if len(kept) > 1 else (0, 1))


def find_ends(table: Table) -> Pair:
    """Raises `AmbiguousFormatError` if several pairs of columns could be the ends."""
    usual = usual_columns(table)
    if column_names.ends(table.titles) or table.width < 3:
        return usual
    columns = [
        k
        for k in range(min(table.width, WIDEST))
        if not column_names.is_measure(table.title(k))
    ]
    for j in column_names.neighbor_columns(table.titles):
        if owners := [k for k in columns if k < j and _shared(table, k, j)]:
            named = [k for k in owners if not _counts_rows(table, k)] or owners
            return max(named, key=lambda k: _shared(table, k, j)), j

    is_numbered = any(_counts_rows(table, k) for k in usual)
    is_apart = _shared(table, *usual) == 0
    if not (is_numbered or is_apart):
        return usual
    columns = [k for k in columns if k not in table.marked]
    are_twins = is_apart and table.are_twins(*usual)  # an id, and its name
    columns = [
        k for k in columns if len(table.tallies[k]) > 1 and (k or not _counts_rows(table, 0))
    ]
    rivals = [
        pair
        for pair in combinations(columns, 2)
        if pair != usual
        and (usual[1] in pair or (are_twins and usual[0] in pair))
        and _shared(table, *pair) >= 0.5
    ]
    if not rivals:
        return usual
    is_hopeless = is_apart and (is_numbered or are_twins)
    if is_hopeless and all(all(map(table.are_twins, rivals[0], other)) for other in rivals):
        return rivals[0]
    choices = [table.as_choice(pair) for pair in [*rivals[:4], usual]]
    if len(rivals) > 1 or table.width > 3:
        choices.insert(0, {"format": "enrollments"})
    raise AmbiguousFormatError(
        f"{table.top} has several columns that could be an edge's ends", *choices
    )


def _counts_rows(table: Table, k: int) -> bool:
    """Whether the column is 0, 1, 2, ... or 1, 2, 3, ..."""
    cells = table.column(k)
    if len(cells) < 3 or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(i) for i, cell in enumerate(cells, int(cells[0])))


def _shared(table: Table, i: int, j: int) -> float:
    """The share of the shorter column's names that the other has too."""
    one, other = table.tallies[i], table.tallies[j]
    if not one or not other or table.column(i) == table.column(j):
        return 0
    return len(one.keys() & other.keys()) / min(len(one), len(other))

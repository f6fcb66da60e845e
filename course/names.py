"""When two spellings of a name, or of an id, are the same."""

import re
import unicodedata
from collections.abc import Iterable


def plain_id(text: str) -> str:
    """A spreadsheet may save 0101 as 101, or as 101.0."""
    number = re.fullmatch(r"0*([0-9]+)([.,]0+)?", text.strip())
    return number[1] if number else text.strip().casefold()


def letters(name: str) -> str:
    """What is left of a name in a file's name: no case, accents, spaces or punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", name).casefold() if c.isalnum())


def is_same_name(one: str, other: str) -> bool:
    """The family name may come first or last, so "Kim Lee" is "Lee, Kim" and "leekim"."""
    return letters(one) in _orders(other) or letters(other) in _orders(one)


def count_different(names: Iterable[str], assignments: Iterable[str]) -> int:
    """How many names of files there are, apart from what any student's copy might be called."""
    usual = "|".join([*assignments, r"Untitled|Copy( of)?\s*\d*|\(\d+\)|\.ipynb|\.zip"])
    return len({letters(re.sub(usual, "", name)) for name in names} - {""})


def _orders(name: str) -> set[str]:
    words = [letters(word) for word in re.split(r"[\s,_]+", name)]
    return {"".join(words[i:] + words[:i]) for i in range(len(words))} - {""}

"""When two spellings of a name, or of an id, are the same."""

import re
import unicodedata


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


def _orders(name: str) -> set[str]:
    words = [letters(word) for word in re.split(r"[\s,_]+", name)]
    return {"".join(words[i:] + words[:i]) for i in range(len(words))} - {""}

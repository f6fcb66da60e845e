"""PACE: like DIMACS, but the first line is such as "p tw N M", and edges have no "e"."""

import re

from ..parsed import DELIMITERS_TO_SPACES, ParsedGraph
from . import dimacs


def read(text: str, notes: list[str]) -> ParsedGraph:
    text = text.translate(DELIMITERS_TO_SPACES)
    if not (problem := re.search(r"(?mi)^ *p +[a-z]+ .*", text)):
        raise ValueError("there is no PACE line such as 'p tw N M'")
    if len(problem[0].split()) != 4 or problem[0].split()[1].lower() in ("hs", "cnf"):
        raise ValueError(f"{problem[0]!r:.60} is not a graph's line, such as 'p tw N M'")
    text = re.sub(r"(?mi)^ *p +[a-z]+", "p edge", text)
    parsed = dimacs.read_text(re.sub(r"(?m)^ *(?=\d)", "e ", text), notes)
    return parsed._replace(how="PACE")

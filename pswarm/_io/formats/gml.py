"""GML. Only the nodes' ids and labels and the edges' ends are looked at.

NetworkX's reader refuses a whole file over one odd attribute, so this one is our own.
"""

import re
from collections.abc import Iterator

from networkx.readwrite.gml import unescape

from ..parsed import ParsedGraph, check_size, named

_TOKEN = re.compile(
    r'(^[ \t]*)?(?:#.*|("(?:\\"(?![ \t]*(?:$|\]))|[^"])*"|[][]|[^][\s]+))', re.M
)
_WANTED = "id", "label", "source", "target"


def read(text: str, notes: list[str]) -> ParsedGraph:
    labels: dict[str, str | None] = {}
    edges = []
    for kind, fields in _blocks(text):
        for needed in ("id",) if kind == "node" else ("source", "target"):
            if needed not in fields:
                raise ValueError(f"the GML {kind} with {fields!r:.80} has no {needed}")
        if kind == "edge":
            edges.append((fields["source"], fields["target"]))
        elif fields["id"] in labels:
            raise ValueError(f"two GML nodes have the id {fields['id']:.30}")
        else:
            labels[fields["id"]] = fields.get("label")
    check_size(len(labels), len(edges))
    for end in (end for edge in edges for end in edge if end not in labels):
        raise ValueError(f"a GML edge ends at {end:.30}, which is the id of no node")
    names = {v: label for v, label in labels.items() if label is not None}
    if len(set(names.values())) < len(labels):
        if names:
            notes.append("some labels are missing or repeated, so vertices are named by id")
        names = {v: v for v in labels}
    return named(names.values(), ((names[u], names[v]) for u, v in edges), "GML")


def _blocks(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Each "node" and "edge" of the graph, with those of its fields that are wanted."""
    path: list[str | None] = []  # the keys of the open brackets
    fields: dict[str, str] = {}
    key = None
    graphs = 0
    for found in _TOKEN.finditer(text):
        token = found[2]
        is_inside = path in (["graph", "node"], ["graph", "edge"])
        # A value of several bare words must not swallow the key that follows it.
        is_key = token in ("node", "edge", *_WANTED) and key not in _WANTED
        if token == "[":
            graphs += key == "graph" and not path
            path.append(key)
            key = None
        elif token == "]":
            if not path:
                raise ValueError("a GML bracket closes that was never opened")
            if is_inside:
                yield str(path[-1]), fields
                fields = {}
            path.pop()
            key = None
        elif token and (
            key is None or is_key and (found[1] is not None or _is_followed(text, found))
        ):
            key = token
        elif token:
            if is_inside and key in _WANTED:
                fields.setdefault(key, _value(token))
            key = None
    if path:
        raise ValueError("a GML bracket is never closed. Is the file cut short?")
    if graphs != 1:
        raise ValueError("it holds several graphs" if graphs else "it holds no GML graph")


def _is_followed(text: str, found: re.Match[str]) -> bool:
    """Whether a number, a string or a bracket comes next, as after a key."""
    return bool(re.match(r'[ \t]*[-\d"[]', text[found.end() : found.end() + 40]))


def _value(token: str) -> str:
    if token.startswith('"'):
        return unescape(
            " ".join(line.strip() for line in token[1:-1].split("\n"))
            if "\n" in token
            else token[1:-1]
        )
    return str(int(token)) if re.fullmatch(r"[-+]?[0-9]{1,99}", token) else token

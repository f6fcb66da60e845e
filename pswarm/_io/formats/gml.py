"""GML. Only node ids, node labels and edge endpoints are read.

We do not use NetworkX's reader, because it rejects a file over one malformed attribute.
"""

import re
from collections.abc import Iterator

from networkx.readwrite.gml import unescape

from ..parsed import ParsedGraph, check_size, from_names

_TOKEN = re.compile(
    r'(^[ \t]*)?(?:#.*|("(?:\\"(?![ \t]*(?:$|\]))|[^"])*"|[][]|[^][\s]+))', re.M
)
_USED_KEYS = "id", "label", "source", "target"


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
        raise ValueError(f"a GML edge refers to the unknown node id {end:.30}")
    names = {v: label for v, label in labels.items() if label is not None}
    if len(set(names.values())) < len(labels):
        if names:
            notes.append("some labels are missing or repeated, so vertices are named by id")
        names = {v: v for v in labels}
    return from_names(names.values(), ((names[u], names[v]) for u, v in edges), "GML")


def _blocks(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield each "node" and "edge" block of the graph, with the fields that we use."""
    path: list[str | None] = []  # the keys of the open brackets
    fields: dict[str, str] = {}
    key = None
    graphs = 0
    for found in _TOKEN.finditer(text):
        token = found[2]
        is_inside = path in (["graph", "node"], ["graph", "edge"])
        # A value of several bare words must not swallow the key that follows it.
        is_key = token in ("node", "edge", *_USED_KEYS) and key not in _USED_KEYS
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
        elif token and (key is None or (is_key and _is_in_key_position(text, found))):
            key = token
        elif token:
            if is_inside and key in _USED_KEYS:
                fields.setdefault(key, _value(token))
            key = None
    if path:
        raise ValueError("a GML bracket is never closed. Is the file truncated?")
    if graphs != 1:
        raise ValueError("it holds several graphs" if graphs else "it holds no GML graph")


def _is_in_key_position(text: str, token: re.Match[str]) -> bool:
    """Whether the token starts a line, or is followed by a number, a string or a bracket."""
    following = text[token.end() : token.end() + 40]
    return token[1] is not None or bool(re.match(r'[ \t]*[-\d"[]', following))


def _value(token: str) -> str:
    if not token.startswith('"'):
        return str(int(token)) if re.fullmatch(r"[-+]?[0-9]{1,99}", token) else token
    lines = token[1:-1].split("\n")
    return unescape(" ".join(map(str.strip, lines)) if len(lines) > 1 else lines[0])

"""JSON: NetworkX's node-link data, or an object of neighbor lists."""

import json
import re
from collections import Counter
from typing import Any

from ..._utils.adjacency_dict import neighbors_of
from ..parsed import ParsedGraph, check_size, from_names
from ..tables.cells import is_missing

_UNSUPPORTED = (
    "this JSON has an unsupported shape: it is neither node-link data nor neighbor lists"
)


def matches(text: str, is_expected: bool) -> bool:
    """Whether to read the text as JSON. A list of equal-length lists is read as a table."""
    if not is_expected and not text.lstrip().startswith("["):
        return False
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        return is_expected and bool(re.match(r"\s*(\[\s*)?\{", text))
    if not (isinstance(data, list) and all(isinstance(row, list) for row in data)):
        return is_expected or len(data) > 2 or any(isinstance(row, dict) for row in data)
    return len(set(map(len, data))) > 1


def read(text: str, notes: list[str]) -> ParsedGraph:
    try:
        data = json.loads(text, object_pairs_hook=_reject_duplicate_keys)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"cannot read it as JSON: {error}") from None
    if not isinstance(data, dict):
        raise ValueError(_UNSUPPORTED)
    links = [data[key] for key in ("links", "edges") if isinstance(data.get(key), list)]
    if isinstance(data.get("nodes"), list) and links:
        if not any(isinstance(link, str) for link in links[0]):
            return _node_link(data["nodes"], sum(links, []))
    return _neighbor_lists(data, notes)


def _reject_duplicate_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"a JSON object has the key {key!r:.30} twice")
    return found


def _name(value: Any) -> str:
    if type(value) not in (str, int, float) or value == "":
        raise ValueError(f"{json.dumps(value):.40} is not a valid vertex name in JSON")
    return str(value)


def _id(value: Any) -> str:
    """NetworkX writes a tuple as a list."""
    return str(tuple(value)) if isinstance(value, list) else _name(value)


def _node_link(nodes: list[Any], links: list[Any]) -> ParsedGraph:
    check_size(len(nodes), len(links))
    ids = (
        node.get("id", k) if isinstance(node, dict) else node for k, node in enumerate(nodes)
    )
    names = dict.fromkeys(map(_id, ids))
    if len(names) < len(nodes):
        raise ValueError("two JSON nodes have the same id")
    edges = []
    for link in links:
        ends = [link.get("source"), link.get("target")] if isinstance(link, dict) else link
        if not isinstance(ends, list) or len(ends) != 2 or None in ends:
            raise ValueError(f"the link {json.dumps(link):.60} has no source and target")
        u, v = map(_id, ends)
        if u not in names or v not in names:
            raise ValueError(f"the link {json.dumps(link):.60} refers to an unknown node id")
        edges.append((u, v))
    return from_names(names, edges, "JSON node-link data")


def _neighbor_lists(data: dict[str, Any], notes: list[str]) -> ParsedGraph:
    try:
        edges = [(u, _name(v)) for u, names in neighbors_of(data).items() for v in names]
    except TypeError as error:
        raise ValueError(f"{_UNSUPPORTED} ({error})") from None
    check_size(0, len(edges))
    listed = dict.fromkeys(v for _, v in edges)
    for name in filter(is_missing, listed.keys() - data.keys()):
        notes.append(f"{name!r} is read as a vertex. If it means no neighbors, write []")
    if data.keys().isdisjoint(listed):
        if listed and any(isinstance(neighbors, dict) for neighbors in data.values()):
            raise ValueError(_UNSUPPORTED)  # records, whose keys are not vertices
        notes.append("no neighbor has a list of its own, so these may not be neighbor lists")
    return from_names([*map(_name, data), *listed], edges, "JSON neighbor lists")

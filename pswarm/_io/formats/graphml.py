"""GraphML. Only the nodes' ids and the edges' ends are looked at."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from ..parsed import ParsedGraph, check_size, named

_DATA = re.compile(r"<(data|default|desc)\b[^<>]*(?<!/)>(?:(?!<data\b).)*?</\1>", re.S)


def read(text: str, notes: list[str]) -> ParsedGraph:
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which can expand without limit")
    graphs = [child for child in _parse(text.strip()) if _kind(child) == "graph"]
    if len(graphs) != 1:
        raise ValueError("it holds several graphs" if graphs else "it holds no GraphML graph")
    names = []
    edges = []
    for element in _members(graphs[0]):
        if _kind(element) == "node":
            names.append(_attribute(element, "id"))
        elif _kind(element) == "edge":
            edges.append((_attribute(element, "source"), _attribute(element, "target")))
        elif _kind(element) == "hyperedge":
            raise ValueError("it has a hyperedge, which is no edge of a graph")
    check_size(0, len(edges))
    return named([*names, *(name for edge in edges for name in edge)], edges, "GraphML")


def _parse(text: str) -> ElementTree.Element:
    """If the XML is damaged, try again without the attributes, where the damage may lie."""
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        try:
            return ElementTree.fromstring(_DATA.sub("", text))
        except ElementTree.ParseError:
            raise ValueError(f"cannot read it as GraphML: {error}") from None


def _kind(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _members(graph: ElementTree.Element) -> Iterator[ElementTree.Element]:
    """The graph's nodes and edges, and those of yEd's groups within it."""
    graphs = [graph]
    for each in graphs:
        for element in each:
            yield element
            inner = [child for child in element if _kind(child) == "graph"]
            if inner and _kind(element) == "node":
                if element.get("yfiles.foldertype") != "group":
                    raise ValueError("it holds several graphs, or nested ones")
                graphs += inner


def _attribute(element: ElementTree.Element, name: str) -> str:
    if value := element.get(name):
        return value
    raise ValueError(f"the {_kind(element)} with {element.attrib!r:.80} has no {name}")

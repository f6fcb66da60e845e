"""GraphML. Only node ids and edge endpoints are read."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from ..parsed import ParsedGraph, check_size, from_names

_DATA_ELEMENT = re.compile(r"<(data|default|desc)\b[^<>]*(?<!/)>(?:(?!<data\b).)*?</\1>", re.S)


def read(text: str, notes: list[str]) -> ParsedGraph:
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which can expand without limit")
    graphs = [child for child in _parse(text.strip()) if _tag(child) == "graph"]
    if len(graphs) != 1:
        raise ValueError("it holds several graphs" if graphs else "it holds no GraphML graph")
    names = []
    edges = []
    for element in _graph_elements(graphs[0]):
        if _tag(element) == "node":
            names.append(_attribute(element, "id"))
        elif _tag(element) == "edge":
            edges.append((_attribute(element, "source"), _attribute(element, "target")))
        elif _tag(element) == "hyperedge":
            raise ValueError("it has a hyperedge, which is not supported")
    check_size(0, len(edges))
    return from_names([*names, *(name for edge in edges for name in edge)], edges, "GraphML")


def _parse(text: str) -> ElementTree.Element:
    """Parse the XML. If it is malformed, retry without the data elements, which we ignore."""
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        try:
            return ElementTree.fromstring(_DATA_ELEMENT.sub("", text))
        except ElementTree.ParseError:
            raise ValueError(f"cannot read it as GraphML: {error}") from None


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _graph_elements(graph: ElementTree.Element) -> Iterator[ElementTree.Element]:
    """The graph's nodes and edges, and those of yEd's groups within it."""
    graphs = [graph]
    for each in graphs:
        for element in each:
            yield element
            inner = [child for child in element if _tag(child) == "graph"]
            if inner and _tag(element) == "node":
                if element.get("yfiles.foldertype") != "group":
                    raise ValueError("it holds several graphs, or nested ones")
                graphs += inner


def _attribute(element: ElementTree.Element, name: str) -> str:
    if value := element.get(name):
        return value
    raise ValueError(f"the {_tag(element)} with {element.attrib!r:.80} has no {name}")

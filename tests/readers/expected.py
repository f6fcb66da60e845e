"""Helpers that check a graph, run the command, and follow an error's suggestions."""

import ast
import contextlib
import io
import re
import shlex
import warnings

import networkx as nx

import pswarm
from pswarm._color import cli

SUGGESTION = re.compile(
    r"(?:\. Pass|; or) ((?:--|\w+=).*?) for ([\d,]+) vert\w+ and ([\d,]+) edge"
)


def assert_graph_equals(graph, edges, isolated=()):
    assert type(graph) is nx.Graph
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, edges))
    assert set(graph) == {v for edge in edges for v in edge} | set(isolated)


def run(path, *flags):
    """Run `pswarm color`, and return its exit status, stdout and stderr."""
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        status = cli.main(["color", str(path), "--time-limit=0", *flags])
    return status, out.getvalue(), err.getvalue()


def suggestions(message):
    """Each suggestion in a message, as (options, vertex count, edge count)."""
    found = SUGGESTION.findall(message)
    assert len(found) >= message.count(". Pass ")
    return [(words, *(int(x.replace(",", "")) for x in size)) for words, *size in found]


def parse_keywords(words):
    call = ast.parse(f"f({words})", mode="eval").body
    return {k.arg: ast.literal_eval(k.value) for k in call.keywords}


def follow_suggestions(message, path, with_command=False):
    """Read the file with each suggestion, and check that the graph has the stated size."""
    found = []
    for words, n, m in suggestions(message):
        with warnings.catch_warnings(action="ignore"):
            found.append(pswarm.read_graph(path, **parse_keywords(words)))
        assert (len(found[-1]), found[-1].size()) == (n, m)
    if with_command:
        as_flags = suggestions(run(path)[2])
        assert [size for _, *size in as_flags] == [size for _, *size in suggestions(message)]
        for flags, n, m in as_flags:
            assert run(path, *shlex.split(flags))[1].startswith(f"vertices: {n}\nedges: {m}\n")
    return found

import ast
import contextlib
import io
import re
import shlex
import warnings

import networkx as nx

import pswarm
from pswarm._color import cli

OFFER = re.compile(r"(?:\. Pass|; or) ((?:--|\w+=).*?) for ([\d,]+) vert\w+ and ([\d,]+) edge")


def assert_is(graph, edges, alone=()):
    assert type(graph) is nx.Graph
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, edges))
    assert set(graph) == {v for edge in edges for v in edge} | set(alone)


def run(path, *flags):
    """The command's status, output and errors."""
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        status = cli.main(["color", str(path), "--time-limit=0", *flags])
    return status, out.getvalue(), err.getvalue()


def offers(message):
    """Each suggestion's options as they are spelled, and the size of graph that it promises."""
    found = OFFER.findall(message)
    assert len(found) >= message.count(". Pass ")
    return [(words, *(int(x.replace(",", "")) for x in size)) for words, *size in found]


def keywords(words):
    call = ast.parse(f"f({words})", mode="eval").body
    return {k.arg: ast.literal_eval(k.value) for k in call.keywords}


def follow(message, path, with_command=False):
    """The graph that each suggestion gives, which must be as large as it says."""
    found = []
    for words, n, m in offers(message):
        with warnings.catch_warnings(action="ignore"):
            found.append(pswarm.read_graph(path, **keywords(words)))
        assert (len(found[-1]), found[-1].size()) == (n, m)
    if with_command:
        as_flags = offers(run(path)[2])
        assert [size for _, *size in as_flags] == [size for _, *size in offers(message)]
        for flags, n, m in as_flags:
            assert run(path, *shlex.split(flags))[1].startswith(f"vertices: {n}\nedges: {m}\n")
    return found

import ast
import contextlib
import io
import re
import shlex
import warnings

import networkx as nx

import pswarm
from pswarm._color import command

KEYWORD = r"(?:format|header|columns|delimiter|encoding|sheet)="
OFFER = re.compile(
    rf"(?:\. Pass|; or) ({KEYWORD}.*?) \((--.*?)\) for .*?gives (\d+) \w+ and (\d+) edge"
)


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
        status = command.main(["color", str(path), "--time-limit=0", *flags])
    return status, out.getvalue(), err.getvalue()


def follow(message, path, with_command=False):
    """The graph that each suggestion gives, which must be as large as it says."""
    offers = OFFER.findall(message)
    assert len(offers) == message.count(", which gives ")
    found = []
    for keywords, flags, n, m in offers:
        call = ast.parse(f"f({keywords})", mode="eval").body
        with warnings.catch_warnings(action="ignore"):
            graph = pswarm.read_graph(
                path, **{k.arg: ast.literal_eval(k.value) for k in call.keywords}
            )
        assert (len(graph), graph.size()) == (int(n), int(m))
        if with_command:
            assert run(path, *shlex.split(flags))[1].startswith(f"vertices: {n}\nedges: {m}\n")
        found.append(graph)
    return found

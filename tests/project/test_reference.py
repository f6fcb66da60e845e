"""Every public name is documented, and its example runs."""

import doctest
import inspect
import re
import tomllib
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import pswarm

ROOT = Path(__file__).resolve().parents[2]


def run_examples(text, name):
    names = {"pswarm": pswarm, "nx": nx, "np": np, "__name__": "__main__"}
    examples = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    outcome = doctest.DocTestRunner(verbose=False).run(examples)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("name", pswarm.__all__)
def test_a_docstring_lists_every_parameter_and_its_example_runs(name):
    public = getattr(pswarm, name)
    text = inspect.getdoc(public)
    section = re.search(r"Parameters\n-+\n(.*?)\n\n", text, re.S)[1]
    heads = [line.partition(" : ")[0] for line in section.splitlines() if line[0] != " "]
    assert sorted(", ".join(heads).split(", ")) == sorted(inspect.signature(public).parameters)
    assert inspect.isclass(public) or "\nReturns\n" in text
    run_examples(text, name)


def test_the_api_page_lists_every_name_and_its_example_runs():
    page = (ROOT / "book/reference/api.md").read_text("utf-8")
    assert set(re.findall(r"auto(?:function|class):: pswarm\.(\w+)", page)) == {*pswarm.__all__}
    run_examples(page, "api.md")


def test_there_is_one_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert pswarm.__version__ == project["version"]
    assert f"\nversion: {pswarm.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_recipe_for_building_a_graph_runs():
    page = (ROOT / "book/reference/file-formats.md").read_text("utf-8")
    run_examples(page, "file-formats.md")

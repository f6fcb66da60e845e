"""A Sphinx extension: a page loads MathJax, which is over a megabyte, only if it has math.

Sphinx's own rule adds it to a page that merely lists pages with math, as the front page does,
and misses math in a cell's HTML output. So every page gets it, and we take it away again.
"""

import re
from typing import Any

# The classes that MathJax is told to typeset.
_MATH = re.compile(
    r"""class=["'](?:[\w-]+ )*(math|output_area|mathjax_process|tex2jax_process)[ "']"""
)
_AFTER_SPHINX = 900  # its own handlers have priority 500


def _is_mathjax(script: Any) -> bool:
    is_config = script.attributes.get("body", "").startswith("window.MathJax")
    return is_config or str(script.filename).startswith("_static/mathjax/")


def drop_unused(app: Any, page: str, template: str, context: dict, doctree: Any) -> None:
    if not _MATH.search(context.get("body", "")):
        scripts = context["script_files"]
        scripts[:] = [script for script in scripts if not _is_mathjax(script)]


def setup(app: Any) -> dict[str, Any]:
    app.set_html_assets_policy("always")
    app.connect("html-page-context", drop_unused, priority=_AFTER_SPHINX)
    return {"parallel_read_safe": True}

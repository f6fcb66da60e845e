"""A student's Markdown and TeX as HTML that needs no script. Any HTML of theirs stays text."""

import html
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

_LAYOUT = {
    "accent",
    "columnalign",
    "display",
    "linethickness",
    "mathvariant",
    "stretchy",
    "width",
}


def _math(tex: str, options: dict[str, Any] | None = None) -> str:
    """We write the MathML out ourselves, since the converter does not escape what it copies."""
    is_display = options is None or options["display_mode"]
    known = tex.replace("{aligned}", "{align*}")  # the converter lacks the first
    try:
        math = convert_to_element(known, display="block" if is_display else "inline")
        for element in math.iter():
            element.text = html.unescape(element.text or "")
            element.attrib = {
                name: element.attrib[name] for name in _LAYOUT & {*element.attrib}
            }
        return ElementTree.tostring(math, "unicode", short_empty_elements=False)
    except Exception:  # it has many ways to say that this is not TeX
        return f"<code>{html.escape(tex)}</code>"


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
_MARKDOWN.disable(["autolink", "image", "link", "reference"])
_MARKDOWN.use(dollarmath_plugin, renderer=_math, double_inline=True, allow_labels=False)
_MARKDOWN.use(amsmath_plugin, renderer=_math)


def rendered(text: str) -> str:
    return f'<div class="prose">{_MARKDOWN.render(text)}</div>'

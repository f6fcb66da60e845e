"""Renders a figure as self-contained HTML, with its data, style and script inline."""

import json
import posixpath
import re
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

_WEB = files("pswarm.players") / "web"
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "(.+)\.js";$', re.M)
_EXPORT = re.compile(r"^export (?=\w+ (\w+))", re.M)
_COMMENT = re.compile(r"/\*.*?\*/|^ *//[^\n]*", re.M | re.S)


def _minified(file: str) -> str:
    """A file of web/, without its comments and indentation."""
    text = _COMMENT.sub("", (_WEB / file).read_text("utf-8"))
    return "\n".join(line.strip() for line in text.splitlines() if line.strip())


def script(*names: str) -> str:
    """Bundle modules and their imports as one expression that maps each name to its exports.

    Bundling is needed because a notebook output or a file:// page cannot import modules.
    """
    modules: dict[str, str] = {}

    def add(name: str) -> None:
        def link(found: re.Match[str]) -> str:
            other = posixpath.normpath(f"{name}/../{found[2]}")
            add(other)
            return f'const {found[1]} = modules["{other}"];'

        if name not in modules:
            source = _IMPORT.sub(link, _minified(f"{name}.js"))
            exports = ", ".join(_EXPORT.findall(source))
            body = f"{_EXPORT.sub('', source)}\nreturn {{ {exports} }};"
            modules[name] = f'modules["{name}"] = (() => {{\n{body}\n}})();\n'

    for name in names:
        add(name)
    whole = "".join(modules.values())
    return f'(() => {{\n"use strict";\nconst modules = {{}};\n{whole}return modules;\n}})()'


@dataclass(frozen=True, repr=False)
class Player:
    module: str  # the JavaScript module in web/ that draws it
    description: str
    data: dict[str, Any]
    is_live: bool = False  # whether a search runs in the page

    def __repr__(self) -> str:
        return f"<player: {self.description}>"

    def _repr_html_(self) -> str:
        """The script builds the controls, so only a note shows where scripts are blocked."""
        classes = "pswarm-player mathjax_ignore tex2jax_ignore"
        css = _minified("player.css")
        if self.is_live:
            classes += " pswarm-live"
            css += _minified("live.css")
        kind = posixpath.basename(self.module)
        data = json.dumps(self.data, separators=(",", ":")).replace("<", r"\u003c")
        return (
            f'<div class="{classes}" data-kind="{kind}" role="group" '
            f'aria-label="{self.description}">'
            f"<p><em>Run this cell to play with {self.description}.</em></p>"
            f'<script type="application/json">{data}</script></div>'
            f"<style>{css}</style><script>{script(self.module)};</script>"
        )

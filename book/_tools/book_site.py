"""A Sphinx extension: keeps widgets off the site, and guards book/data."""

from pathlib import Path
from typing import Any


def data_files(book: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in book.glob("data/*") if path.is_file()}


def data_complaint(book: Path, before: dict[str, bytes]) -> str | None:
    """What to say if book/data is no longer as `data_files` found it."""
    now = data_files(book)
    changed = sorted(name for name in {*before, *now} if before.get(name) != now.get(name))
    if not changed:
        return None
    return (
        f"running the chapters changed {', '.join(changed)} in book/data, so the stored trials "
        "were stale or missing: run `make experiments` and commit the result"
    )


def drop_widgets(app: Any, env: Any) -> None:
    """The only scripts that a notebook asks myst-nb for are its widgets' state and code."""
    for page in env.nb_metadata.values():
        page.pop("js_files", None)


def setup(app: Any) -> dict[str, Any]:
    from sphinx.util import logging

    book = Path(app.srcdir)
    before = data_files(book)

    def guard_data(app: Any, env: Any) -> None:
        if complaint := data_complaint(book, before):
            logging.getLogger(__name__).warning(complaint)

    app.connect("env-updated", drop_widgets)
    app.connect("env-updated", guard_data)
    return {"parallel_read_safe": True}

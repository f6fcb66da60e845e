"""A Sphinx extension that removes widget scripts, and warns if the build changes book/data."""

from pathlib import Path
from typing import Any


def snapshot_data(book: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in book.glob("data/*") if path.is_file()}


def data_change_message(book: Path, before: dict[str, bytes]) -> str | None:
    """An error message if book/data differs from the snapshot `before`, or else None."""
    now = snapshot_data(book)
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
    before = snapshot_data(book)

    def check_data(app: Any, env: Any) -> None:
        if message := data_change_message(book, before):
            logging.getLogger(__name__).warning(message)

    app.connect("env-updated", drop_widgets)
    app.connect("env-updated", check_data)
    return {"parallel_read_safe": True}

"""A repository for students, with no solutions and no history: `make handout TO=folder`."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from .notebooks import SOURCE
from .release import student_copy

ROOT = Path(__file__).resolve().parents[1]
# Only what is named here goes. The tests stay behind too, as they hold graded answers.
FILES = "LICENSE Makefile constraints.txt environment.yml pyproject.toml .gitignore".split()
FOLDERS = {
    "pswarm": ("*.py", "*.js", "*.css", "*.json", "py.typed"),
    "book": "*.py *.md *.yml *.bib *.css *.js *.html *.png *.csv *.txt".split(),
}
README = """\
# Coloring Graphs with a Swarm

The book, its package `pswarm`, and the assignments, which are in `book/assignments`.

```sh
make lab     # installs into .venv, and opens JupyterLab
make book    # builds the site
```

These need Python 3.11 or later and make. On GitHub or GitLab, this repository also opens in
Binder. Do not `pip install pswarm`: that name on PyPI is someone else's.
"""


def handout(target: Path) -> None:
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise ValueError(f"{target} is in use: name a new or empty folder")
    if any(target.resolve().is_relative_to(ROOT / folder) for folder in FOLDERS):
        raise ValueError(f"{target} is inside a folder that is to be copied")
    paths = [ROOT / name for name in FILES]
    paths += [ROOT / "book" / "intro.ipynb", *ROOT.glob("book/chapters/[0-9][0-9]-*.ipynb")]
    paths += ROOT.glob("book/chapters/appendix-*.ipynb")
    for folder, patterns in FOLDERS.items():
        found = (path for pattern in patterns for path in (ROOT / folder).rglob(pattern))
        paths += filter(_is_source, found)
    for path in paths:
        copy = target / path.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)
    for path in SOURCE.glob("*.ipynb"):  # afresh, in case you have worked in your own copy
        (target / "book" / "assignments" / path.name).write_text(student_copy(path), "utf-8")
    (target / "README.md").write_text(README, "utf-8")


def _is_source(path: Path) -> bool:
    parts = path.relative_to(ROOT).parts
    is_made = any(part.startswith(".") or part in ("_build", "__pycache__") for part in parts)
    return not is_made and (path.parent.name != "assignments" or path.suffix == ".md")


def commit(target: Path) -> bool:
    """Make it a repository of one commit, under the name that git already has for you."""
    steps = ["init", "-b", "main"], ["add", "."], ["commit", "-m", "Start the course"]
    try:
        for step in steps:
            subprocess.run(["git", *step], cwd=target, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    return True


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m course.handout", description=__doc__)
    parser.add_argument("folder", type=Path)
    target = parser.parse_args(arguments).folder.expanduser()
    try:
        handout(target)
    except (ValueError, OSError) as error:
        sys.exit(f"Cannot write the handout: {error}")
    if commit(target):
        print(
            f"Wrote {target}, as a repository of one commit. Push it where students can see it."
        )
    else:
        print(f"Wrote {target}. Git could not commit it: does it know your name and address?")


if __name__ == "__main__":
    main()

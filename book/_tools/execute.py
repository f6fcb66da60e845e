"""Execute chapters and save their outputs in place."""

import argparse
import os
import re
import shutil
import time
from pathlib import Path

import nbformat
from book_site import data_files
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

BOOK = Path(__file__).resolve().parents[1]
PREVIOUS = BOOK / "data" / ".previous"
# tests/nbval.cfg leaves the same two parts out of its comparison.
SCRIPT = re.compile(r"(?<=</div>)<style>.*</script>$", re.S)
LIVE_DATA = re.compile(r'(?<=</p>)<script type="application/json">\{"name":.*?</script>')


def without_scripts(html: str) -> str:
    """A figure as it is saved. Running its cell, as the site does, brings it to life."""
    if not html.startswith('<div class="pswarm-player'):
        return html
    return LIVE_DATA.sub("", SCRIPT.sub("", html))


def execute(path: Path) -> None:
    """Run a notebook in its own folder. If a cell fails, the file stays as it was."""
    notebook = nbformat.read(path, 4)
    NotebookClient(
        notebook,
        timeout=None,
        coalesce_streams=True,
        record_timing=False,
        store_widget_state=False,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        for output in cell.get("outputs", []):
            if "text/html" in output.get("data", {}):
                output.data["text/html"] = without_scripts(output.data["text/html"])
    nbformat.write(notebook, path)


def set_data_aside() -> None:
    """Empty book/data, unless an interrupted run has done so. `make bench` owns one file."""
    if PREVIOUS.exists():
        print("Carrying on from an interrupted run, so the times below are too low.")
        return
    PREVIOUS.mkdir()
    for path in BOOK.glob("data/*.csv"):
        if path.name != "benchmark.csv":
            path.rename(PREVIOUS / path.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="NOTEBOOK")
    parser.add_argument("--experiments", action="store_true", help="rebuild book/data too")
    args = parser.parse_args()
    if missing := [str(path) for path in args.paths if not path.is_file()]:
        parser.error(f"no such notebook: {', '.join(missing)}")
    os.environ["PSWARM_RUN_MISSING"] = "1"  # or a trial that is not stored is an error
    if args.experiments:
        set_data_aside()
    total = 0.0
    try:
        for path in args.paths:
            print(f"{path.stem:32}", end="", flush=True)
            before, start = data_files(BOOK), time.perf_counter()
            execute(path)
            seconds = time.perf_counter() - start
            total += seconds
            made = [name for name, data in data_files(BOOK).items() if before.get(name) != data]
            print(f"{seconds:6.0f} s", *sorted(made), flush=True)
            if made:
                execute(path)  # again, to save what a reader sees: no progress bars
    except (CellExecutionError, KeyboardInterrupt) as error:
        advice = f"\nThe old trials are in {PREVIOUS}. The same command carries on."
        raise SystemExit(f"\nStopped. {error}{advice if args.experiments else ''}") from None
    print(f"{'in all':32}{total:6.0f} s")
    if args.experiments:
        for old in PREVIOUS.iterdir():
            if not (BOOK / "data" / old.name).exists():
                print(f"No chapter asks for {old.name}, so it is gone.")
        shutil.rmtree(PREVIOUS)


if __name__ == "__main__":
    main()

"""Execute chapters and save their outputs in place."""

import argparse
import os
import re
import shutil
import time
from pathlib import Path

import nbformat
from build_checks import snapshot_data
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

BOOK = Path(__file__).resolve().parents[1]
BACKUP = BOOK / "data" / ".previous"
# tests/nbval.cfg leaves the same two parts out of its comparison.
SCRIPT = re.compile(r"(?<=</div>)<style>.*</script>$", re.S)
LIVE_DATA = re.compile(r'(?<=</p>)<script type="application/json">\{"name":.*?</script>')


def without_scripts(html: str) -> str:
    """Strip a figure's script, style and settings. Running its cell restores them."""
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


def back_up_data() -> None:
    """Move the stored trials to BACKUP, except benchmark.csv, which `make bench` writes."""
    if BACKUP.exists():
        print("Resuming an interrupted run, so the times below are too low.")
        return
    BACKUP.mkdir()
    for path in BOOK.glob("data/*.csv"):
        if path.name != "benchmark.csv":
            path.rename(BACKUP / path.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="NOTEBOOK")
    parser.add_argument("--experiments", action="store_true", help="rebuild book/data too")
    args = parser.parse_args()
    if missing := [str(path) for path in args.paths if not path.is_file()]:
        parser.error(f"no such notebook: {', '.join(missing)}")
    os.environ["PSWARM_RUN_MISSING"] = "1"  # otherwise a missing trial is an error
    if args.experiments:
        back_up_data()
    total = 0.0
    try:
        for path in args.paths:
            print(f"{path.stem:32}", end="", flush=True)
            before, start = snapshot_data(BOOK), time.perf_counter()
            execute(path)
            seconds = time.perf_counter() - start
            total += seconds
            made = [
                name for name, data in snapshot_data(BOOK).items() if before.get(name) != data
            ]
            print(f"{seconds:6.0f} s", *sorted(made), flush=True)
            if made:
                execute(path)  # again, to save what a reader sees: no progress bars
    except (CellExecutionError, KeyboardInterrupt) as error:
        advice = f"\nThe old trials are in {BACKUP}. The same command resumes the run."
        raise SystemExit(f"\nStopped. {error}{advice if args.experiments else ''}") from None
    print(f"{'total':32}{total:6.0f} s")
    if args.experiments:
        for old in BACKUP.iterdir():
            if not (BOOK / "data" / old.name).exists():
                print(f"Removed {old.name}, which no chapter uses.")
        shutil.rmtree(BACKUP)


if __name__ == "__main__":
    main()

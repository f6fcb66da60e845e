"""What a notebook's set-up cell runs, once it has found this copy of the book.

Where the book is installed, there is nothing to do. Elsewhere the package is used from this
folder, and what it needs is installed into this folder. The Python that runs the notebook is
never changed, so deleting the folder undoes everything.
"""

import importlib
import json
import os
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement  # every Jupyter kernel has `packaging`
from packaging.utils import canonicalize_name
from packaging.version import InvalidVersion, Version

ROOT = Path(__file__).resolve().parent
ADDED = ROOT / ".packages" / sys.implementation.cache_tag
# By this name run_trials tells a library from your own code.
PACKAGES = ADDED / "site-packages"


def set_up() -> None:
    is_inside = Path.cwd().resolve().is_relative_to(ROOT)
    if not (is_inside and "pswarm-book" in installed()):
        check_python()
        finish_fetching()
        use_this_copy()
        install(missing())
        print(f"Ready. The book and its stored trials are in the folder {ROOT.name}.")
    sys.path.append(str(ROOT / "book" / "chapters"))  # for `import storage`


def check_python() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036, since nothing else has checked
        raise RuntimeError("The book needs Python 3.11 or later: choose a newer kernel.")
    loaded = getattr(sys.modules.get("pswarm"), "__file__", None)
    if loaded and not Path(loaded).resolve().is_relative_to(ROOT):
        raise RuntimeError("Another pswarm is loaded: restart the kernel, and run this first.")


def finish_fetching() -> None:
    """The cell clones only the top folder. The rest, but for the solutions, comes now."""
    if not (ROOT / "book").exists():
        command = ["git", "-C", str(ROOT), "sparse-checkout", "set", "book", "pswarm"]
        run(command, "The book could not be fetched")


def use_this_copy() -> None:
    """For this kernel, and for any process that it starts."""
    if str(ROOT) not in sys.path:
        sys.path.insert(0, str(ROOT))  # first, because the pswarm on PyPI is someone else's
        sys.path.append(str(PACKAGES))
        folders = [str(ROOT), os.environ.get("PYTHONPATH"), str(PACKAGES)]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    os.environ.setdefault("NUMBA_CACHE_DIR", str(ADDED))
    PACKAGES.mkdir(parents=True, exist_ok=True)


def installed() -> dict[str, Version]:
    versions: dict[str, Version] = {}
    for package in metadata.distributions():
        try:
            versions.setdefault(canonicalize_name(package.name), Version(package.version))
        except (InvalidVersion, TypeError, AttributeError):
            continue  # a broken leftover, or one of the operating system's
    return versions


def requirements() -> list[Requirement]:
    import tomllib  # new in Python 3.11

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    lines = project["dependencies"] + extras["plot"] + extras["chapters"]
    return [Requirement(line) for line in lines if not line.startswith(project["name"])]


def missing() -> list[str]:
    """The requirements that are not installed. One that is too old is an error."""
    versions = installed()
    absent = []
    too_old = []
    for need in requirements():
        version = versions.get(canonicalize_name(need.name))
        if version is None:
            absent.append(str(need))
        elif not need.specifier.contains(version, prereleases=True):
            too_old.append(f"{need}, not {version}")
    if too_old:
        raise RuntimeError(
            f"The book needs {'; '.join(too_old)}. This cell upgrades nothing, so upgrade "
            "that yourself, or choose a kernel in a new environment."
        )
    return absent


def install(wanted: list[str]) -> None:
    """Ask pip what it would add if nothing installed may change, and add just that."""
    if not wanted:
        return
    versions = installed()
    if "pip" not in versions:
        raise RuntimeError("This Python has no pip: run `python -m ensurepip`, and try again.")
    print("Installing", ", ".join(wanted), flush=True)
    held = ADDED / "held.txt"
    held.write_text("".join(f"{name}=={version}\n" for name, version in versions.items()))
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-cache-dir", "--retries=1"]
    pip += ["--disable-pip-version-check", "--no-input"]
    failure = "The missing packages could not be installed"

    plan = ADDED / "plan.json"
    run([*pip, "--dry-run", f"--report={plan}", f"--constraint={held}", *wanted], failure)
    added = [step["metadata"] for step in json.loads(plan.read_bytes())["install"]]
    pins = [f"{package['name']}=={package['version']}" for package in added]
    run([*pip, "--no-deps", "--no-user", f"--target={PACKAGES}", *pins], failure)
    importlib.invalidate_caches()
    print("Installed", ", ".join(pins))


def run(command: list[str], failure: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        print(done.stderr[-2000:])
        raise RuntimeError(f"{failure}: check your network, and run this cell again.")


set_up()

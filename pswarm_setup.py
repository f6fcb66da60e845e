"""The script that a notebook's set-up cell runs, once it has found this copy of the book.

Where the book is installed, there is nothing to do. Elsewhere the package is used from this
folder, and missing dependencies are installed into this folder. The notebook's environment is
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
LOCAL_ENV = ROOT / ".packages" / sys.implementation.cache_tag
# run_trials recognizes library code by the folder name "site-packages".
PACKAGES = LOCAL_ENV / "site-packages"


def set_up() -> None:
    is_inside = Path.cwd().resolve().is_relative_to(ROOT)
    if not (is_inside and "pswarm-book" in installed_versions()):
        check_python()
        complete_checkout()
        add_to_path()
        install(missing_requirements())
        print(f"Ready. The book and its stored trials are in the folder {ROOT.name}.")
    sys.path.append(str(ROOT / "book" / "chapters"))  # for `import storage`


def check_python() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036, since nothing else has checked
        raise RuntimeError("The book needs Python 3.11 or later: choose a newer kernel.")
    loaded = getattr(sys.modules.get("pswarm"), "__file__", None)
    if loaded and not Path(loaded).resolve().is_relative_to(ROOT):
        raise RuntimeError("Another pswarm is loaded: restart the kernel, and run this first.")


def complete_checkout() -> None:
    """Extend the cell's sparse clone to the book and the package, but not the solutions."""
    if not (ROOT / "book").exists():
        command = ["git", "-C", str(ROOT), "sparse-checkout", "set", "book", "pswarm"]
        run(command, "The book could not be fetched")


def add_to_path() -> None:
    """Make this copy importable in this kernel and in any process that it starts."""
    if str(ROOT) not in sys.path:
        sys.path.insert(0, str(ROOT))  # first, since PyPI has an unrelated pswarm
        sys.path.append(str(PACKAGES))
        folders = [str(ROOT), os.environ.get("PYTHONPATH"), str(PACKAGES)]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    os.environ.setdefault("NUMBA_CACHE_DIR", str(LOCAL_ENV))
    PACKAGES.mkdir(parents=True, exist_ok=True)


def installed_versions() -> dict[str, Version]:
    versions: dict[str, Version] = {}
    for package in metadata.distributions():
        try:
            versions.setdefault(canonicalize_name(package.name), Version(package.version))
        except (InvalidVersion, TypeError, AttributeError):
            continue  # broken metadata, or a system package with a nonstandard version
    return versions


def requirements() -> list[Requirement]:
    import tomllib  # new in Python 3.11

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    lines = project["dependencies"] + extras["plot"] + extras["chapters"]
    return [Requirement(line) for line in lines if not line.startswith(project["name"])]


def missing_requirements() -> list[str]:
    """The requirements that are not installed. One that is too old is an error."""
    versions = installed_versions()
    absent = []
    too_old = []
    for requirement in requirements():
        version = versions.get(canonicalize_name(requirement.name))
        if version is None:
            absent.append(str(requirement))
        elif not requirement.specifier.contains(version, prereleases=True):
            too_old.append(f"{requirement}, not {version}")
    if too_old:
        raise RuntimeError(
            f"The book needs {'; '.join(too_old)}. This cell upgrades nothing, so upgrade "
            "that yourself, or choose a kernel in a new environment."
        )
    return absent


def install(wanted: list[str]) -> None:
    """Resolve with the installed versions pinned, and install only the new packages."""
    if not wanted:
        return
    versions = installed_versions()
    if "pip" not in versions:
        raise RuntimeError("This Python has no pip: run `python -m ensurepip`, and try again.")
    print("Installing", ", ".join(wanted), flush=True)
    pinned = LOCAL_ENV / "pinned.txt"
    pinned.write_text("".join(f"{name}=={version}\n" for name, version in versions.items()))
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-cache-dir", "--retries=1"]
    pip += ["--disable-pip-version-check", "--no-input"]
    failure = "The missing packages could not be installed"

    plan = LOCAL_ENV / "plan.json"
    run([*pip, "--dry-run", f"--report={plan}", f"--constraint={pinned}", *wanted], failure)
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

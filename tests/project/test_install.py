"""Install the package as a user would, in clean environments outside the checkout.

These tests need the package index, or uv's cache of it.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
UV = sys.executable, "-m", "uv"
PYTHON_VERSIONS = "3.11", "3.12", "3.13", "3.14", "3.15"  # as the README promises


def run(*command, cwd, **env):
    clean = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "NUMBA"))}
    done = subprocess.run(command, cwd=cwd, env=clean | env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(folder, *requirements, cwd):
    """Install `requirements` in a new environment in `folder`, and return its Python."""
    run(*UV, "venv", "--python", sys.executable, folder, cwd=cwd)
    run(*UV, "pip", "install", "--python", folder, *requirements, cwd=cwd)
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A new repository that contains the working tree, without the files that git ignores."""
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    folder = tmp_path_factory.mktemp("clone")
    for name in run("git", "ls-files", "-coz", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = "git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"
    for step in ["init"], ["add", "."], ["commit", "--message", "Test"]:
        run(*git, *step, cwd=folder)
    return folder


def readme_example():
    return re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]


def package_of(python):
    return next(python.parents[1].glob("**/site-packages/pswarm"))


@pytest.fixture(scope="module")
def from_wheel(clone, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*UV, "build", "--out-dir", folder, cwd=clone)  # by way of the source distribution
    (wheel,) = folder.glob("*.whl")
    return install(folder / "env", "-c", "constraints.txt", wheel, cwd=clone)


def sources(package):
    files = (path.relative_to(package) for path in package.rglob("[!.]*") if path.is_file())
    return {path for path in files if "__pycache__" not in path.parts}


def test_the_wheel_contains_the_whole_package_and_no_notebook_tools(from_wheel):
    package = package_of(from_wheel)
    assert sources(package) == sources(ROOT / "pswarm")
    assert not any((package.parent / name).exists() for name in ("IPython", "tests", "book"))


def test_the_readme_example_runs_without_a_writable_cache(from_wheel, tmp_path):
    """A file blocks the path of each cache folder, because root would ignore permissions."""
    for module in list(package_of(from_wheel).rglob("__init__.py")):
        blocked = module.parent / "__pycache__"
        shutil.rmtree(blocked, ignore_errors=True)
        blocked.touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], str(blocked))
    check = """
import networkx, pswarm
assert pswarm.hamming_pso(networkx.petersen_graph(), 3, seed=1).solved
assert pswarm._kernels.arrays.conflicts_in.stats.cache_path is None
"""
    run(from_wheel, "-c", readme_example() + check, cwd=tmp_path, **homes)
    assert list(tmp_path.iterdir()) == []


def test_the_readme_example_runs_from_a_git_url(clone, tmp_path):
    python = install(
        tmp_path / "env", "-c", "constraints.txt", f"git+{clone.as_uri()}", cwd=clone
    )
    run(python, "-c", readme_example(), cwd=tmp_path)
    assert run(python, "-m", "pswarm", "color", "--help", cwd=tmp_path).startswith("usage")


def test_an_upgrade_runs_no_stale_code_and_uninstalling_leaves_nothing(clone, tmp_path):
    """This uses pip rather than uv, because pip leaves behind files that it did not install."""
    source = shutil.copytree(clone, tmp_path / "source", ignore=shutil.ignore_patterns(".git"))
    python = install(tmp_path / "env", "-c", "constraints.txt", "pip", ".", cwd=source)
    pip = python, "-m", "pip", "--disable-pip-version-check"
    reinstall = *pip, "install", "--upgrade", "--no-deps"
    run(*reinstall, source, cwd=tmp_path)

    def answer(cache):
        return run(
            python, "-c", readme_example(), cwd=tmp_path, XDG_CACHE_HOME=str(tmp_path / cache)
        )

    before = answer("used")
    # Change a kernel, but not the files of the kernels that call it.
    callee = source / "pswarm" / "_kernels" / "positions.py"
    callee.write_text(callee.read_text().replace("(1 - 1 / colors)", "(1 - 2 / colors)"))
    run(*reinstall, source, cwd=tmp_path)
    assert answer("used") == answer("empty") != before

    package = package_of(python)
    run(*pip, "uninstall", "--yes", "pswarm-book", cwd=tmp_path)
    assert not package.exists()
    (package / "__pycache__").mkdir(parents=True)  # as release 0.1.0 leaves it
    run(*reinstall, "--editable", source, cwd=tmp_path)
    found = run(python, "-c", "import pswarm; print(pswarm.__file__)", cwd=tmp_path)
    assert Path(found.strip()).resolve() == (source / "pswarm" / "__init__.py").resolve()


def test_a_chapter_runs_with_the_packages_in_environment_yml(clone, tmp_path):
    """Conda supplies only Python and pip, so installing the `pip` list is enough."""
    *conda, pip = yaml.safe_load((clone / "environment.yml").read_text())["dependencies"]
    assert conda == ["python=3.11", "pip"]
    python = install(tmp_path / "env", *shlex.split(" ".join(pip["pip"])), cwd=clone)
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    chapter = clone / "book" / "chapters" / "01-continuous-pso.ipynb"
    run(python, "book/_tools/execute.py", chapter, cwd=clone, PATH=path)
    installed = run(*UV, "pip", "freeze", "--python", python, cwd=clone)
    assert "\njupyterlab==" in installed and "\nnotebook==" in installed


def test_every_dependency_is_pinned(clone):
    pins = (clone / "constraints.txt").read_text()
    assert not re.search(r"://|^-|@", pins, re.M)
    project = tomllib.loads((clone / "pyproject.toml").read_text())["project"]
    wanted = sum(project["optional-dependencies"].values(), project["dependencies"])
    names = {re.match(r"[\w.-]+", line)[0].lower() for line in wanted} - {project["name"]}
    assert names <= set(re.findall(r"^([\w.-]+)==", pins, re.M))


@pytest.mark.parametrize("version", PYTHON_VERSIONS)
def test_the_pins_install_from_wheels_on_every_supported_python(version, tmp_path):
    """A dry run for Linux on x86-64, which needs no interpreter of that version."""
    target = "--python-version", version, "--python-platform", "x86_64-manylinux_2_28"
    options = "--dry-run", "--only-binary", ":all:", "--python", sys.executable
    wanted = "-c", "constraints.txt", "-r", "pyproject.toml", "--all-extras"
    run(*UV, "pip", "install", *options, *target, "--target", tmp_path, *wanted, cwd=ROOT)

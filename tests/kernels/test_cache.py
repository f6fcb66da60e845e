"""The on-disk kernel cache. project/test_install.py tests a real upgrade."""

import importlib
import os
import pkgutil
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.extending import is_jitted

import pswarm
from pswarm._kernels.jit import cache


def test_all_cached_code_is_in_the_folder_that_the_digest_covers():
    names = {module.name for module in pkgutil.walk_packages(pswarm.__path__, "pswarm.")}
    modules = map(importlib.import_module, names - {"pswarm.__main__"})
    things = [thing for module in modules for thing in vars(module).values()]
    cached = [thing for thing in things if is_jitted(thing) and thing.stats.cache_path]
    assert cached
    for function in cached:
        assert function.py_func.__module__.rpartition(".")[0] == "pswarm._kernels"
        assert Path(function.stats.cache_path).parent == cache.cache_folder()


def test_the_users_numba_cache_directory_is_unchanged():
    assert numba.config.CACHE_DIR == os.environ.get("NUMBA_CACHE_DIR", "")


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def test_a_new_version_evicts_only_the_least_recently_used(home):
    names = ["not ours", *(f"pswarm-kernels-{i}" for i in range(10))]
    for age, name in enumerate(names):
        (home / name).mkdir()
        os.utime(home / name, (age, age))
    new = cache.cache_folder.__wrapped__()
    assert {path.name for path in home.iterdir()} == {"not ours", *names[-7:], new.name}


PROGRAM = """if True:
    import numpy as np
    from pswarm._kernels.arrays import conflicts_in
    count = conflicts_in(np.array([0, 0, 1]), np.array([[0, 1], [1, 2]]))
    print(count, len(conflicts_in.stats.cache_hits))"""


def flip_middle(path):
    data = bytearray(path.read_bytes())
    middle = slice(len(data) // 10, len(data) // 10 + 50)
    data[middle] = bytes(byte ^ 1 for byte in data[middle])
    path.write_bytes(data)


def block(path):
    """Even root cannot write to a file whose place is taken by a folder."""
    path.unlink()
    path.mkdir()


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_or_unwritable_cache_costs_only_a_recompile(suffix, tmp_path):
    def count_and_cache_hits():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment).split()

    count_and_cache_hits()
    [path] = tmp_path.rglob(f"*.{suffix}")
    for damage in lambda path: path.write_bytes(b""), flip_middle:
        damage(path)
        assert count_and_cache_hits() == [b"1", b"0"]
        assert count_and_cache_hits() == [b"1", b"1"]
    block(path)
    assert count_and_cache_hits() == [b"1", b"0"]


def test_the_digest_covers_the_jit_subfolder(tmp_path, monkeypatch):
    original = cache._digest()
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(cache._KERNELS, tmp_path / "_kernels", ignore=ignored)
    monkeypatch.setattr(cache, "_KERNELS", copy)
    assert cache._digest() == original
    with open(copy / "jit" / "simd_rows.py", "a") as source:
        source.write("BLOCK = 16\n")
    assert cache._digest() != original


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        "del caching.CompileResultCacheImpl",
        "del caching.FunctionCache._impl_class, caching.Cache._impl_class",
        "caching.FunctionCache.__init__ = lambda self, function, new_argument: None",
    ],
)
def test_kernels_run_without_a_disk_cache_if_numba_internals_change(change, tmp_path):
    program = f"from numba.core import caching\n{change}\n{PROGRAM}"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", program], env=environment)
    assert output.split() == [b"1", b"0"]
    assert not list(tmp_path.rglob("*.nbi"))

"""The "compiling" notice on a first run, and the fallback for an untested numba version."""

import os
import pty
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

PROGRAM = """
import pswarm
pswarm._utils.progress._PATIENCE = {patience}
graph = pswarm.planted_graph(60, 2.5, seed=1)
print(pswarm.hamming_pso(graph, seed=1), pswarm.tabucol(graph, seed=1))"""
AS_ON_A_NEWER_NUMBA = (
    "import numba; numba.version_info = numba.version_info._replace(short=(9, 0))"
)


def run(program, cache, stderr=subprocess.PIPE):
    env = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=env, stdout=subprocess.PIPE, stderr=stderr, check=True)


def on_a_terminal(program, cache):
    ours, theirs = pty.openpty()
    run(program, cache, theirs)
    os.write(theirs, b"end")
    return os.read(ours, 1000).decode()


def test_a_terminal_gets_one_notice_and_only_when_compiling(tmp_path):
    program = PROGRAM.format(patience=0.01)
    assert on_a_terminal(program, tmp_path).count("pswarm: compiling") == 1
    assert on_a_terminal(program, tmp_path) == "end"


def test_a_short_compilation_prints_no_notice(tmp_path):
    assert on_a_terminal(PROGRAM.format(patience=1000), tmp_path) == "end"


def test_a_pipe_gets_no_notice_and_a_newer_numba_gives_the_same_results(tmp_path):
    program = PROGRAM.format(patience=0.01)
    usual = run(program, tmp_path / "usual")
    assert usual.stderr == b""
    assert run(AS_ON_A_NEWER_NUMBA + program, tmp_path / "newer").stdout == usual.stdout


def test_linking_is_imported_only_for_a_supported_numba(tmp_path):
    program = "\nimport sys, pswarm; print('pswarm._kernels.jit.linking' in sys.modules)"
    supported = AS_ON_A_NEWER_NUMBA.replace("(9, 0)", "(0, 0)")
    assert run(supported + program, tmp_path).stdout.strip() == b"True"
    assert run(AS_ON_A_NEWER_NUMBA + program, tmp_path).stdout.strip() == b"False"

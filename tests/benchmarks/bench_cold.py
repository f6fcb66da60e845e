"""Cold-start time: new processes on one core, with nothing compiled.

Name the folder of another version of the package, to get the ratio of the two cold times.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REPEATS = 3
FIRST_STEPS = {
    "a graph and the paper's three methods": """
graph = pswarm.planted_graph(60, 2.5, seed=1)
for solver in pswarm.hamming_pso, pswarm.chen_pso, pswarm.genetic_algorithm:
    solver(graph, seed=1, max_evaluations=10_000)""",
    "color, to a quick answer": """
assert pswarm.color(networkx.gnp_random_graph(125, 0.5, seed=1), 18, 600, seed=1).solved""",
}
PROGRAM = """
import os, time
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
import networkx, pswarm
start = time.perf_counter()
{}
print(time.perf_counter() - start)"""


def cold_and_cached(steps: str, folder: Path) -> list[float]:
    command = [sys.executable, "-c", PROGRAM.format(steps)]
    with tempfile.TemporaryDirectory() as cache:
        env = os.environ | {"NUMBA_CACHE_DIR": cache}
        return [float(subprocess.check_output(command, cwd=folder, env=env)) for _ in range(2)]


def main() -> None:
    folders = [ROOT, *map(Path, sys.argv[1:2])]
    for name, steps in FIRST_STEPS.items():
        rounds = [[cold_and_cached(steps, one) for one in folders] for _ in range(REPEATS)]
        ours, *others = [[*map(statistics.median, zip(*runs))] for runs in zip(*rounds)]
        print(f"{name}: {ours[0]:.1f} s cold, {ours[1]:.1f} s cached")
        for cold, cached in others:
            print(f"  the other: {cold:.1f} s and {cached:.1f} s. Ratio {ours[0] / cold:.2f}")


if __name__ == "__main__":
    main()

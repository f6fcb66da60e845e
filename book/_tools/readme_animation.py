"""Draw the README's animation: `python book/_tools/readme_animation.py`.

It records one seeded run of the Hamming-distance method with the paper's parameters, and draws
a frame for each iteration in which the swarm's best coloring improves.
"""

import io
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.ticker import MaxNLocator
from PIL import Image

import pswarm
from pswarm import plots

OUTPUT = Path(__file__).resolve().parents[2] / ".github" / "readme_animation.gif"
VERTICES = 30
DENSITY = 2.0
GRAPH_SEED = 1
SWARM_SEED = 1
FRAME_MS = 550
FIRST_FRAME_MS = 1200
LAST_FRAME_MS = 3000


def draw_frame(graph: nx.Graph, layout: dict, result: pswarm.Result, now: int) -> Image.Image:
    """The best coloring at iteration `now`, beside the conflicts of the swarm up to then."""
    steps = result.steps
    best = steps.pbest_cost.min(axis=1)
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.6, 3.1), dpi=100)

    plots.draw_coloring(graph, steps.gbest[now], pos=layout, ax=left, labels=False)
    left.margins(0.05)
    conflicts = int(best[now])
    summary = {0: "no conflicts", 1: "1 conflict"}.get(conflicts, f"{conflicts} conflicts")
    left.set_title(f"Best coloring so far: {summary}")

    particles = right.plot(steps.cost[: now + 1], color="#bbbbbb", linewidth=0.7)
    (swarm_best,) = right.plot(best[: now + 1], color="black", drawstyle="steps-post")
    right.plot(now, conflicts, "o", color="black", clip_on=False)
    right.set(xlim=(0, len(best)), ylim=(0, 1.25 * steps.cost.max()))
    right.set(title=f"Iteration {now}", xlabel="Iteration", ylabel="Conflicts")
    right.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    right.legend(
        [particles[0], swarm_best], ["Each particle", "Best so far"], loc="upper right"
    )

    png = io.BytesIO()
    figure.savefig(png, format="png")
    plt.close(figure)
    return Image.open(png).convert("RGB")


def main() -> None:
    graph = pswarm.planted_graph(VERTICES, DENSITY, colors=3, seed=GRAPH_SEED, connected=True)
    result = pswarm.swarm_search(graph, 3, pswarm.hamming_move, seed=SWARM_SEED, record=True)
    if not result.solved:
        raise SystemExit("This run found no proper coloring. Choose another SWARM_SEED.")
    best = result.steps.pbest_cost.min(axis=1)
    improvements = np.flatnonzero(np.diff(best)) + 1

    plots.style()
    layout = nx.kamada_kawai_layout(graph)
    frames = [draw_frame(graph, layout, result, now) for now in [0, *improvements]]
    # The frames share one palette, so that the colors do not flicker.
    palette = frames[1].quantize(128, method=Image.Quantize.MAXCOVERAGE)
    first, *rest = [
        frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames
    ]
    durations = [FIRST_FRAME_MS, *[FRAME_MS] * (len(frames) - 2), LAST_FRAME_MS]
    first.save(OUTPUT, save_all=True, append_images=rest, duration=durations, loop=0)
    print(f"Wrote {len(frames)} frames from {len(best) - 1} iterations to {OUTPUT.name}.")


if __name__ == "__main__":
    main()

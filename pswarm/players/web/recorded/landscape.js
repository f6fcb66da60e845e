// A recorded swarm on the contours of a function.
import { bar, menu, note } from "../ui/controls.js";
import { mount, plural, setChildren, svg, tag } from "../ui/dom.js";
import { SIDE } from "../ui/graph.js";
import { swarmMarkers } from "../ui/swarm_markers.js";
import { playbackControls } from "./playback.js";

/** @typedef {{t: number, best: string, x: number[][], pbest: number[][], gbest: number[]}} Frame */

/** @param {{contours: string[], runs: {label: string, frames: Frame[]}[]}} data */
function build({ contours, runs }) {
  const marks = svg("g");
  const status = tag("p", { class: "status" });
  const choice = menu("Weights", runs.map((run) => run.label), rewind);
  const controls = playbackControls(draw);

  function rewind() {
    controls.resize(runs[choice.select.selectedIndex].frames.length);
  }

  /** @param {number} at */
  function draw(at) {
    const { frames } = runs[choice.select.selectedIndex];
    const { t, x, pbest, gbest, best } = frames[at];
    const recent = frames.slice(Math.max(0, at - 3), at + 1);
    const trails = x.map((_, i) => recent.map((frame) => frame.x[i]));
    setChildren(marks, swarmMarkers(trails, pbest, gbest));
    const outside = x.filter((point) => point.some((c) => c < 0 || c > SIDE)).length;
    const outsideNote = outside ? `, ${plural(outside, "particle")} out of sight` : "";
    setChildren(status, `Iteration ${t}, best value ${best}${outsideNote}`);
  }

  rewind();
  const picture = svg(
    "svg",
    {
      viewBox: `0 0 ${SIDE} ${SIDE}`,
      class: "picture framed",
      role: "img",
      "aria-label": "The swarm on the contours",
    },
    contours.map((d) => svg("path", { d, class: "contour" })),
    marks,
  );
  const key = note(
    "Dots are particles, with their last three moves. Rings are their pbests, and the star " +
      "is gbest. The bluer the ground, the lower it lies.",
  );
  return [bar(choice.node), controls.node, picture, status, key];
}

mount("landscape", build);

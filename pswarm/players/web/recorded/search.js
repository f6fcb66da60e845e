// One particle of a recorded coloring run.
import { conflicts, distance, makeGraph } from "../engine/graph.js";
import { bar, menu, note } from "../ui/controls.js";
import { dot, mount, plural, setAttributes, setChildren, svg, tag, text } from "../ui/dom.js";
import { graphPicture } from "../ui/graph.js";
import { playbackControls } from "./playback.js";

/** @import { Drawing } from "../ui/graph.js" */

/** @typedef {{t: number, rows: string[], P: number[] | null}} Frame */
/** @typedef {{method: string, particle: number, frames: Frame[]}} Run */

const ROWS = ["x", "previous", "pbest", "gbest"];
const VIEWS = { "the particle's position x": 0, "its pbest": 2, "the swarm's gbest": 3 };
const LEFT = { "text-anchor": "start" };
const RIGHT = { "text-anchor": "end" };

/**
 * A custom move rule has no P1, P2 and P3.
 * @param {Run} run
 */
function hasProbabilities({ frames }) {
  return frames.some(({ P }) => P);
}

/** @param {number[] | null} P */
function probabilityBars(P) {
  return ["P1 random", "P2 pbest", "P3 gbest"].map((name, i) => {
    const y = 165 + 18 * i;
    const box = { x: 80, y: y - 6, height: 12 };
    return [
      text(0, y, name, LEFT),
      svg("rect", { ...box, width: 170, class: "track" }),
      svg("rect", { ...box, width: P ? 170 * P[i] : 0, class: "picked" }),
      text(300, y, P ? `${(100 * P[i]).toFixed(1)}%` : "none", RIGHT),
    ];
  });
}

/**
 * The panel that shows one method.
 * @param {Drawing & {runs: Run[]}} data
 * @param {Run} run
 */
function methodPanel({ xy, edges, paints, names, runs }, run) {
  const { method, particle, frames } = run;
  const n = xy.length;
  const graph = makeGraph(n, edges, paints.length);
  const picture = graphPicture(graph, xy, paints, Math.min(12, 55 / Math.sqrt(n)));
  setAttributes(picture.node, {
    role: "img",
    "aria-label": `The graph, as colored by ${method}`,
  });
  picture.vertices.forEach(({ node }, v) => node.append(svg("title", {}, names[v])));
  const status = tag("p", { class: "status" });
  const height = runs.some(hasProbabilities) ? 212 : 152;
  const strips = svg("svg", { viewBox: `0 0 300 ${height}`, class: "picture" });
  const count = (/** @type {Uint8Array} */ x) => plural(conflicts(graph, x).length, "conflict");

  /** @type {(row: Uint8Array, place: number, rows: Uint8Array[]) => SVGElement} */
  function strip(row, place, [x]) {
    const y = 38 * place;
    const cells = [...row].map((color, v) => {
      const [paint, textColor] = paints[color];
      const box = { x: v * 300 / n, y: y + 17, width: 270 / n, height: 16, fill: paint };
      const mark = dot([(v + 0.45) * 300 / n, y + 25], Math.min(3, 100 / n), {
        fill: textColor,
      });
      return [svg("rect", box), color === x[v] ? [] : mark];
    });
    const distanceLabel = place
      ? text(300, y + 8, `distance from x: ${distance(x, row)}`, RIGHT)
      : [];
    return svg(
      "g",
      {},
      text(0, y + 8, `${ROWS[place]}: ${count(row)}`, LEFT),
      distanceLabel,
      cells,
    );
  }

  /** @type {(time: number, view: number) => void} */
  function draw(time, view) {
    const frame = frames[frames.findLastIndex(({ t }) => t <= time)];
    const rows = frame.rows.map((row) => Uint8Array.from(row, Number));
    const [x, , pbest, gbest] = rows;
    picture.paint(rows[view]);
    picture.vertices.forEach(({ node }, v) => {
      node.classList.toggle("ringed", rows[view] !== gbest && x[v] !== pbest[v]);
    });
    const isSolved = conflicts(graph, gbest).length === 0;
    const summary = isSolved ? "solved" : `${ROWS[view]} has ${count(rows[view])}`;
    setChildren(status, `Iteration ${frame.t}: ${summary}`);
    setChildren(strips, rows.map(strip), hasProbabilities(run) ? probabilityBars(frame.P) : []);
  }

  const title = tag("p", { class: "name" }, `${method}, particle ${particle}`);
  const top = tag("div", {}, title, picture.node, status);
  return { node: tag("div", { class: "panel" }, top, strips), draw };
}

/** @param {Drawing & {times: number[], runs: Run[]}} data */
function build(data) {
  const { times, runs } = data;
  const methodPanels = runs.map((run) => methodPanel(data, run));
  const choice = menu("Draw", Object.keys(VIEWS), () => controls.resize(times.length));
  const controls = playbackControls((at) => {
    const view = Object.values(VIEWS)[choice.select.selectedIndex];
    for (const one of methodPanels) one.draw(times[at], view);
  });
  controls.resize(times.length);

  let key =
    "A conflict is a thick edge with a cross. A ring marks a vertex where x and pbest " +
    "differ, and a dot in a row marks a difference from x.";
  if (runs.some(hasProbabilities)) {
    key += " P1, P2 and P3 are the chances of each source of color in the next move.";
  }
  if (runs.some((run) => run.method === "Chen")) {
    key += " Chen's method takes no notice of the distances.";
  }
  if (times[times.length - 1] >= times.length) {
    key += " After the first 40, some iterations are skipped.";
  }
  const panels = tag("div", { class: "panels" }, methodPanels.map((one) => one.node));
  return [bar(choice.node), controls.node, panels, note(key)];
}

mount("search", build);

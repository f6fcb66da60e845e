// One move of one particle: each vertex's spinner, and where it lands.
import { conflicts, makeGraph } from "../engine/graph.js";
import { colorChances, sourceChances } from "../engine/moves.js";
import { Random } from "../engine/random.js";
import { beforePrinting } from "../parts/clock.js";
import { button } from "../parts/controls.js";
import { fill, line, mount, picture, plural, set, svg, tag, text } from "../parts/dom.js";
import { Panel } from "../parts/panel.js";

/** @import { Settings } from "../engine/search.js" */
/** @import { Figure } from "../parts/panel.js" */

const NAMES = ["red", "blue", "green"];
const PRISM = [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]];
const START = { previous: "111202", x: "011222", pbest: "011220", gbest: "012121" };
const RADIUS = 18; // of a spinner
const SPINNERS = 160; // how far down they stand
const LEFT = { "text-anchor": "start" };

/** @param {number} v */
const across = (v) => 83 + 39.4 * v;

/**
 * A point on the rim of v's spinner, this share of the way round from the top.
 * @param {number} v
 * @param {number} turn
 */
function rim(v, turn) {
  const angle = 2 * Math.PI * turn;
  return [across(v) + RADIUS * Math.sin(angle), SPINNERS - RADIUS * Math.cos(angle)];
}

/**
 * @param {Figure} figure
 * @param {Element} root
 */
function build(figure, root) {
  const panel = new Panel(root, figure, forget);
  const settings = /** @type {Settings} */ (/** @type {unknown} */ (panel.values));
  const graph = makeGraph(6, PRISM, 3);
  const random = new Random(settings.seed);
  const rows = Object.fromEntries(
    Object.entries(START).map(([name, colors]) => [name, Uint8Array.from(colors, Number)]),
  );
  const stage = set(picture("Four colorings, and a spinner for each vertex", 300, 218), {
    role: "group",
  });
  const outcome = svg("g");
  const shares = tag("p", { class: "status" });
  const status = tag("p", { class: "status", role: "status" });
  /** @type {number[] | null} Where each needle stopped, as a share of a turn. */
  let needles = null;

  /** @type {(v: number, y: number, color: number) => SVGElement[]} */
  function square(v, y, color) {
    const [paint, ink] = figure.paints[color];
    const box = { x: across(v) - 18, y: y - 14, width: 36, height: 28, rx: 4, fill: paint };
    return [svg("rect", box), text(across(v), y, "RBG"[color], { style: `fill:${ink}` })];
  }

  /** @type {(name: string, y: number, v: number) => SVGElement} */
  function cell(name, y, v) {
    const node = svg("g", { class: "vertex", role: "button", tabindex: 0 });
    function show() {
      fill(node, square(v, y, rows[name][v]));
      return set(node, { "aria-label": `${name}, vertex ${v}, ${NAMES[rows[name][v]]}` });
    }
    function nextColor() {
      rows[name][v] = (rows[name][v] + 1) % 3;
      show();
      forget();
    }
    node.onclick = nextColor;
    node.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      nextColor();
    };
    return show();
  }

  /** @type {(chances: number[], v: number) => SVGElement} */
  function spinner(chances, v) {
    let start = 0;
    const slices = chances.map((chance, color) => {
      const turns = [start, start + chance / 2, start + chance];
      const [from, middle, to] = turns.map((turn) => rim(v, turn));
      const arc = `A${RADIUS},${RADIUS} 0 0 1 `;
      const d = `M${across(v)},${SPINNERS}L${from}${arc}${middle}${arc}${to}Z`;
      const words = `${NAMES[color]} ${(100 * chance).toFixed(2)}%`;
      start += chance;
      return svg("path", { d, fill: figure.paints[color][0] }, svg("title", {}, words));
    });
    const hub = [across(v), SPINNERS];
    const needle = needles ? line(hub, rim(v, needles[v]), { class: "target" }) : [];
    return svg("g", { class: "spinner" }, slices, needle);
  }

  function draw() {
    const p = { x: rows.x, previous: rows.previous, pbest: rows.pbest };
    const [r1, r2] = [panel.values.r1, panel.values.r2].map(Number);
    const sources = sourceChances(p, rows.gbest, settings, r1, r2);
    const table = colorChances(sources, rows.pbest, rows.gbest, 3);
    const [P1, P2, P3] = sources.map((chance) => `${Math.round(100 * chance)}%`);
    fill(shares, `Shares of the vote: chance ${P1}, pbest ${P2}, gbest ${P3}`);
    fill(outcome, table.map(spinner));
    if (!needles) return fill(status, "Click a square to recolor it.");
    const landed = Uint8Array.from(needles, (turn, v) => {
      const [red, blue] = table[v];
      return turn < red ? 0 : turn < red + blue ? 1 : 2;
    });
    outcome.append(...[...landed].flatMap((color, v) => square(v, 202, color)));
    const [now, best] = [landed, rows.pbest].map((x) => conflicts(graph, x).length);
    fill(status, `The new x has ${plural(now, "conflict")}, and pbest has ${best}.`);
  }

  function forget() {
    needles = null;
    draw();
  }

  function spin() {
    needles = Array.from({ length: graph.n }, () => random.uniform());
    draw();
  }

  const numbers = [...rows.x.keys()].map((v) => text(across(v), 6, v));
  const colorings = Object.keys(rows).map((name, i) => {
    const y = 30 + 31 * i;
    return [text(0, y, name, LEFT), [...rows.x.keys()].map((v) => cell(name, y, v))];
  });
  const labels = Object.entries({ vertex: 6, spinner: SPINNERS, "new x": 202 });
  fill(stage, labels.map(([words, y]) => text(0, y, words, LEFT)), numbers, colorings, outcome);
  draw();
  beforePrinting(() => needles ?? spin());
  const spinButton = set(button("Spin", spin), { class: "play" });
  return [stage, shares, status, panel.desk(spinButton)];
}

mount("move", build);

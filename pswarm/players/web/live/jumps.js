// Choosing vertices by a coin for each, and by jumping from one to the next.
import { Random } from "../engine/random.js";
import { beforePrinting, Clock } from "../parts/clock.js";
import { note } from "../parts/controls.js";
import { dot, fill, mount, picture, plural, svg, tag, text } from "../parts/dom.js";
import { Panel } from "../parts/panel.js";

/** @import { Figure } from "../parts/panel.js" */

const N = 90;
const CELL = 300 / N;
const BINS = 31; // the last holds all larger counts too
const PRINTED = 5000; // moves, at least

/**
 * @param {number} q
 * @param {Random} random
 */
function byCoins(q, random) {
  return [...new Array(N).keys()].filter(() => random.uniform() < q);
}

/**
 * @param {number} q
 * @param {Random} random
 */
function byJumps(q, random) {
  const logStay = Math.log1p(-q);
  const picked = [];
  for (let v = random.gap(logStay, N); v < N; v += 1 + random.gap(logStay, N)) picked.push(v);
  return picked;
}

/**
 * The vertices in a row, with an arc for each jump.
 * @param {number[]} picked
 */
function strip(picked) {
  const cells = Array.from({ length: N }, (_, v) => {
    const look = picked.includes(v) ? "picked" : "track";
    return svg("rect", { x: v * CELL, y: 30, width: 0.8 * CELL, height: 12, class: look });
  });
  const stops = [-0.4, ...picked, N - 0.5].map((v) => (v + 0.4) * CELL);
  const arcs = stops.slice(1).map((to, i) =>
    `M${stops[i]},29Q${(stops[i] + to) / 2},-5 ${to},29`
  );
  return [cells, svg("path", { d: arcs.join(""), class: "arrow thin" })];
}

/**
 * @param {number[]} coins How many moves picked each number of vertices.
 * @param {number[]} jumps
 */
function histogram(coins, jumps) {
  const scale = 95 / Math.max(1, ...coins, ...jumps);
  const width = 290 / BINS;
  const bins = coins.map((count, i) => {
    const x = 2 + i * width;
    const height = scale * count;
    return [
      svg("rect", { x, y: 155 - height, width: width - 1, height, class: "bin" }),
      dot([x + width / 2 - 0.5, 155 - scale * jumps[i]], 2.2, { class: "picked" }),
      i % 5 ? [] : text(x + width / 2, 167, i === BINS - 1 ? `${i}+` : i),
    ];
  });
  return [bins, text(150, 184, "vertices picked in a move")];
}

/**
 * @param {Figure} figure
 * @param {Element} root
 */
function build(figure, root) {
  const panel = new Panel(root, figure, ({ names }) => names.includes("q") && reset());
  const about = "The jumps of one move, and how many vertices each way picks";
  const stage = picture(about, 300, 194);
  const status = tag("p", { class: "status" });
  const clock = new Clock(root, tick);

  let random = new Random(Number(panel.values.seed));
  let coins = [0];
  let jumps = [0];
  let moves = 0;
  let draws = 0;
  let owed = 0;

  function reset() {
    random = new Random(Number(panel.values.seed));
    owed = 0;
    coins = new Array(BINS).fill(0);
    jumps = new Array(BINS).fill(0);
    moves = 0;
    draws = 0;
    advance(1);
  }

  /** @param {number} count */
  function advance(count) {
    const q = Number(panel.values.q);
    /** @type {number[]} */
    let picked = [];
    for (let i = 0; i < count; i++) {
      picked = byJumps(q, random);
      jumps[Math.min(picked.length, BINS - 1)] += 1;
      coins[Math.min(byCoins(q, random).length, BINS - 1)] += 1;
      draws += picked.length + 1;
    }
    moves += count;
    fill(stage, strip(picked), histogram(coins, jumps));
    const cost = `${N} draws by coins, ${(draws / moves).toFixed(1)} by jumps`;
    fill(status, `Mean of ${plural(moves, "move")}: ${cost}`);
  }

  /** @param {number} seconds */
  function tick(seconds) {
    owed += seconds * Number(panel.values.speed);
    if (owed >= 1) advance(Math.floor(owed));
    owed %= 1;
  }

  reset();
  beforePrinting(() => advance(Math.max(PRINTED - moves, 1)));
  return [
    stage,
    note("Bars count the moves made by coins, and dots those made by jumps."),
    status,
    panel.desk(clock.button, clock.stepButton(() => advance(1))),
  ];
}

mount("jumps", build);

// Continuous PSO on a landscape.
import { Flock, height, LOWEST, WALL } from "../engine/continuous.js";
import { chart, roundUp } from "../parts/chart.js";
import { button } from "../parts/controls.js";
import { fill, mount, picture, set, svg, tag } from "../parts/dom.js";
import { flockMarks } from "../parts/flock.js";
import { SIDE } from "../parts/graph.js";
import { Panel } from "../parts/panel.js";
import { Runs } from "../parts/runs.js";

/** @import { Random } from "../engine/random.js" */
/** @import { Settings } from "../engine/search.js" */
/** @import { Figure } from "../parts/panel.js" */

const ITERATIONS = 60; // in a run
const LEVELS = [1, 2, 3, 4.5, 6.5, 9, 13, 18, 25, 34];
const PIXELS = 400;
const HIGH = [232, 240, 247]; // red, green and blue
const LOW = [28, 104, 172];
const WIDEST = 10; // spread that the chart can show

/** The landscape is opaque, so that lower is darker in any theme. */
function ground() {
  const image = new ImageData(PIXELS, PIXELS);
  const coordinate = (/** @type {number} */ pixel) => WALL * (2 * (pixel + 0.5) / PIXELS - 1);
  for (let i = 0; i < PIXELS ** 2; i++) {
    const here = height([coordinate(i % PIXELS), -coordinate(Math.floor(i / PIXELS))]);
    const depth = LEVELS.filter((level) => here < level).length / LEVELS.length;
    const color = HIGH.map((high, c) => high + (LOW[c] - high) * depth ** 1.5);
    image.data.set([...color, 255], 4 * i);
  }
  const canvas = tag("canvas", { width: PIXELS, height: PIXELS });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return svg("image", { href: canvas.toDataURL(), width: SIDE, height: SIDE });
}

/**
 * A point's place in the picture. One that has flown far away is kept just within reach.
 * @param {number[]} point
 */
function place([east, north]) {
  const near = (/** @type {number} */ c) => Math.min(Math.max(c / WALL, -50), 50);
  return [1 + near(east), 1 - near(north)].map((c) => Math.round(c * SIDE * 5) / 10);
}

class Run {
  /**
   * @param {Settings} settings
   * @param {Random} random
   */
  constructor(settings, random) {
    this.flock = new Flock(settings, random);
    /** @type {number[][]} Iterations, the best height and the spread. */
    this.points = [];
    /** @type {number[][][]} Where the particles stood in the last few iterations. */
    this.past = [];
    this.record();
  }

  get isOver() {
    return this.flock.iterations === ITERATIONS;
  }

  get outcome() {
    return `height ${height(this.flock.gbest).toFixed(2)}`;
  }

  /** The mean distance from a particle to gbest. */
  get spread() {
    const { particles, gbest } = this.flock;
    const distances = particles.map(({ x }) => Math.hypot(x[0] - gbest[0], x[1] - gbest[1]));
    return distances.reduce((a, b) => a + b) / particles.length;
  }

  step() {
    this.flock.step();
    this.record();
  }

  record() {
    const { iterations, gbest, particles } = this.flock;
    this.points.push([iterations, height(gbest), this.spread]);
    this.past = [...this.past.slice(-3), particles.map((p) => place(p.x))];
  }

  /** @param {number} glide How far the picture has got through the latest move. */
  trails(glide) {
    return this.flock.particles.map((_, i) => {
      const trail = this.past.map((places) => places[i]);
      const [from, to = from] = trail.slice(-2);
      return trail.with(-1, to.map((c, axis) => from[axis] + glide * (c - from[axis])));
    });
  }
}

/**
 * @param {Figure} figure
 * @param {Element} root
 */
function build(figure, root) {
  const panel = new Panel(root, figure, (change) => runs.changed(change));
  const runs = new Runs(panel, (settings, random) => new Run(settings, random), draw, false);
  const marks = svg("g");
  const heightChart = chart("The best height over time", "iterations", Math.sqrt);
  const spreadChart = chart("The mean distance to the star over time", "iterations");
  const status = tag("p", { class: "status" });

  function draw() {
    const { run } = runs;
    const { particles, gbest, iterations } = run.flock;
    const pbests = particles.map((p) => place(p.pbest));
    fill(marks, flockMarks(run.trails(run.isOver ? 1 : runs.owed), pbests, place(gbest)));

    const heights = runs.curves(1);
    const top = roundUp(Math.max(5, ...heights.map(({ points }) => points[0][1])));
    const best = `Best height: ${height(gbest).toFixed(2)}`;
    heightChart.draw(best, heights, ITERATIONS, [0, top / 5, top]);
    const digits = { maximumFractionDigits: 1, notation: /** @type {const} */ ("compact") };
    const spread = `Spread: ${run.spread.toLocaleString("en-US", digits)}`;
    spreadChart.draw(spread, runs.curves(2), ITERATIONS, [0, WIDEST / 2, WIDEST]);

    const away = particles.filter((p) => p.x.some((c) => Math.abs(c) > WALL)).length;
    const lost = panel.values.walls ? "" : `, ${away} off the map`;
    fill(status, `Iteration ${iterations} of ${ITERATIONS}${lost}`);
  }

  runs.show();
  const cross = svg("path", {
    d: `M${place(LOWEST)}m-12,-12l24,24m0,-24l-24,24`, // wider than the star that lands on it
    class: "target",
  });
  const map = picture("The swarm on a landscape of many valleys", SIDE, SIDE);
  fill(set(map, { class: "picture framed map" }), ground(), cross, marks);
  const charts = tag("div", { class: "charts" }, heightChart.node, spreadChart.node);
  const restart = button("New start", () => runs.again());
  return [
    tag("div", { class: "beside" }, map, charts),
    runs.ghosts.legend,
    status,
    panel.desk(runs.clock.button, runs.stepButton, restart),
  ];
}

mount("flock", build);

// Who listens to whom: a swarm that shares color classes collapses, or stays varied.
import { relabeled } from "../engine/moves.js";
import { denseGraph, Learners } from "../engine/partition.js";
import { chart, roundUp } from "../parts/chart.js";
import { button } from "../parts/controls.js";
import { dot, fill, line, mount, picture, plural, svg, tag, text } from "../parts/dom.js";
import { Panel } from "../parts/panel.js";
import { rowsPicture } from "../parts/rows.js";
import { Runs } from "../parts/runs.js";

/** @import { Sharing } from "../engine/partition.js" */
/** @import { Random } from "../engine/random.js" */
/** @import { Paint } from "../parts/graph.js" */
/** @import { Figure } from "../parts/panel.js" */

/** @typedef {Sharing & {n: number, colors: number, seed: number}} Settings */

const MOST_TURNS = 2000;
const RADIUS = 13; // of a particle
/** @type {Paint[]} */
const TONES = [["#8883", ""], ["#3d9be0", ""]]; // a vertex differs from the leader, or agrees

/**
 * The particles in a circle, each with its conflicts and an arrow to its last partner.
 * @param {Learners} swarm
 */
function circle({ members, partners, leader }) {
  const places = members.map((_, i) => {
    const angle = 2 * Math.PI * i / members.length;
    return [80 + 65 * Math.sin(angle), 80 - 65 * Math.cos(angle)];
  });
  const arrows = partners.map((j, i) => j === undefined ? [] : arrow(places[i], places[j]));
  const particles = members.map((one, i) => [
    dot(places[i], RADIUS, { class: one === leader ? "bin" : "track" }),
    text(places[i][0], places[i][1], one.cost),
  ]);
  return [arrows, particles];
}

/**
 * An arrow from the rim of one particle to the rim of another.
 * @param {number[]} from
 * @param {number[]} to
 */
function arrow([x1, y1], [x2, y2]) {
  const length = Math.hypot(x2 - x1, y2 - y1);
  const turn = Math.round(Math.atan2(y2 - y1, x2 - x1) * 180 / Math.PI);
  const tip = Math.round(length - RADIUS);
  return svg(
    "g",
    { transform: `translate(${x1},${y1})rotate(${turn})`, class: "arrow thin" },
    line([RADIUS, 0], [tip, 0]),
    svg("path", { d: `M${tip - 7},-2.5l7,2.5l-7,2.5z`, class: "picked" }),
  );
}

class Run {
  /**
   * @param {Settings} settings
   * @param {Random} random
   */
  constructor(settings, random) {
    const graph = denseGraph(settings.n, settings.colors, settings.seed);
    this.swarm = new Learners(graph, settings, random);
    this.rounds = [this.now];
  }

  /** Turns, conflicts and spread. */
  get now() {
    return [this.swarm.turns, this.swarm.leader.cost, this.swarm.spread];
  }

  get points() {
    return [...this.rounds, this.now];
  }

  get isOver() {
    return this.swarm.leader.cost === 0 || this.swarm.turns >= MOST_TURNS;
  }

  get outcome() {
    const { cost } = this.swarm.leader;
    return cost ? plural(cost, "conflict") : "solved";
  }

  get status() {
    const spent = plural(this.swarm.turns, "turn");
    if (this.swarm.leader.cost === 0) return `Solved after ${spent}!`;
    return this.isOver ? `Not solved within ${spent}.` : spent;
  }

  step() {
    this.swarm.step();
    if (this.swarm.turns % this.swarm.members.length === 0) this.rounds.push(this.now);
  }
}

/**
 * @param {Figure} figure
 * @param {Element} root
 */
function build(figure, root) {
  const panel = new Panel(root, figure, (change) => runs.changed(change));
  const runs = new Runs(panel, (/** @type {Settings} */ s, random) => new Run(s, random), draw);
  const about = "Each particle's conflicts, and an arrow to the one that it last listened to";
  const stage = picture(about, 160, 160);
  const rows = rowsPicture("Blue: where each particle agrees with the best one", TONES);
  const conflictChart = chart("Conflicts over time", "turns");
  const spreadChart = chart("The spread of the swarm over time", "turns");
  const status = tag("p", { class: "status" });

  function draw() {
    const { swarm } = runs.run;
    const { n, colors } = swarm.graph;
    const { leader, spread } = swarm;
    const agreement = swarm.members.map(({ x, cost }) => {
      return { x: relabeled(x, leader.x, colors).map((c, v) => +(c === leader.x[v])), cost };
    });
    rows.draw(agreement, agreement[swarm.members.indexOf(leader)].x);
    fill(stage, circle(swarm));

    const end = roundUp(Math.max(100, runs.largest(0)));
    const most = roundUp(Math.max(20, runs.largest(1)));
    conflictChart.draw(`Conflicts: ${leader.cost}`, runs.curves(1), end, [0, most / 2, most]);
    const apart = `Spread: ${Math.round(spread)} of ${n}`;
    spreadChart.draw(apart, runs.curves(2), end, [0, n / 2, n]);
    fill(status, runs.run.status);
  }

  runs.show();
  const charts = tag("div", { class: "charts" }, conflictChart.node, spreadChart.node);
  const restart = button("Restart", () => runs.again());
  const newGraph = button("New graph", () => panel.nextSeed());
  return [
    tag("div", { class: "scene" }, tag("div", { class: "graph" }, stage), rows.node, charts),
    runs.ghosts.legend,
    status,
    panel.desk(runs.clock.button, runs.stepButton, restart, newGraph),
  ];
}

mount("listening", build);

// A search colors a graph.
import { distance, plantedGraph } from "../engine/graph.js";
import { isOver, startSearch } from "../engine/search.js";
import { logChart, roundUp } from "../parts/chart.js";
import { button } from "../parts/controls.js";
import { commas, fill, mount, plural, set, tag } from "../parts/dom.js";
import { graphPicture } from "../parts/graph.js";
import { Panel } from "../parts/panel.js";
import { rowsPicture } from "../parts/rows.js";
import { Runs } from "../parts/runs.js";
import { springLayout } from "../parts/springs.js";

/** @import { Random } from "../engine/random.js" */
/** @import { Member, Settings } from "../engine/search.js" */
/** @import { Change, Figure } from "../parts/panel.js" */

const GROWTH = 1.03; // of the evaluations, from one point of a chart to the next
const TRAIL = 40; // rows of a lone climber's past

/** @type {Record<string, string>} */
const HEADINGS = {
  climb: "Its coloring over time, the newest row last",
  genetic: "The population, an individual to a row",
  swarm: "Each particle's best coloring, and its conflicts",
};

/** One run, and what the pictures need to remember of it. */
class Run {
  /**
   * @param {Settings} settings
   * @param {Random} random
   */
  constructor(settings, random) {
    const graph = plantedGraph(settings.n, settings.density, settings.seed);
    this.budget = settings.budget;
    this.search = startSearch(graph, settings, random);
    this.fewest = this.search.conflicts;
    this.gainedAt = 0;
    this.history = [this.now];
    /** @type {Member[]} The start stands for the time before it. */
    this.trail = new Array(TRAIL).fill(this.best);
    this.trailedAt = this.search.evaluations;
  }

  get now() {
    return [this.search.evaluations, this.search.conflicts, this.apart];
  }

  get points() {
    return [...this.history, this.now];
  }

  get best() {
    return { x: this.search.gbest.slice(), cost: this.search.conflicts };
  }

  get isOver() {
    return isOver(this.search, this.budget);
  }

  /** The mean distance between two members. */
  get apart() {
    const members = this.search.members;
    let total = 0;
    members.forEach((one, i) => {
      for (let j = 0; j < i; j++) total += distance(one.x, members[j].x);
    });
    return total / Math.max(1, members.length * (members.length - 1) / 2);
  }

  step() {
    this.search.step();
    const { evaluations, conflicts } = this.search;
    if (conflicts < this.fewest) {
      this.fewest = conflicts;
      this.gainedAt = evaluations;
    }
    const [recordedAt] = this.history[this.history.length - 1];
    if (evaluations >= GROWTH * recordedAt) this.history.push(this.now);
  }

  /** The trail, with a new row if the search has moved on since it was last drawn. */
  latestTrail() {
    const hasMoved = this.search.evaluations > this.trailedAt;
    if (hasMoved) this.trail = [...this.trail.slice(1), this.best];
    this.trailedAt = this.search.evaluations;
    return this.trail;
  }

  get outcome() {
    return this.search.conflicts ? plural(this.search.conflicts, "conflict") : "solved";
  }

  get status() {
    const { evaluations, conflicts } = this.search;
    const spent = plural(evaluations, "evaluation");
    if (conflicts === 0) return `Solved after ${spent}!`;
    if (this.isOver) return `Not solved within ${spent}.`;
    const idle = evaluations - this.gainedAt;
    return idle < 5000 ? spent : `${spent}, no gain in ${commas(idle - idle % 1000)}`;
  }
}

/**
 * @param {Figure} figure
 * @param {Element} root
 */
function build(figure, root) {
  const panel = new Panel(root, figure, changed);
  const runs = new Runs(panel, (settings, random) => new Run(settings, random), draw);
  const method = `${panel.values.method}`;
  const isAlone = method === "climb";
  const stage = tag("div", { class: "graph" });
  const rows = rowsPicture(HEADINGS[method] ?? HEADINGS.swarm, figure.paints);
  const conflictChart = logChart("Conflicts over time", "evaluations", Math.sqrt);
  const apartChart = logChart("Distance between the rows over time", "evaluations");
  const status = tag("p", { class: "status" });
  let picture = newPicture();

  function newPicture() {
    const { n, density, seed } = /** @type {Record<string, number>} */ (panel.values);
    const graph = plantedGraph(n, density, seed);
    const radius = Math.min(12, 62 / Math.sqrt(n));
    const made = graphPicture(graph, springLayout(graph), figure.paints, radius);
    set(made.node, { role: "img", "aria-label": "The graph in its best coloring" });
    fill(stage, made.node);
    return made;
  }

  /** @param {Change} change */
  function changed(change) {
    const isNewGraph = change.names.some((name) => ["seed", "n", "density"].includes(name));
    if (isNewGraph) picture = newPicture();
    runs.changed(change);
  }

  function draw() {
    const { run } = runs;
    const { gbest, conflicts, members, graph } = run.search;
    picture.paint(gbest);
    rows.draw(isAlone ? run.latestTrail() : members, gbest);

    const end = roundUp(Math.max(1000, runs.largest(0)));
    const most = roundUp(Math.max(20, runs.largest(1)));
    const ticks = [0, most / 10, 2 * most / 5, most];
    conflictChart.draw(`Conflicts: ${conflicts}`, runs.curves(1), end, ticks);
    const widest = 10 * Math.ceil(Math.max(0.7 * graph.n, runs.largest(2)) / 10);
    const apart = `Rows differ at: ${Math.round(run.apart)} of ${graph.n}`;
    apartChart.draw(apart, runs.curves(2), end, [0, widest / 2, widest]);
    fill(set(status, { "aria-live": run.isOver ? "polite" : "off" }), run.status);
  }

  runs.show();
  const charts = isAlone ? [conflictChart.node] : [conflictChart.node, apartChart.node];
  const restart = button("Restart", () => runs.again());
  const newGraph = button("New graph", () => panel.nextSeed());
  return [
    tag("div", { class: "scene" }, stage, rows.node, tag("div", { class: "charts" }, charts)),
    runs.ghosts.legend,
    status,
    panel.desk(runs.clock.button, runs.stepButton, restart, newGraph),
  ];
}

mount("swarm", build);

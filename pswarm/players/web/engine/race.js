// Two settings meet the same graphs.
import { plantedGraph } from "./graph.js";
import { Turbulent } from "./mtpso.js";
import { Random } from "./random.js";
import { isOver, startSearch } from "./search.js";

/** @import { Search, Settings } from "./search.js" */

/** @typedef {[conflicts: number, evaluations: number]} Ending */

/** One search after another, each with an equal share of the budget. */
class Restarted {
  /**
   * @param {() => Search} start
   * @param {number} every Evaluations for each run.
   */
  constructor(start, every) {
    this.start = start;
    this.every = every;
    this.earlier = 0; // the evaluations of the runs before this one
    this.run = start();
  }

  get evaluations() {
    return this.earlier + this.run.evaluations;
  }

  get price() {
    return this.run.price;
  }

  get gbest() {
    return this.run.gbest;
  }

  get conflicts() {
    return this.run.conflicts;
  }

  step() {
    if (!isOver(this.run, this.every)) return this.run.step();
    this.earlier += this.run.evaluations;
    this.run = this.start();
  }
}

/**
 * One side's search on one graph. Its arguments decide all of it, so the trials of a race can
 * run in any order, on any number of workers.
 * @param {Settings} settings
 * @param {number} side 0 or 1. The sides share their graphs, but not their luck.
 * @param {number} index Which of the race's graphs.
 * @returns {Search}
 */
export function startTrial(settings, side, index) {
  const seeds = new Random(settings.seed);
  for (let i = 0; i < index; i++) seeds.uniform();
  const seed = seeds.below(2 ** 31);
  const graph = plantedGraph(settings.n, settings.density, seed);
  const random = new Random(seed, 1 + side);
  if (settings.method === "mtpso") return new Turbulent(graph, settings, random);
  const start = () => startSearch(graph, settings, random);
  return settings.runs > 1 ? new Restarted(start, settings.budget / settings.runs) : start();
}

/** @type {(settings: Settings, side: number, index: number) => Ending} */
export function runTrial(settings, side, index) {
  const search = startTrial(settings, side, index);
  while (!isOver(search, settings.budget)) search.step();
  return [search.conflicts, search.evaluations];
}

/**
 * The first side's success rate less the second's, with the 95% interval of `pswarm.compare`.
 * @param {number} wins Graphs that only the first side solved.
 * @param {number} losses
 * @param {number} graphs
 */
export function lead(wins, losses, graphs) {
  const center = (wins - losses) / (graphs + 2);
  const variance = ((wins + losses + 1) / (graphs + 2) - center ** 2) / (graphs + 2);
  const margin = 1.959964 * Math.sqrt(variance);
  return {
    value: (wins - losses) / graphs,
    low: Math.max(center - margin, -1),
    high: Math.min(center + margin, 1),
  };
}

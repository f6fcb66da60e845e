// The trials of a race, which is a paired comparison of two methods on the same graphs.
import { plantedGraph } from "./graph.js";
import { MtpsoSwarm } from "./mtpso.js";
import { Random } from "./random.js";
import { isOver, startSearch } from "./search.js";

/** @import { Search, Settings } from "./search.js" */

/** @typedef {[conflicts: number, evaluations: number]} TrialResult */

/** Independent restarts, each with an equal share of the budget. */
class RestartingSearch {
  /**
   * @param {() => Search} start
   * @param {number} evaluationsPerRun Evaluations for each run.
   */
  constructor(start, evaluationsPerRun) {
    this.start = start;
    this.evaluationsPerRun = evaluationsPerRun;
    this.previousEvaluations = 0; // the evaluations of the runs before this one
    this.run = start();
  }

  get evaluations() {
    return this.previousEvaluations + this.run.evaluations;
  }

  get stepCost() {
    return this.run.stepCost;
  }

  get gbest() {
    return this.run.gbest;
  }

  get conflicts() {
    return this.run.conflicts;
  }

  step() {
    if (!isOver(this.run, this.evaluationsPerRun)) return this.run.step();
    this.previousEvaluations += this.run.evaluations;
    this.run = this.start();
  }
}

/**
 * One method's search on one graph. It depends only on the arguments, so the trials can
 * run in any order, on any number of workers.
 * @param {Settings} settings
 * @param {number} side 0 or 1. The sides get the same graphs but different random streams.
 * @param {number} index Which of the race's graphs.
 * @returns {Search}
 */
export function startTrial(settings, side, index) {
  const seeds = new Random(settings.seed);
  for (let i = 0; i < index; i++) seeds.uniform();
  const seed = seeds.below(2 ** 31);
  const graph = plantedGraph(settings.n, settings.density, seed);
  const random = new Random(seed, 1 + side);
  if (settings.method === "mtpso") return new MtpsoSwarm(graph, settings, random);
  const start = () => startSearch(graph, settings, random);
  return settings.runs > 1
    ? new RestartingSearch(start, settings.budget / settings.runs)
    : start();
}

/** @type {(settings: Settings, side: number, index: number) => TrialResult} */
export function runTrial(settings, side, index) {
  const search = startTrial(settings, side, index);
  while (!isOver(search, settings.budget)) search.step();
  return [search.conflicts, search.evaluations];
}

/**
 * The first success rate minus the second, with the 95% interval of `pswarm.compare`.
 * @param {number} wins Graphs that only the first side solved.
 * @param {number} losses
 * @param {number} graphs
 */
export function rateDifference(wins, losses, graphs) {
  const center = (wins - losses) / (graphs + 2);
  const variance = ((wins + losses + 1) / (graphs + 2) - center ** 2) / (graphs + 2);
  const margin = 1.959964 * Math.sqrt(variance);
  return {
    value: (wins - losses) / graphs,
    low: Math.max(center - margin, -1),
    high: Math.min(center + margin, 1),
  };
}

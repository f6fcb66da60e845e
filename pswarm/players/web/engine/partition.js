// The memetic algorithm of `partition_pso`: crossover with a partner, then local search.
import { distance, makeGraph } from "./graph.js";
import { relabeled } from "./moves.js";
import { Random } from "./random.js";
import { TabuSearch } from "./tabu.js";

/** @import { Graph } from "./graph.js" */
/** @import { Member } from "./search.js" */

/**
 * @typedef {object} MemeticSettings
 * @property {number} particles
 * @property {number} moves
 * @property {string} share A key of CROSSOVERS.
 * @property {string} partner A key of TOPOLOGIES.
 * @property {number} uphill
 */

export const UNCOLORED = 255;

/**
 * The random graph G(n, 1/2).
 * @param {number} n
 * @param {number} colors
 * @param {number} seed
 */
export function denseGraph(n, colors, seed) {
  const random = new Random(seed);
  const edges = [];
  for (let v = 0; v < n; v++) {
    for (let u = 0; u < v; u++) if (random.below(2)) edges.push([u, v]);
  }
  return makeGraph(n, edges, colors);
}

/**
 * The index of the largest value, with ties broken at random.
 * @param {number[]} values
 * @param {Random} random
 */
function argmaxRandomTie(values, random) {
  const most = Math.max(...values);
  const indices = [...values.keys()].filter((i) => values[i] === most);
  return indices[random.below(indices.length)];
}

/**
 * @callback Crossover
 * @param {Uint8Array} own
 * @param {Uint8Array} other
 * @param {number} k The number of colors.
 * @param {Random} random
 * @returns {Uint8Array}
 */

/** @type {Crossover} */
function partitionCrossover(own, other, k, random) {
  const child = new Uint8Array(own.length).fill(UNCOLORED);
  for (let color = 0; color < k; color++) {
    const parent = color % 2 ? other : own;
    const sizes = new Array(k).fill(0);
    parent.forEach((c, v) => (sizes[c] += +(child[v] === UNCOLORED)));
    const largest = argmaxRandomTie(sizes, random);
    parent.forEach((c, v) => {
      if (c === largest && child[v] === UNCOLORED) child[v] = color;
    });
  }
  return child;
}

/** @type {Crossover} */
const uniformCrossover = (own, other, _, random) =>
  own.map((c, v) => random.below(2) ? other[v] : c);

/** @type {Record<string, Crossover>} */
export const CROSSOVERS = {
  nothing: (own) => own.slice(),
  vertices: uniformCrossover,
  relabeled: (own, other, k, random) =>
    uniformCrossover(own, relabeled(other, own, k), k, random),
  classes: partitionCrossover,
};

/** @type {Record<string, (i: number, costs: number[], random: Random) => number>} */
export const TOPOLOGIES = {
  gbest: (i, costs, random) =>
    argmaxRandomTie(costs.map((c, j) => j === i ? -Infinity : -c), random),
  ring: (i, costs, random) => (i + (random.below(2) ? 1 : costs.length - 1)) % costs.length,
  random: (i, costs, random) => (i + 1 + random.below(costs.length - 1)) % costs.length,
};

/**
 * Gives each uncolored vertex, in random order, its first free color or else a random one.
 * @param {Graph} graph
 * @param {Uint8Array} x
 * @param {Random} random
 */
function completeGreedily(graph, x, random) {
  const uncolored = [...x.keys()].filter((v) => x[v] === UNCOLORED);
  for (const v of random.shuffle(uncolored)) {
    const taken = new Set(graph.neighbors[v].map((u) => x[u]));
    let color = 0;
    while (taken.has(color)) color += 1;
    x[v] = color < graph.colors ? color : random.below(graph.colors);
  }
  return x;
}

export class MemeticSwarm {
  /**
   * @param {Graph} graph
   * @param {MemeticSettings} settings
   * @param {Random} random
   */
  constructor(graph, settings, random) {
    this.graph = graph;
    this.settings = settings;
    this.random = random;
    this.turns = 0;
    /** @type {(number | undefined)[]} Each particle's latest partner. */
    this.partners = [];
    /** @type {Member[]} */
    this.members = Array.from({ length: settings.particles }, () => {
      return this.localSearch(new Uint8Array(graph.n).fill(UNCOLORED));
    });
  }

  /** @param {Uint8Array} x */
  localSearch(x) {
    const { graph, random } = this;
    const start = completeGreedily(graph, x, random);
    return new TabuSearch(graph, start, random).run(this.settings.moves);
  }

  step() {
    const { members, settings, random } = this;
    const i = this.turns++ % members.length;
    const j = TOPOLOGIES[settings.partner](i, members.map((member) => member.cost), random);
    const x = CROSSOVERS[settings.share](members[i].x, members[j].x, this.graph.colors, random);
    const child = this.localSearch(x);
    const increase = child.cost - members[i].cost;
    if (increase <= 0 || random.uniform() < settings.uphill ** increase) members[i] = child;
    this.partners[i] = settings.share === "nothing" ? undefined : j;
  }

  get leader() {
    return this.members.reduce((best, member) => member.cost < best.cost ? member : best);
  }

  /** The mean distance between opposite particles of the ring, after matching their colors. */
  get diversity() {
    const half = Math.floor(this.members.length / 2);
    let total = 0;
    for (let i = 0; i < half; i++) {
      const { x } = this.members[i];
      total += distance(x, relabeled(this.members[i + half].x, x, this.graph.colors));
    }
    return total / half;
  }
}

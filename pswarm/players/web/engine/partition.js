// The swarm of `partition_pso`: particles that learn from a partner, and polish what they learn.
import { distance, makeGraph } from "./graph.js";
import { relabeled } from "./moves.js";
import { Random } from "./random.js";
import { Tabu } from "./tabu.js";

/** @import { Graph } from "./graph.js" */
/** @import { Member } from "./search.js" */

/**
 * @typedef {object} Sharing
 * @property {number} particles
 * @property {number} moves
 * @property {string} share A name in SHARES.
 * @property {string} partner A name in PARTNERS.
 * @property {number} uphill
 */

export const BLANK = 255; // no color yet

/**
 * A graph in which each pair of vertices is joined by the toss of a coin.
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
 * The place of the largest value, or of any one of several.
 * @param {number[]} values
 * @param {Random} random
 */
function anyLargest(values, random) {
  const most = Math.max(...values);
  const places = [...values.keys()].filter((i) => values[i] === most);
  return places[random.below(places.length)];
}

/** @typedef {(own: Uint8Array, other: Uint8Array, k: number, random: Random) => Uint8Array} Share */

/** @type {Share} */
function shareClasses(own, other, k, random) {
  const child = new Uint8Array(own.length).fill(BLANK);
  for (let color = 0; color < k; color++) {
    const parent = color % 2 ? other : own;
    const sizes = new Array(k).fill(0);
    parent.forEach((c, v) => (sizes[c] += +(child[v] === BLANK)));
    const largest = anyLargest(sizes, random);
    parent.forEach((c, v) => {
      if (c === largest && child[v] === BLANK) child[v] = color;
    });
  }
  return child;
}

/** @type {Share} */
const shareVertices = (own, other, _, random) =>
  own.map((c, v) => random.below(2) ? other[v] : c);

/** @type {Record<string, Share>} */
export const SHARES = {
  nothing: (own) => own.slice(),
  vertices: shareVertices,
  relabeled: (own, other, k, random) => shareVertices(own, relabeled(other, own, k), k, random),
  classes: shareClasses,
};

/** @type {Record<string, (i: number, costs: number[], random: Random) => number>} */
export const PARTNERS = {
  gbest: (i, costs, random) =>
    anyLargest(costs.map((c, j) => j === i ? -Infinity : -c), random),
  ring: (i, costs, random) => (i + (random.below(2) ? 1 : costs.length - 1)) % costs.length,
  random: (i, costs, random) => (i + 1 + random.below(costs.length - 1)) % costs.length,
};

/**
 * Gives each blank vertex, in random order, its first free color or else a random one.
 * @param {Graph} graph
 * @param {Uint8Array} x
 * @param {Random} random
 */
function complete(graph, x, random) {
  const blanks = [...x.keys()].filter((v) => x[v] === BLANK);
  for (const v of random.shuffle(blanks)) {
    const taken = new Set(graph.neighbors[v].map((u) => x[u]));
    let color = 0;
    while (taken.has(color)) color += 1;
    x[v] = color < graph.colors ? color : random.below(graph.colors);
  }
  return x;
}

export class Learners {
  /**
   * @param {Graph} graph
   * @param {Sharing} settings
   * @param {Random} random
   */
  constructor(graph, settings, random) {
    this.graph = graph;
    this.settings = settings;
    this.random = random;
    this.turns = 0;
    /** @type {(number | undefined)[]} Whom each particle last listened to. */
    this.partners = [];
    /** @type {Member[]} */
    this.members = Array.from({ length: settings.particles }, () => {
      return this.polished(new Uint8Array(graph.n).fill(BLANK));
    });
  }

  /** @param {Uint8Array} x */
  polished(x) {
    const { graph, random } = this;
    return new Tabu(graph, complete(graph, x, random), random).polish(this.settings.moves);
  }

  step() {
    const { members, settings, random } = this;
    const i = this.turns++ % members.length;
    const j = PARTNERS[settings.partner](i, members.map((one) => one.cost), random);
    const x = SHARES[settings.share](members[i].x, members[j].x, this.graph.colors, random);
    const child = this.polished(x);
    const worse = child.cost - members[i].cost;
    if (worse <= 0 || random.uniform() < settings.uphill ** worse) members[i] = child;
    this.partners[i] = settings.share === "nothing" ? undefined : j;
  }

  get leader() {
    return this.members.reduce((best, one) => one.cost < best.cost ? one : best);
  }

  /** The mean distance from a particle to the one across the ring, under matching names. */
  get spread() {
    const half = Math.floor(this.members.length / 2);
    let total = 0;
    for (let i = 0; i < half; i++) {
      const { x } = this.members[i];
      total += distance(x, relabeled(this.members[i + half].x, x, this.graph.colors));
    }
    return total / half;
  }
}

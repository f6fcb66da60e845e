// The move rules. Each turns `x`, which starts as a copy of the particle's pbest, into its next
// position, and returns the change in conflicts.
import { conflicted, distance, recolor, repaint } from "./graph.js";

/** @import { Graph } from "./graph.js" */
/** @import { Random } from "./random.js" */
/** @import { Settings } from "./search.js" */

/** @typedef {{x: Uint8Array, previous: Uint8Array, pbest: Uint8Array}} Memory */
/** @typedef {{graph: Graph, gbest: Uint8Array, settings: Settings, random: Random}} World */
/** @typedef {(x: Uint8Array, p: Memory, world: World) => number} Move */

/**
 * The votes of chance, pbest and gbest. Chen's rule is the one that ignores distance.
 * @param {Memory} p
 * @param {Uint8Array} gbest
 * @param {Settings} settings
 * @param {number} r1
 * @param {number} r2
 */
function votes(p, gbest, settings, r1, r2) {
  let z1 = settings.w;
  let z2 = settings.c1 * r1;
  let z3 = settings.c2 * r2;
  if (settings.distance) {
    const n = p.x.length;
    z1 *= 1 - distance(p.x, p.previous) / n;
    z2 *= 1 - distance(p.x, p.pbest) / n;
    z3 *= 1 - distance(p.x, gbest) / n;
  }
  if (z1 + z2 + z3 === 0) z1 = 1; // with no votes at all, move at random
  return { z1, z2, z3 };
}

/**
 * P1, P2 and P3: a vertex's chances of a random color, pbest's and gbest's.
 * @type {(p: Memory, gbest: Uint8Array, settings: Settings, r1: number, r2: number) => number[]}
 */
export function sourceChances(p, gbest, settings, r1, r2) {
  const { z1, z2, z3 } = votes(p, gbest, settings, r1, r2);
  return [z1, z2, z3].map((z) => z / (z1 + z2 + z3));
}

/**
 * For each vertex, its chance of each of k colors.
 * @type {(sources: number[], pbest: Uint8Array, gbest: Uint8Array, k: number) => number[][]}
 */
export function colorChances([P1, P2, P3], pbest, gbest, k) {
  return [...pbest.keys()].map((v) =>
    Array.from(
      { length: k },
      (_, c) => P1 / k + P2 * +(pbest[v] === c) + P3 * +(gbest[v] === c),
    )
  );
}

/**
 * Chen's rule or Hamming's. Following gbest first, and then painting over the result at
 * random, gives each vertex the three sources in the proportions z1 : z2 : z3.
 * @type {Move}
 */
function blend(x, p, world) {
  const { graph, gbest, settings, random } = world;
  const { z1, z2, z3 } = votes(p, gbest, settings, random.uniform(), random.uniform());
  const byGbest = z3 > 0 ? follow(x, z3 / (z2 + z3), world) : 0;
  return byGbest + repaint(graph, x, z1 / (z1 + z2 + z3), random);
}

/**
 * Gives each vertex gbest's color with this chance. Two ways to the same end, for speed.
 * @param {Uint8Array} x
 * @param {number} chance
 * @param {World} world
 */
function follow(x, chance, { graph, gbest, random }) {
  const n = graph.n;
  let change = 0;
  if (chance < 0.05) {
    const logStay = Math.log1p(-chance);
    for (let v = random.gap(logStay, n); v < n; v += 1 + random.gap(logStay, n)) {
      change += recolor(graph, x, v, gbest[v]);
    }
    return change;
  }
  for (let v = 0; v < n; v++) {
    if (x[v] !== gbest[v] && random.uniform() < chance) {
      change += recolor(graph, x, v, gbest[v]);
    }
  }
  return change;
}

/**
 * gbest, with its colors renamed to match x: the largest overlap first.
 * @param {Uint8Array} gbest
 * @param {Uint8Array} x
 * @param {number} k The number of colors.
 */
export function relabeled(gbest, x, k) {
  const overlaps = new Array(k * k).fill(0);
  const pairs = [];
  for (let v = 0; v < x.length; v++) {
    const pair = gbest[v] * k + x[v];
    if (overlaps[pair] === 0) pairs.push(pair);
    overlaps[pair] += 1;
  }
  const largestFirst = pairs.sort((a, b) => overlaps[b] - overlaps[a]);
  const name = new Array(k).fill(-1);
  for (const pair of [...largestFirst, ...overlaps.keys()]) {
    const theirs = Math.floor(pair / k);
    const ours = pair % k;
    if (name[theirs] < 0 && !name.includes(ours)) name[theirs] = ours;
  }
  return gbest.map((color) => name[color]);
}

/**
 * The guided move: the first change that the Hamming rule makes, aimed at a conflict.
 * @type {Move}
 */
function guided(x, p, { graph, gbest, settings, random }) {
  const n = graph.n;
  const guide = settings.relabel ? relabeled(gbest, p.x, graph.colors) : gbest;
  const { z1, z2, z3 } = votes(p, guide, settings, random.uniform(), random.uniform());
  const logStay = Math.log1p(-(z1 + z3) / (z1 + z2 + z3));
  const targets = conflicted(graph, x);
  const start = random.below(n);
  for (let turn = random.gap(logStay, n); turn < n; turn += 1 + random.gap(logStay, n)) {
    const isAimed = random.uniform() < settings.focus && targets.length > 0;
    const v = isAimed ? targets[random.below(targets.length)] : (start + turn) % n;
    const isRandom = random.uniform() * (z1 + z3) < z1;
    const color = isRandom ? random.below(graph.colors) : guide[v];
    if (color !== x[v]) return recolor(graph, x, v, color);
  }
  return 0;
}

/**
 * The hill climber's move: another color for one vertex.
 * @type {Move}
 */
function climb(x, _, { graph, random }) {
  const v = random.below(graph.n);
  const shift = 1 + random.below(graph.colors - 1);
  return recolor(graph, x, v, (x[v] + shift) % graph.colors);
}

/**
 * Sometimes the two ends of an edge trade colors. Otherwise it is Hamming's move.
 * @type {Move}
 */
function swap(x, p, world) {
  const { graph, settings, random } = world;
  if (random.uniform() >= settings.swap) return blend(x, p, world);
  const [u, v] = graph.edges[random.below(graph.edges.length)];
  return recolor(graph, x, u, p.pbest[v]) + recolor(graph, x, v, p.pbest[u]);
}

/** @type {Record<string, Move>} */
export const MOVES = { blend, guided, climb, swap };

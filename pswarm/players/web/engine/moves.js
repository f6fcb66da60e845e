// The move rules. Each turns `x`, which starts as a copy of the particle's pbest, into its next
// position, and returns the change in conflicts.
import { conflicted, distance, recolor, recolorAtRandom } from "./graph.js";

/** @import { Graph } from "./graph.js" */
/** @import { Random } from "./random.js" */
/** @import { Settings } from "./search.js" */

/** @typedef {{x: Uint8Array, previous: Uint8Array, pbest: Uint8Array}} ParticleState */
/**
 * @typedef {object} MoveContext
 * @property {Graph} graph
 * @property {Uint8Array} gbest
 * @property {Settings} settings
 * @property {Random} random
 */
/** @typedef {(x: Uint8Array, p: ParticleState, context: MoveContext) => number} Move */

/**
 * The unnormalized weights of a random color, pbest and gbest. Chen's rule ignores distance.
 * @param {ParticleState} p
 * @param {Uint8Array} gbest
 * @param {Settings} settings
 * @param {number} r1
 * @param {number} r2
 */
function sourceWeights(p, gbest, settings, r1, r2) {
  let z1 = settings.w;
  let z2 = settings.c1 * r1;
  let z3 = settings.c2 * r2;
  if (settings.distance) {
    const n = p.x.length;
    z1 *= 1 - distance(p.x, p.previous) / n;
    z2 *= 1 - distance(p.x, p.pbest) / n;
    z3 *= 1 - distance(p.x, gbest) / n;
  }
  if (z1 + z2 + z3 === 0) z1 = 1; // if all weights are zero, move at random
  return { z1, z2, z3 };
}

/**
 * P1, P2 and P3: the probabilities that a vertex takes a random color, pbest's or gbest's.
 * @param {ParticleState} p
 * @param {Uint8Array} gbest
 * @param {Settings} settings
 * @param {number} r1
 * @param {number} r2
 */
export function sourceProbabilities(p, gbest, settings, r1, r2) {
  const { z1, z2, z3 } = sourceWeights(p, gbest, settings, r1, r2);
  return [z1, z2, z3].map((z) => z / (z1 + z2 + z3));
}

/**
 * For each vertex, the probability of each of the k colors.
 * @type {(sources: number[], pbest: Uint8Array, gbest: Uint8Array, k: number) => number[][]}
 */
export function colorProbabilities([P1, P2, P3], pbest, gbest, k) {
  return [...pbest.keys()].map((v) =>
    Array.from(
      { length: k },
      (_, c) => P1 / k + P2 * +(pbest[v] === c) + P3 * +(gbest[v] === c),
    )
  );
}

/**
 * The Hamming move, or Chen's if `settings.distance` is off. Copying from gbest and then
 * recoloring at random samples the three sources in the proportions z1 : z2 : z3.
 * @type {Move}
 */
function hammingMove(x, p, context) {
  const { graph, gbest, settings, random } = context;
  const { z1, z2, z3 } = sourceWeights(p, gbest, settings, random.uniform(), random.uniform());
  const byGbest = z3 > 0 ? copyFromGbest(x, z3 / (z2 + z3), context) : 0;
  return byGbest + recolorAtRandom(graph, x, z1 / (z1 + z2 + z3), random);
}

/**
 * Gives each vertex gbest's color with this probability. If it is small, skipping is faster.
 * @param {Uint8Array} x
 * @param {number} probability
 * @param {MoveContext} context
 */
function copyFromGbest(x, probability, { graph, gbest, random }) {
  const n = graph.n;
  let change = 0;
  if (probability < 0.05) {
    const logFailure = Math.log1p(-probability);
    for (
      let v = random.geometric(logFailure, n);
      v < n;
      v += 1 + random.geometric(logFailure, n)
    ) {
      change += recolor(graph, x, v, gbest[v]);
    }
    return change;
  }
  for (let v = 0; v < n; v++) {
    if (x[v] !== gbest[v] && random.uniform() < probability) {
      change += recolor(graph, x, v, gbest[v]);
    }
  }
  return change;
}

/**
 * gbest, with its colors permuted to match x greedily, the largest overlap first.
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
  const permutation = new Array(k).fill(-1);
  for (const pair of [...largestFirst, ...overlaps.keys()]) {
    const theirs = Math.floor(pair / k);
    const ours = pair % k;
    if (permutation[theirs] < 0 && !permutation.includes(ours)) permutation[theirs] = ours;
  }
  return gbest.map((color) => permutation[color]);
}

/**
 * The guided move: only the Hamming rule's first change, biased toward conflicting vertices.
 * @type {Move}
 */
function guidedMove(x, p, { graph, gbest, settings, random }) {
  const n = graph.n;
  const guide = settings.relabel ? relabeled(gbest, p.x, graph.colors) : gbest;
  const { z1, z2, z3 } = sourceWeights(p, guide, settings, random.uniform(), random.uniform());
  const logFailure = Math.log1p(-(z1 + z3) / (z1 + z2 + z3));
  const targets = conflicted(graph, x);
  const start = random.below(n);
  for (
    let offset = random.geometric(logFailure, n);
    offset < n;
    offset += 1 + random.geometric(logFailure, n)
  ) {
    const isFocused = random.uniform() < settings.focus && targets.length > 0;
    const v = isFocused ? targets[random.below(targets.length)] : (start + offset) % n;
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
function hillClimbingMove(x, _, { graph, random }) {
  const v = random.below(graph.n);
  const shift = 1 + random.below(graph.colors - 1);
  return recolor(graph, x, v, (x[v] + shift) % graph.colors);
}

/**
 * With probability `settings.swap`, an edge's ends swap colors. Otherwise, the Hamming move.
 * @type {Move}
 */
function swapMove(x, p, context) {
  const { graph, settings, random } = context;
  if (random.uniform() >= settings.swap) return hammingMove(x, p, context);
  const [u, v] = graph.edges[random.below(graph.edges.length)];
  return recolor(graph, x, u, p.pbest[v]) + recolor(graph, x, v, p.pbest[u]);
}

/** @type {Record<string, Move>} */
export const MOVES = {
  blend: hammingMove,
  guided: guidedMove,
  climb: hillClimbingMove,
  swap: swapMove,
};

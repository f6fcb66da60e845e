// The coloring problem. A coloring is a Uint8Array with a color for each vertex.
import { Random } from "./random.js";

/** @typedef {{n: number, colors: number, edges: number[][], neighbors: number[][]}} Graph */

/**
 * @param {number} n
 * @param {number[][]} edges
 * @param {number} colors
 * @returns {Graph}
 */
export function makeGraph(n, edges, colors) {
  /** @type {number[][]} */
  const neighbors = Array.from({ length: n }, () => []);
  for (const [u, v] of edges) {
    neighbors[u].push(v);
    neighbors[v].push(u);
  }
  return { n, colors, edges, neighbors };
}

/**
 * A random graph with a planted 3-coloring, by Minton's method.
 *
 * Each pair of vertices in different color classes gets a random key, and the pairs with the
 * lowest keys become edges. With the same seed, a denser graph thus contains a sparser one.
 * @param {number} n
 * @param {number} density
 * @param {number} seed
 */
export function plantedGraph(n, density, seed) {
  const random = new Random(seed);
  const groups = [];
  const pairs = [];
  for (let v = 0; v < n; v++) {
    if (v % 3 === 0) groups.push(...random.shuffle([0, 1, 2]));
    for (let u = 0; u < v; u++) {
      if (groups[u] !== groups[v]) pairs.push({ edge: [u, v], key: random.uniform() });
    }
  }
  pairs.sort((a, b) => a.key - b.key);
  const chosen = pairs.slice(0, Math.round(n * density));
  return makeGraph(n, chosen.map((pair) => pair.edge), 3);
}

/**
 * @param {Graph} graph
 * @param {Random} random
 * @returns {Uint8Array}
 */
export function randomColoring(graph, random) {
  return new Uint8Array(graph.n).map(() => random.below(graph.colors));
}

/**
 * The edges whose ends share a color.
 * @param {Graph} graph
 * @param {Uint8Array} x
 */
export function conflicts(graph, x) {
  return graph.edges.filter((edge) => x[edge[0]] === x[edge[1]]);
}

/**
 * The vertices that have a conflict.
 * @param {Graph} graph
 * @param {Uint8Array} x
 * @returns {number[]}
 */
export function conflicted(graph, x) {
  const ends = new Set();
  for (const [u, v] of conflicts(graph, x)) ends.add(u).add(v);
  return [...ends];
}

/**
 * Recolors v, and returns the change in conflicts, computed from v's edges alone.
 * @param {Graph} graph
 * @param {Uint8Array} x
 * @param {number} v
 * @param {number} color
 */
export function recolor(graph, x, v, color) {
  const old = x[v];
  if (color === old) return 0;
  const neighbors = graph.neighbors[v];
  let change = 0;
  for (let i = 0; i < neighbors.length; i++) {
    change += +(x[neighbors[i]] === color) - +(x[neighbors[i]] === old);
  }
  x[v] = color;
  return change;
}

/**
 * Gives each vertex a random color with this probability, and returns the change in conflicts.
 * It draws the geometric gaps between chosen vertices, which needs fewer random numbers.
 * @param {Graph} graph
 * @param {Uint8Array} x
 * @param {number} probability
 * @param {Random} random
 */
export function recolorAtRandom(graph, x, probability, random) {
  const n = graph.n;
  const logFailure = Math.log1p(-probability);
  let change = 0;
  for (
    let v = random.geometric(logFailure, n);
    v < n;
    v += 1 + random.geometric(logFailure, n)
  ) {
    change += recolor(graph, x, v, random.below(graph.colors));
  }
  return change;
}

/**
 * The Hamming distance.
 * @param {Uint8Array} a
 * @param {Uint8Array} b
 */
export function distance(a, b) {
  let count = 0;
  for (let v = 0; v < a.length; v++) count += +(a[v] !== b[v]);
  return count;
}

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
 * A random graph with a three-color solution planted in it, by Minton's recipe.
 *
 * Each pair of vertices in different groups draws a ticket, and the lowest tickets become
 * edges. So with the same seed a denser graph has all the edges of a sparser one.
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
      if (groups[u] !== groups[v]) pairs.push({ edge: [u, v], ticket: random.uniform() });
    }
  }
  pairs.sort((a, b) => a.ticket - b.ticket);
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
 * Gives v a color, and returns the change in conflicts. Only its own edges need a look.
 * @param {Graph} graph
 * @param {Uint8Array} x
 * @param {number} v
 * @param {number} color
 */
export function recolor(graph, x, v, color) {
  const old = x[v];
  if (color === old) return 0;
  const around = graph.neighbors[v];
  let change = 0;
  for (let i = 0; i < around.length; i++) {
    change += +(x[around[i]] === color) - +(x[around[i]] === old);
  }
  x[v] = color;
  return change;
}

/**
 * Gives each vertex a random color with this chance, and returns the change in conflicts.
 * It jumps from one such vertex to the next, rather than toss a coin for each.
 * @param {Graph} graph
 * @param {Uint8Array} x
 * @param {number} chance
 * @param {Random} random
 */
export function repaint(graph, x, chance, random) {
  const n = graph.n;
  const logStay = Math.log1p(-chance);
  let change = 0;
  for (let v = random.gap(logStay, n); v < n; v += 1 + random.gap(logStay, n)) {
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

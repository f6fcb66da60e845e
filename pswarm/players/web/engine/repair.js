// The proper coloring nearest to a given coloring, found by iterative deepening.
import { conflicts } from "./graph.js";

/** @import { Graph } from "./graph.js" */

const WORK_LIMIT = 3_000_000; // edge checks, few enough that a hint appears at once

/**
 * The fewest changes that leave no conflict, each a vertex and its new color, in an order in
 * which each removes a conflict. Null if there is no solution within the work limit.
 * @param {Graph} graph
 * @param {Uint8Array} start
 */
export function smallestRepair(graph, start) {
  const x = start.slice();
  let work = 0;

  /**
   * Any repair recolors an end of each conflict, and need not change a vertex twice.
   * @param {number} depth
   * @returns {number[][] | null}
   */
  function depthLimitedSearch(depth) {
    work += graph.edges.length;
    const choices = conflicts(graph, x).map((edge) => edge.filter((v) => x[v] === start[v]));
    if (choices.length === 0) return [];
    if (depth === 0 || work > WORK_LIMIT) return null;
    const fewest = choices.reduce((a, b) => (b.length < a.length ? b : a));
    for (const v of fewest) {
      for (let shift = 1; shift < graph.colors; shift++) {
        x[v] = (start[v] + shift) % graph.colors;
        const rest = depthLimitedSearch(depth - 1);
        if (rest) return [[v, x[v]], ...rest];
      }
      x[v] = start[v];
    }
    return null;
  }

  for (let depth = 0; depth <= graph.n && work <= WORK_LIMIT; depth++) {
    const found = depthLimitedSearch(depth);
    if (found) return found;
  }
  return null;
}

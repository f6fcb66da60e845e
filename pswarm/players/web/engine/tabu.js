// TabuCol as a local search: a few hundred moves from a given coloring.

/** @import { Graph } from "./graph.js" */
/** @import { Random } from "./random.js" */

export class TabuSearch {
  /**
   * @param {Graph} graph
   * @param {Uint8Array} x
   * @param {Random} random
   */
  constructor(graph, x, random) {
    this.graph = graph;
    this.x = x.slice();
    this.random = random;
    this.moves = 0;
    const k = graph.colors;
    this.neighborCounts = new Int16Array(graph.n * k); // [v * k + c]: v's neighbors colored c
    this.tabuUntil = new Int32Array(graph.n * k);
    this.cost = 0;
    for (const [u, v] of graph.edges) {
      this.neighborCounts[u * k + x[v]] += 1;
      this.neighborCounts[v * k + x[u]] += 1;
      this.cost += +(x[u] === x[v]);
    }
    this.best = { x: x.slice(), cost: this.cost };
  }

  /** The best allowed moves, each as v * k + c, and how many vertices are conflicted. */
  bestMoves() {
    const { x, neighborCounts, tabuUntil } = this;
    const k = this.graph.colors;
    const aspiration = this.best.cost - this.cost;
    let bestChange = Infinity;
    let conflicted = 0;
    /** @type {number[]} */
    let ties = [];
    for (let v = 0; v < x.length; v++) {
      const own = neighborCounts[v * k + x[v]];
      if (own === 0) continue;
      conflicted += 1;
      for (let move = v * k; move < v * k + k; move++) {
        const change = neighborCounts[move] - own;
        if (change > bestChange || move === v * k + x[v]) continue;
        if (tabuUntil[move] > this.moves && change >= aspiration) continue;
        if (change < bestChange) ties = [];
        bestChange = change;
        ties.push(move);
      }
    }
    return { ties, conflicted };
  }

  step() {
    const { x, neighborCounts, random } = this;
    const k = this.graph.colors;
    const { ties, conflicted } = this.bestMoves();
    this.moves += 1;
    if (ties.length === 0) return;
    const move = ties[random.below(ties.length)];
    const v = Math.floor(move / k);
    const old = x[v];
    const color = move % k;
    this.cost += neighborCounts[move] - neighborCounts[v * k + old];
    x[v] = color;
    for (const u of this.graph.neighbors[v]) {
      neighborCounts[u * k + old] -= 1;
      neighborCounts[u * k + color] += 1;
    }
    this.tabuUntil[v * k + old] = this.moves + random.below(10) + Math.floor(0.6 * conflicted);
    if (this.cost > this.best.cost) return;
    this.best.x.set(x);
    this.best.cost = this.cost;
  }

  /** @param {number} moves */
  run(moves) {
    while (this.moves < moves && this.cost > 0) this.step();
    return this.best;
  }
}

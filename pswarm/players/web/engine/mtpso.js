// The book's reconstruction of MTPSO, with colors as numbers or as names.
import { conflicts, randomColoring } from "./graph.js";

/** @import { Graph } from "./graph.js" */
/** @import { Random } from "./random.js" */
/** @import { Settings } from "./search.js" */

/** @typedef {{x: Uint8Array, cost: number, vertexConflicts: Int32Array}} Evaluated */

/** @param {number} v */
const sigmoid = (v) => 1 / (1 + Math.exp(-v));

export class MtpsoSwarm {
  /**
   * @param {Graph} graph
   * @param {Settings} settings
   * @param {Random} random
   */
  constructor(graph, settings, random) {
    this.graph = graph;
    this.settings = settings;
    this.random = random;
    this.evaluations = 0;
    this.conflicts = Infinity;
    /** @type {Uint8Array} */
    this.gbest = new Uint8Array(graph.n);
    this.particles = Array.from({ length: settings.particles }, () => {
      const current = this.evaluate(randomColoring(graph, random));
      return { current, pbest: current, v: new Float64Array(graph.n) };
    });
    /** The most evaluations that a step can take. */
    this.stepCost = graph.colors * settings.particles;
  }

  /**
   * One evaluation, which also counts the conflicts at each vertex.
   * @param {Uint8Array} x
   * @returns {Evaluated}
   */
  evaluate(x) {
    const conflictEdges = conflicts(this.graph, x);
    const vertexConflicts = new Int32Array(x.length);
    for (const [u, v] of conflictEdges) {
      vertexConflicts[u] += 1;
      vertexConflicts[v] += 1;
    }
    this.evaluations += 1;
    if (conflictEdges.length <= this.conflicts) {
      this.conflicts = conflictEdges.length;
      this.gbest = x;
    }
    return { x, cost: conflictEdges.length, vertexConflicts };
  }

  /**
   * The new velocity of one vertex.
   * @param {number} v
   * @param {number} x
   * @param {number} pbest
   * @param {number} gbest
   */
  velocity(v, x, pbest, gbest) {
    const { w, c1, c2, names } = this.settings;
    /** @param {number} best */
    const pull = (best) => this.random.uniform() * (names ? +(best !== x) : best - x);
    const next = w * v + c1 * pull(pbest) + c2 * pull(gbest);
    if (Math.abs(next) < 0.1) return 2 * this.random.uniform() - 1; // turbulence
    return Math.min(Math.max(next, -100), 100);
  }

  /**
   * MTPSO's "assessment": the best recoloring of the most conflicted vertex, if it improves.
   * @param {Evaluated} current
   */
  assess(current) {
    const worst = current.vertexConflicts.indexOf(Math.max(...current.vertexConflicts));
    const others = [...new Array(this.graph.colors).keys()].filter((c) =>
      c !== current.x[worst]
    );
    let best = current;
    for (const color of this.random.shuffle(others)) {
      const tried = this.evaluate(current.x.with(worst, color));
      if (tried.cost < best.cost) best = tried;
    }
    return best;
  }

  /**
   * MTPSO's "walking one": a vertex changes color if a draw is below both sigmoid thresholds.
   * @param {Evaluated} current
   * @param {Float64Array} v
   */
  walk(current, v) {
    const k = this.graph.colors;
    return this.evaluate(current.x.map((color, j) => {
      const r = this.random.uniform();
      if (r >= sigmoid(v[j]) || r >= sigmoid(current.vertexConflicts[j] - 2)) return color;
      const shift = this.settings.names ? 1 + this.random.below(k - 1) : 1;
      return (color + shift) % k;
    }));
  }

  step() {
    const gbest = this.gbest;
    for (const p of this.particles) {
      p.v = p.v.map((v, j) => this.velocity(v, p.current.x[j], p.pbest.x[j], gbest[j]));
      const assessed = this.assess(p.current);
      p.current = assessed === p.current ? this.walk(p.current, p.v) : assessed;
      if (p.current.cost <= p.pbest.cost) p.pbest = p.current;
    }
  }
}

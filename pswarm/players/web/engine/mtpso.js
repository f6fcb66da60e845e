// The book's reconstruction of MTPSO, with colors as numbers or as names.
import { conflicts, randomColoring } from "./graph.js";

/** @import { Graph } from "./graph.js" */
/** @import { Random } from "./random.js" */
/** @import { Settings } from "./search.js" */

/** @typedef {{x: Uint8Array, cost: number, blame: Int32Array}} Scored */

/** @param {number} v */
const sigmoid = (v) => 1 / (1 + Math.exp(-v));

export class Turbulent {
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
      const at = this.judge(randomColoring(graph, random));
      return { at, pbest: at, v: new Float64Array(graph.n) };
    });
    /** The most evaluations that a step can take. */
    this.price = graph.colors * settings.particles;
  }

  /**
   * One evaluation. A vertex's blame is the number of its conflicts.
   * @param {Uint8Array} x
   * @returns {Scored}
   */
  judge(x) {
    const clashes = conflicts(this.graph, x);
    const blame = new Int32Array(x.length);
    for (const [u, v] of clashes) {
      blame[u] += 1;
      blame[v] += 1;
    }
    this.evaluations += 1;
    if (clashes.length <= this.conflicts) {
      this.conflicts = clashes.length;
      this.gbest = x;
    }
    return { x, cost: clashes.length, blame };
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
   * Assessment: the best other color for the vertex with the most blame, if that is a gain.
   * @param {Scored} at
   */
  assess(at) {
    const worst = at.blame.indexOf(Math.max(...at.blame));
    const others = [...new Array(this.graph.colors).keys()].filter((c) => c !== at.x[worst]);
    let best = at;
    for (const color of this.random.shuffle(others)) {
      const tried = this.judge(at.x.with(worst, color));
      if (tried.cost < best.cost) best = tried;
    }
    return best;
  }

  /**
   * Walking one: a vertex changes color if both of its gates are open.
   * @param {Scored} at
   * @param {Float64Array} v
   */
  walk(at, v) {
    const k = this.graph.colors;
    return this.judge(at.x.map((color, j) => {
      const r = this.random.uniform();
      if (r >= sigmoid(v[j]) || r >= sigmoid(at.blame[j] - 2)) return color;
      const shift = this.settings.names ? 1 + this.random.below(k - 1) : 1;
      return (color + shift) % k;
    }));
  }

  step() {
    const gbest = this.gbest;
    for (const p of this.particles) {
      p.v = p.v.map((v, j) => this.velocity(v, p.at.x[j], p.pbest.x[j], gbest[j]));
      const assessed = this.assess(p.at);
      p.at = assessed === p.at ? this.walk(p.at, p.v) : assessed;
      if (p.at.cost <= p.pbest.cost) p.pbest = p.at;
    }
  }
}

// The swarm's main loop: move, evaluate, update each pbest, and update gbest.
import { conflicts, randomColoring } from "./graph.js";
import { MOVES } from "./moves.js";

/** @import { Graph } from "./graph.js" */
/** @import { Random } from "./random.js" */
/** @import { Settings } from "./search.js" */

class Particle {
  /**
   * @param {Graph} graph
   * @param {Uint8Array} x
   */
  constructor(graph, x) {
    this.x = x;
    /** @type {Uint8Array} */
    this.previous = x.slice();
    this.pbest = x.slice();
    /** @type {Uint8Array} A preallocated buffer for the next position. */
    this.buffer = x.slice();
    this.cost = conflicts(graph, x).length;
    this.pbestCost = this.cost;
    this.updated = 0; // the evaluation at which pbest was last replaced
  }
}

export class Swarm {
  /**
   * @param {Graph} graph
   * @param {Settings} settings
   * @param {Random} random
   */
  constructor(graph, settings, random) {
    this.graph = graph;
    this.settings = settings;
    this.random = random;
    this.particles = Array.from(
      { length: settings.particles },
      () => new Particle(graph, randomColoring(graph, random)),
    );
    this.evaluations = this.particles.length;
    this.gbest = this.particles[0].pbest;
    this.conflicts = 0;
    this.updateGbest();
  }

  /** The evaluations that a step takes. */
  get stepCost() {
    return this.particles.length;
  }

  /** Each particle's pbest and its cost. */
  get members() {
    return this.particles.map((p) => ({ x: p.pbest, cost: p.pbestCost }));
  }

  step() {
    const move = MOVES[this.settings.method];
    for (const p of this.particles) {
      const next = p.buffer;
      next.set(p.pbest);
      p.cost = p.pbestCost + move(next, p, this);
      p.buffer = p.previous;
      p.previous = p.x;
      p.x = next;
    }
    for (const p of this.particles) {
      this.evaluations += 1;
      if (this.accepts(p.cost - p.pbestCost)) {
        p.pbest.set(p.x);
        p.pbestCost = p.cost;
        p.updated = this.evaluations;
      }
    }
    this.updateGbest();
  }

  /**
   * Whether a position with this many more conflicts replaces pbest.
   * @param {number} increase
   */
  accepts(increase) {
    const { ties, uphill } = this.settings;
    if (increase < 0) return true;
    if (increase === 0) return ties;
    return uphill > 0 && this.random.uniform() < uphill ** increase;
  }

  /** gbest is the best pbest: the newest of equals if ties are accepted, or else the oldest. */
  updateGbest() {
    let leader = this.particles[0];
    for (const p of this.particles) {
      const isNewer = p.updated >= leader.updated;
      const winsTie = p.pbestCost === leader.pbestCost && isNewer === this.settings.ties;
      if (p.pbestCost < leader.pbestCost || winsTie) leader = p;
    }
    this.gbest = leader.pbest;
    this.conflicts = leader.pbestCost;
  }
}

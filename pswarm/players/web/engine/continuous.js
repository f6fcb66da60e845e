// Continuous PSO, on the objective function of the first chapter.

/** @import { Random } from "./random.js" */
/** @import { Settings } from "./search.js" */

export const BOUND = 8; // each coordinate starts between -WALL and WALL
export const GLOBAL_MINIMUM = [3, 2];

/**
 * A multimodal function: a paraboloid plus a cosine term.
 * @param {number[]} point
 */
export function objective(point) {
  let total = 0;
  point.forEach((coordinate, j) => {
    const offset = coordinate - GLOBAL_MINIMUM[j];
    total += offset ** 2 / 5 + 1 - Math.cos(2 * offset);
  });
  return total;
}

export class ContinuousSwarm {
  /**
   * @param {Settings} settings
   * @param {Random} random
   */
  constructor(settings, random) {
    this.settings = settings;
    this.random = random;
    this.particles = Array.from({ length: settings.particles }, () => {
      const x = GLOBAL_MINIMUM.map(() => BOUND * (2 * random.uniform() - 1));
      return { x, v: [0, 0], pbest: x };
    });
    this.gbest = this.particles[0].x;
    this.iterations = 0;
    this.evaluate();
  }

  evaluate() {
    for (const p of this.particles) {
      if (objective(p.x) < objective(p.pbest)) p.pbest = p.x;
      if (objective(p.x) < objective(this.gbest)) this.gbest = p.x;
    }
    this.iterations += 1;
  }

  step() {
    const { w, c1, c2, walls } = this.settings;
    for (const p of this.particles) {
      p.x = p.x.map((x, j) => {
        const r1 = this.random.uniform();
        const r2 = this.random.uniform();
        p.v[j] = w * p.v[j] + c1 * r1 * (p.pbest[j] - x) + c2 * r2 * (this.gbest[j] - x);
        const next = x + p.v[j];
        if (!walls || Math.abs(next) <= BOUND) return next;
        p.v[j] = 0;
        return Math.sign(next) * BOUND;
      });
    }
    this.evaluate();
  }
}

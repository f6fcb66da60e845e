/** Seeded random numbers, by Chris Doty-Humphrey's small fast counter generator (sfc32). */
export class Random {
  /**
   * @param {number} seed
   * @param {number} [stream] Different streams of one seed are independent.
   */
  constructor(seed, stream = 0) {
    this.state = Int32Array.of(0x9e3779b9, seed, stream, 1);
    for (let i = 0; i < 20; i++) this.uniform(); // until the seed has reached every bit
  }

  /** A number strictly between 0 and 1. */
  uniform() {
    const s = this.state;
    const bits = (s[0] + s[1] + s[3]) | 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + bits;
    s[3] += 1;
    return ((bits >>> 0) + 0.5) / 2 ** 32;
  }

  /**
   * An integer from 0 to limit - 1.
   * @param {number} limit
   */
  below(limit) {
    return Math.floor(this.uniform() * limit);
  }

  /**
   * A geometric variate: the number of failures before the next success, capped at `limit`.
   * @param {number} logFailure The log of the probability of failure, `Math.log1p(-p)`.
   * @param {number} limit
   */
  geometric(logFailure, limit) {
    return Math.min(Math.log(this.uniform()) / logFailure, limit) | 0;
  }

  /**
   * Shuffles in place.
   * @template T
   * @param {T[]} items
   */
  shuffle(items) {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }
}

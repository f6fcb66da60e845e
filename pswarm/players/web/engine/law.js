// The law of the jumps: how many vertices a move of the Hamming method changes.

const Q = 1 / 6; // what each further changed vertex leaves of the chance of acceptance
const SLICES = 2000;

/**
 * The mean of f(r), for r from 0 to 1.
 * @param {(r: number) => number} f
 */
function average(f) {
  let total = 0;
  for (let i = 0; i < SLICES; i++) total += f((i + 0.5) / SLICES);
  return total / SLICES;
}

/** @type {(n: number, w: number, c1: number) => number} With three colors. */
export const lambdaOf = (n, w, c1) => (2 / 3) * n * w / c1;

/**
 * The chance of a jump of this size: a binomial distribution, averaged over r1.
 * @type {(jump: number, n: number, w: number, c1: number) => number}
 */
export function chanceOfJump(jump, n, w, c1) {
  let ways = 1;
  for (let i = 0; i < jump; i++) ways *= (n - i) / (i + 1);
  return average((r1) => {
    const change = (2 / 3) * w / (w + c1 * r1);
    return ways * change ** jump * (1 - change) ** (n - jump);
  });
}

/**
 * lambda E1((1 - q) lambda), as an integral over r1.
 * @param {number} lambda
 */
export function speed(lambda) {
  return average((r1) => (lambda / r1) * Math.exp(-(1 - Q) * lambda / r1));
}

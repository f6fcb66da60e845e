// The distribution of the jump size: how many vertices a move of the Hamming method changes.

const Q = 1 / 6; // the factor by which each extra changed vertex lowers acceptance
const QUADRATURE_POINTS = 2000;

/**
 * The mean of f(r), for r from 0 to 1.
 * @param {(r: number) => number} f
 */
function average(f) {
  let total = 0;
  for (let i = 0; i < QUADRATURE_POINTS; i++) total += f((i + 0.5) / QUADRATURE_POINTS);
  return total / QUADRATURE_POINTS;
}

/** @type {(n: number, w: number, c1: number) => number} With three colors. */
export const lambdaOf = (n, w, c1) => (2 / 3) * n * w / c1;

/**
 * The probability of a jump of this size: a binomial distribution, averaged over r1.
 * @type {(jump: number, n: number, w: number, c1: number) => number}
 */
export function jumpProbability(jump, n, w, c1) {
  let combinations = 1;
  for (let i = 0; i < jump; i++) combinations *= (n - i) / (i + 1);
  return average((r1) => {
    const change = (2 / 3) * w / (w + c1 * r1);
    return combinations * change ** jump * (1 - change) ** (n - jump);
  });
}

/**
 * The predicted rate of progress, lambda E1((1 - q) lambda), as an integral over r1.
 * @param {number} lambda
 */
export function progressRate(lambda) {
  return average((r1) => (lambda / r1) * Math.exp(-(1 - Q) * lambda / r1));
}

// A force-directed layout: adjacent vertices attract, and all nearby vertices repel.
import { SIDE } from "./graph.js";

/** @import { Graph } from "../engine/graph.js" */

const ITERATIONS = 120;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/**
 * Vertex positions in a square of side SIDE.
 * @param {Graph} graph
 */
export function forceLayout({ n, edges }) {
  const spacing = 2 / Math.sqrt(n); // between two vertices, in a disk of radius 1
  const stiffness = 0.7 * n / edges.length;
  const positions = Array.from({ length: n }, (_, v) => {
    const radius = Math.sqrt((v + 0.5) / n);
    const angle = v * GOLDEN_ANGLE;
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle), dx: 0, dy: 0 };
  });

  /** @type {(u: number, v: number, strength: number) => void} */
  function applyForce(u, v, strength) {
    const dx = strength * (positions[u].x - positions[v].x);
    const dy = strength * (positions[u].y - positions[v].y);
    positions[u].dx += dx;
    positions[u].dy += dy;
    positions[v].dx -= dx;
    positions[v].dy -= dy;
  }

  for (let round = 0; round < ITERATIONS; round++) {
    const progress = round / ITERATIONS;
    for (const [u, v] of edges) applyForce(u, v, -stiffness * (1 - progress));
    for (let v = 0; v < n; v++) {
      for (let u = 0; u < v; u++) {
        const squared = (positions[u].x - positions[v].x) ** 2 +
          (positions[u].y - positions[v].y) ** 2;
        if (squared < 4 * spacing ** 2) {
          applyForce(u, v, 0.6 * spacing ** 2 / (squared + 1e-6) - 0.15);
        }
      }
    }
    for (const position of positions) {
      const stepSize = Math.min(
        0.4,
        0.2 * (1.05 - progress) / Math.hypot(position.dx, position.dy),
      );
      const x = position.x + stepSize * position.dx;
      const y = position.y + stepSize * position.dy;
      const beyond = Math.max(1, Math.hypot(x, y));
      Object.assign(position, { x: x / beyond, y: y / beyond, dx: 0, dy: 0 });
    }
  }
  return positions.map(({ x, y }) => [x, y].map((c) => Math.round((c + 1) * SIDE / 2)));
}

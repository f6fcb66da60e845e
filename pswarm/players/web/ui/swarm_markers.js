// The markers of a swarm on a contour map: trails, pbests, particles and gbest.
import { dot, svg } from "./dom.js";

const STAR = "m0,-9l2.5,6.5 6.5,2.5 -6.5,2.5 -2.5,6.5 -2.5,-6.5 -6.5,-2.5 6.5,-2.5z";

/**
 * @param {number[][][]} trails Each particle's recent positions, the current one last.
 * @param {number[][]} pbests
 * @param {number[]} gbest
 */
export function swarmMarkers(trails, pbests, gbest) {
  return [
    trails.map((trail) => svg("polyline", { points: trail.join(" "), class: "trail" })),
    pbests.map((point) => dot(point, 3, { class: "pbest" })),
    trails.map((trail) => dot(trail[trail.length - 1], 4, { class: "particle" })),
    svg("path", { d: `M${gbest}${STAR}`, class: "gbest" }),
  ];
}

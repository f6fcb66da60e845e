// A population drawn as a grid, with a row for each coloring and a column for each vertex.
import { setAttributes, setChildren, svg, tag } from "./dom.js";

/** @import { Member } from "../engine/search.js" */
/** @import { Paint } from "./graph.js" */

const MAX_LABELED_ROWS = 10; // rows

/**
 * @param {string} heading
 * @param {Paint[]} paints
 */
export function rowsPicture(heading, paints) {
  const paths = paints.map(([color]) => svg("path", { fill: color }));
  const picture = svg("svg", {
    preserveAspectRatio: "none",
    "shape-rendering": "crispEdges",
    role: "img",
    "aria-label": heading,
  }, paths);
  const costs = tag("div", { class: "costs" });

  /**
   * @param {Member[]} members
   * @param {Uint8Array} best
   */
  function draw(members, best) {
    const isLabeled = members.length <= MAX_LABELED_ROWS;
    const thickness = isLabeled ? 0.85 : 1;
    const cells = paints.map(() => "");
    members.forEach(({ x }, row) => {
      x.forEach((color, v) => (cells[color] += `M${v},${row}h1v${thickness}h-1z`));
    });
    paths.forEach((path, color) => setAttributes(path, { d: cells[color] }));
    setAttributes(picture, { viewBox: `0 0 ${best.length} ${members.length}` });
    const label = (/** @type {Member} */ one) => `${one.cost}${one.x === best ? " ★" : ""}`;
    setChildren(costs, isLabeled ? members.map((one) => tag("span", {}, label(one))) : []);
  }

  const title = tag("div", { class: "title" }, heading);
  const area = tag("div", { class: "area" }, picture, costs);
  return { node: tag("div", { class: "swarm-rows" }, title, area), draw };
}

// A picture of a colored graph.
import { conflicts } from "../engine/graph.js";
import { dot, line, setAttributes, setChildren, svg, text } from "./dom.js";

/** @import { Graph } from "../engine/graph.js" */

/** @typedef {[fill: string, textColor: string]} Paint */
/** @typedef {{names: string[], xy: number[][], edges: number[][], paints: Paint[]}} Drawing */

export const SIDE = 300; // the side of the square that contains the vertex positions

/**
 * @param {Graph} graph
 * @param {number[][]} xy
 * @param {Paint[]} paints
 * @param {number} radius
 */
export function graphPicture(graph, xy, paints, radius) {
  const edgePath = graph.edges.map(([u, v]) => `M${xy[u]}L${xy[v]}`).join("");
  const marks = svg("g");
  const vertices = xy.map((point) => {
    const ring = dot(point, radius + 4, { class: "ring" });
    const disk = dot(point, radius);
    const label = text(point[0], point[1], "", { "font-size": radius });
    return { node: svg("g", { class: "vertex" }, ring, disk, label), disk, label };
  });

  /** @param {number[]} edge */
  function conflictMark([u, v]) {
    const middle = [0, 1].map((axis) => (xy[u][axis] + xy[v][axis]) / 2);
    const cross = svg("path", { class: "cross", d: `M${middle}m-5,-5l10,10m0,-10l-10,10` });
    return [line(xy[u], xy[v], { class: "conflict" }), cross];
  }

  /** @param {Uint8Array} x */
  function paint(x) {
    setChildren(marks, conflicts(graph, x).map(conflictMark));
    vertices.forEach(({ disk, label }, v) => {
      const [color, textColor] = paints[x[v]];
      setAttributes(disk, { fill: color });
      label.style.fill = textColor;
    });
  }

  const [width, height] = [0, 1].map((axis) => Math.max(...xy.map((point) => point[axis])));
  const pad = radius + 6;
  const viewBox = [(width - SIDE) / 2 - pad, -pad, SIDE + 2 * pad, height + 2 * pad].join(" ");
  const edges = svg("path", { class: "edge", d: edgePath });
  const disks = vertices.map((vertex) => vertex.node);
  const node = svg("svg", { viewBox, class: "picture" }, edges, marks, disks);
  return { node, paint, vertices };
}

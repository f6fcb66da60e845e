// A tile for each graph of a race: filled and ticked if solved, crossed if not, faint until known.
import { fill, set, svg } from "./dom.js";

/** @import { Ending } from "../engine/race.js" */

const SQUARE = "m.5,.5h9v9h-9z";
const TICK = "m2.6,5.2l1.8,1.9l3,-4";
const CROSS = "m3,3l4,4m0,-4l-4,4";

export function tilesPicture() {
  const node = svg("svg", { class: "tiles", role: "img" });

  /** @param {(Ending | undefined)[]} endings */
  function draw(endings) {
    const columns = endings.length > 60 ? 20 : 10;
    const rows = Math.ceil(endings.length / columns);
    const graphs = [...endings.keys()];
    const solved = graphs.filter((i) => endings[i]?.[0] === 0);
    const failed = graphs.filter((i) => endings[i]?.[0]);

    /** @type {(look: string, shape: string, chosen: number[]) => SVGElement} */
    function marks(look, shape, chosen) {
      const corners = chosen.map((i) => [10 * (i % columns), 10 * Math.floor(i / columns)]);
      return svg("path", { class: look, d: corners.map((at) => `M${at}${shape}`).join("") });
    }

    set(node, { viewBox: `0 0 ${10 * columns} ${10 * rows}` });
    set(node, { "aria-label": `${solved.length} graphs solved, and ${failed.length} not` });
    fill(
      node,
      marks("track", SQUARE, graphs),
      marks("solved", SQUARE, solved),
      marks("tick", TICK, solved),
      marks("failed", CROSS, failed),
    );
  }

  return { node, draw };
}

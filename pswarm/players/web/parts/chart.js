// A line chart that stretches to its box. Its labels are HTML, so they keep their size.
import { commas, fill, svg, tag } from "./dom.js";

/** @import { Child } from "./dom.js" */

/**
 * The first of 1, 2, 5, 10, 20, ... that is at least `value`.
 * @param {number} value
 */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return power * ([1, 2, 5].find((factor) => power * factor >= value) ?? 10);
}

/**
 * @typedef {object} Curve
 * @property {number[][]} points Each is x and y, and perhaps the low and high ends of a band.
 * @property {string} look Its class in live.css.
 */

/** @typedef {(value: number) => number} Scale */
/** @typedef {{scale: Scale, ticks: (end: number) => number[]}} Axis Its first tick is its start. */

/** @type {Axis} */
const LINEAR = { scale: (x) => x, ticks: (end) => [0, end / 2, end] };

/** @type {Axis} */
const LOGARITHMIC = {
  scale: Math.log10,
  ticks: (end) => [10, 100, 1e3, 1e4, 1e5, 1e6].filter((x) => x <= end),
};

/**
 * Where a value lies between two others, from 0 to 1000. One beyond them stays at the edge.
 * @type {(scale: Scale, from: number, to: number) => Scale}
 */
const ruler = (scale, from, to) => (value) => {
  const share = (scale(value) - scale(from)) / (scale(to) - scale(from));
  return Math.round(1000 * Math.min(Math.max(share, 0), 1));
};

/**
 * @param {string} about What it shows, for a screen reader.
 * @param {string} unit Of the horizontal axis.
 * @param {Scale} [scale] Of the vertical axis.
 * @param {Axis} [horizontal]
 */
export function chart(about, unit, scale = LINEAR.scale, horizontal = LINEAR) {
  const title = tag("div", { class: "title" });
  const box = { viewBox: "0 0 1000 1000", preserveAspectRatio: "none" };
  const plot = svg("svg", { ...box, role: "img", "aria-label": about });
  const labels = tag("div", { class: "ticks", "aria-hidden": "true" });
  const axis = tag("div", { class: "axis", "aria-hidden": "true" });

  /**
   * @param {Child} heading
   * @param {Curve[]} curves The last is drawn on top.
   * @param {number} end Of the horizontal axis.
   * @param {number[]} ticks From the bottom of the vertical axis to its top.
   */
  function draw(heading, curves, end, ticks) {
    const stops = horizontal.ticks(end);
    const across = ruler(horizontal.scale, stops[0], end);
    const down = ruler(scale, ticks[ticks.length - 1], ticks[0]);

    /** @param {Curve} curve */
    function paths({ points, look }) {
      if (points.length === 0) return [];
      const trace = (/** @type {number} */ i) => points.map((p) => [across(p[0]), down(p[i])]);
      const line = svg("path", { class: look, d: `M${trace(1).join("L")}h0` });
      if (points[0].length === 2) return line;
      const outline = [...trace(2), ...trace(3).reverse()];
      return [svg("path", { class: "band", d: `M${outline.join("L")}` }), line];
    }

    const grid = ticks.map((y) => `M0,${down(y)}h1000`).join("");
    fill(title, heading);
    fill(plot, svg("path", { class: "grid", d: grid }), curves.map(paths));
    fill(labels, ticks.map((y) => tag("span", { style: `top:${down(y) / 10}%` }, y)));
    const marks = stops.map((x) =>
      tag("span", { style: `--at:${across(x) / 10}%` }, commas(x))
    );
    fill(axis, marks, unit);
  }

  const area = tag("div", { class: "area" }, labels, plot);
  return { node: tag("div", { class: "chart" }, title, area, axis), draw };
}

/**
 * A chart with room for a short run beside one that is a thousand times as long.
 * @type {(about: string, unit: string, scale?: Scale) => ReturnType<typeof chart>}
 */
export const logChart = (about, unit, scale) => chart(about, unit, scale, LOGARITHMIC);

// A line chart that stretches to its box. Its labels are HTML, so they keep their size.
import { formatCount, setChildren, svg, tag } from "./dom.js";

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
 * @property {string} className Its CSS class in live.css.
 */

/** @typedef {(value: number) => number} Scale */
/** @typedef {{scale: Scale, ticks: (end: number) => number[]}} Axis Starts at its first tick. */

/** @type {Axis} */
const LINEAR = { scale: (x) => x, ticks: (end) => [0, end / 2, end] };

/** @type {Axis} */
const LOGARITHMIC = {
  scale: Math.log10,
  ticks: (end) => [10, 100, 1e3, 1e4, 1e5, 1e6].filter((x) => x <= end),
};

/**
 * Maps the range from `from` to `to` onto 0 to 1000, and clamps values outside it.
 * @type {(scale: Scale, from: number, to: number) => Scale}
 */
const normalizer = (scale, from, to) => (value) => {
  const share = (scale(value) - scale(from)) / (scale(to) - scale(from));
  return Math.round(1000 * Math.min(Math.max(share, 0), 1));
};

/**
 * @param {string} description What it shows, for a screen reader.
 * @param {string} unit Of the horizontal axis.
 * @param {Scale} [scale] Of the vertical axis.
 * @param {Axis} [horizontal]
 */
export function chart(description, unit, scale = LINEAR.scale, horizontal = LINEAR) {
  const title = tag("div", { class: "title" });
  const box = { viewBox: "0 0 1000 1000", preserveAspectRatio: "none" };
  const plot = svg("svg", { ...box, role: "img", "aria-label": description });
  const labels = tag("div", { class: "ticks", "aria-hidden": "true" });
  const axis = tag("div", { class: "axis", "aria-hidden": "true" });

  /**
   * @param {Child} heading
   * @param {Curve[]} curves The last is drawn on top.
   * @param {number} end Of the horizontal axis.
   * @param {number[]} ticks From the bottom of the vertical axis to its top.
   */
  function draw(heading, curves, end, ticks) {
    const xTicks = horizontal.ticks(end);
    const toX = normalizer(horizontal.scale, xTicks[0], end);
    const toY = normalizer(scale, ticks[ticks.length - 1], ticks[0]);

    /** @param {Curve} curve */
    function paths({ points, className }) {
      if (points.length === 0) return [];
      const trace = (/** @type {number} */ i) => points.map((p) => [toX(p[0]), toY(p[i])]);
      const line = svg("path", { class: className, d: `M${trace(1).join("L")}h0` });
      if (points[0].length === 2) return line;
      const outline = [...trace(2), ...trace(3).reverse()];
      return [svg("path", { class: "band", d: `M${outline.join("L")}` }), line];
    }

    const grid = ticks.map((y) => `M0,${toY(y)}h1000`).join("");
    setChildren(title, heading);
    setChildren(plot, svg("path", { class: "grid", d: grid }), curves.map(paths));
    setChildren(labels, ticks.map((y) => tag("span", { style: `top:${toY(y) / 10}%` }, y)));
    const marks = xTicks.map((x) =>
      tag("span", { style: `--at:${toX(x) / 10}%` }, formatCount(x))
    );
    setChildren(axis, marks, unit);
  }

  const area = tag("div", { class: "area" }, labels, plot);
  return { node: tag("div", { class: "chart" }, title, area, axis), draw };
}

/**
 * A chart with a logarithmic horizontal axis, so that short and long runs both show.
 * @type {(description: string, unit: string, scale?: Scale) => ReturnType<typeof chart>}
 */
export const logChart = (description, unit, scale) =>
  chart(description, unit, scale, LOGARITHMIC);

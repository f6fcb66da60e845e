// An interactive chart of trial results against graph density.
import { bar, menu, note } from "../ui/controls.js";
import { line, mount, setAttributes, setChildren, svg, tag, text } from "../ui/dom.js";

/** @typedef {(number | null)[]} Measured A value, and the two ends of its interval. */
/** @typedef {{solver: string, n: number, d: number, y: Measured[]}} Point */

const MEASURES = ["success rate", "mean evaluations, if solved", "evaluations per success"];
const SHAPES = [
  "m-4,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0",
  "m-4,-4h8v8h-8z",
  "m0,-5l5,9h-10z",
  "m0,-5l5,5l-5,5l-5,-5z",
  "m0,5l5,-9h-10z",
];

/**
 * The vertical axis of a measure. It is the same for every n.
 * @param {Point[]} points
 * @param {number} measure
 */
function verticalAxis(points, measure) {
  const height = (/** @type {number} */ share) => 220 - 208 * Math.min(1, Math.max(0, share));
  if (measure === 0) {
    const format = (/** @type {number} */ y) => y.toLocaleString("en-US", { style: "percent" });
    return { ticks: [0, 0.25, 0.5, 0.75, 1], toY: height, format };
  }
  const logs = points.map((p) => p.y[measure][0] ?? 0).filter((y) => y > 0).map(Math.log10);
  const low = logs.length ? Math.floor(Math.min(...logs)) : 0;
  const high = Math.floor(Math.max(low, ...logs)) + 1;
  return {
    ticks: Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i)),
    toY: (/** @type {number} */ y) => height((Math.log10(y) - low) / (high - low)),
    /** @type {(y: number, notation?: "compact") => string} */
    format: (y, notation) =>
      y.toLocaleString("en-US", { notation, maximumSignificantDigits: 3 }),
  };
}

/** @param {{solvers: [name: string, color: string][], points: Point[]}} data */
function build({ solvers, points }) {
  const sizes = [...new Set(points.map((p) => p.n))];
  const first = Math.min(...points.map((p) => p.d));
  const last = Math.max(...points.map((p) => p.d));
  const picture = svg("svg", { viewBox: "0 0 360 260", class: "picture wide", role: "img" });
  const table = tag("table");
  const sizeMenu = menu("Vertices", sizes, draw);
  const measureMenu = menu("Measure", MEASURES, draw);

  /** @param {number} d */
  function toX(d) {
    return 56 + 290 * (last > first ? (d - first) / (last - first) : 0.5);
  }

  /** @type {(point: number[], solver: number) => SVGElement} */
  function mark(point, solver) {
    const d = `M${point}${SHAPES[solver % SHAPES.length]}`;
    return svg("path", { d, fill: solvers[solver][1], class: "mark" });
  }

  /** @param {number[]} densities Labels that would overlap are skipped. */
  function densityLabels(densities) {
    const labels = [text(200, 252, "density d")];
    let taken = -Infinity;
    for (const d of densities) {
      if (toX(d) - taken <= 24) continue;
      taken = toX(d);
      labels.push(text(taken, 234, d));
    }
    return labels;
  }

  function draw() {
    const measure = measureMenu.select.selectedIndex;
    const n = sizes[sizeMenu.select.selectedIndex];
    const here = points.filter((p) => p.n === n);
    const densities = [...new Set(here.map((p) => p.d))];
    const { ticks, toY, format } = verticalAxis(points, measure);

    const grid = ticks.map((y) => [
      line([46, toY(y)], [356, toY(y)], { class: "grid" }),
      text(42, toY(y), format(y, "compact"), { "text-anchor": "end" }),
    ]);
    const curves = solvers.map(([name, stroke], i) => {
      const shift = 2.5 * (i - (solvers.length - 1) / 2);
      /** @type {number[] | null} */
      let before = null;
      return here.filter((p) => p.solver === name).map((p) => {
        const [y, low, high] = p.y[measure];
        const x = toX(p.d) + shift;
        const at = y === null ? null : [x, toY(y)];
        const link = before && at ? line(before, at, { stroke, "stroke-width": 1.8 }) : [];
        before = at;
        if (!at) return [];
        const hasInterval = low !== null && high !== null;
        const interval = hasInterval ? line([x, toY(low)], [x, toY(high)], { stroke }) : [];
        return [link, interval, mark(at, i)];
      });
    });
    setChildren(picture, densityLabels(densities), grid, curves);
    setAttributes(picture, {
      "aria-label": `${MEASURES[measure]} against density at n = ${n}`,
    });

    /** @type {(name: string, d: number) => string} */
    function cell(name, d) {
      const point = here.find((p) => p.solver === name && p.d === d);
      const [y, low, high] = point?.y[measure] ?? [null];
      if (y === null) return "none";
      return low === null || high === null
        ? format(y)
        : `${format(y)} (${format(low)} to ${format(high)})`;
    }
    const names = solvers.map(([name]) => name);
    const head = tag("tr", {}, ["d", ...names].map((name) => tag("th", {}, name)));
    const body = densities.map((d) =>
      tag("tr", {}, tag("th", {}, d), names.map((name) => tag("td", {}, cell(name, d))))
    );
    setChildren(table, head, body);
  }

  draw();
  const legend = solvers.map(([name], i) =>
    tag(
      "span",
      {},
      svg("svg", { viewBox: "-7 -7 14 14", class: "icon" }, mark([0, 0], i)),
      name,
    )
  );
  const key = note(
    "Bars are 95% intervals. Evaluations have no bar where fewer than five graphs were " +
      "solved, and no point where none was.",
  );
  const numbers = tag("div", { class: "numbers", tabindex: 0 }, table);
  const details = tag("details", {}, tag("summary", {}, "The numbers"), numbers);
  return [bar(sizeMenu.node, measureMenu.node), picture, bar(legend), key, details];
}

mount("comparison", build);

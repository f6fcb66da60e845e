// One vertex is pulled toward pbest's color, as if colors were numbers.
import { dot, fill, line, mount, picture, svg, tag, text } from "../parts/dom.js";
import { Panel } from "../parts/panel.js";

/** @import { Figure } from "../parts/panel.js" */

const NAMES = ["red", "blue", "green"];

/** @param {number} number */
const across = (number) => 45 + 105 * number;

/**
 * @param {Figure} figure
 * @param {Element} root
 */
function build(figure, root) {
  const panel = new Panel(root, figure, draw);
  const about = "The three colors on a line of numbers";
  const stage = picture(about, 300, 112);
  const sum = tag("p", { class: "status" });
  const verdict = tag("p", { class: "name", role: "status" });

  function draw() {
    const order = `${panel.values.numbering}`.split(", ");
    const x = order.indexOf(`${panel.values.x}`);
    const pbest = order.indexOf(`${panel.values.pbest}`);
    const pull = Number(panel.values.pull);
    const landing = Math.round(100 * (x + pull * (pbest - x))) / 100;
    const color = Math.round(landing);

    const stops = order.map((name, number) => {
      const [paint, ink] = figure.paints[NAMES.indexOf(name)];
      const roles = [number === x ? "x" : [], number === pbest ? "pbest" : []].flat();
      return [
        dot([across(number), 62], 27, { class: number === color ? "chosen" : "ring" }),
        dot([across(number), 62], 23, { fill: paint }),
        text(across(number), 62, name, { style: `fill:${ink}` }),
        text(across(number), 102, [...roles, number].join(" = ")),
      ];
    });
    const ends = [0, 2].map((number) => [across(number), 62]);
    const arrow = `M${across(x)},30V10H${across(landing)}v20m-5,-8l5,8l5,-8`;
    const move = svg("path", { d: arrow, class: "arrow" });
    fill(stage, line(ends[0], ends[1], { class: "edge" }), stops, move);
    fill(sum, `${x} + ${pull} × (${pbest} − ${x}) = ${landing}, which rounds to ${color}`);
    if (color === x) fill(verdict, `It stays ${order[color]}.`);
    else if (color === pbest) fill(verdict, `It turns ${order[color]}, like pbest.`);
    else fill(verdict, `It turns ${order[color]}, which nobody asked for.`);
  }

  draw();
  return [stage, sum, verdict, panel.desk()];
}

mount("numbers", build);

// Earlier runs, which stay on the charts, and the legend that tells them from the present one.
import { fill, svg, tag } from "./dom.js";
import { areSame, describeBySide } from "./settings.js";

/** @import { Control, Values } from "./settings.js" */

/** @typedef {{values: Values, points: number[][], outcome: string, look: string}} Ghost */

const LOOKS = ["ghost dashed", "ghost dotted", "ghost chained"]; // so at most three are kept
const SEED = { name: "seed", label: "seed", choices: [], phrase: "seed {}" };

/** @type {(look: string, words: string) => HTMLElement} */
function entry(look, words) {
  const stroke = svg("path", { d: "M0,4h22", class: look });
  const sample = svg("svg", { viewBox: "0 0 22 8", "aria-hidden": "true" }, stroke);
  return tag("span", {}, sample, words);
}

export class Ghosts {
  /** @param {Control[]} controls */
  constructor(controls) {
    this.controls = [...controls, SEED];
    /** @type {Ghost[]} The oldest first. */
    this.kept = [];
    this.legend = tag("div", { class: "legend" });
  }

  /**
   * Keeps a run, in place of one with the same settings, or else of the oldest.
   * @param {Values} values
   * @param {number[][]} points
   * @param {string} outcome
   */
  keep(values, points, outcome) {
    const others = this.kept.filter((ghost) => !areSame(ghost.values, values));
    const staying = others.slice(1 - LOOKS.length);
    const [look] = LOOKS.filter((look) => staying.every((ghost) => ghost.look !== look));
    this.kept = [...staying, { values, points, outcome, look }];
  }

  /**
   * A column of each ghost's points against the first column.
   * @param {number} column
   */
  curves(column) {
    return this.kept.map(({ points, look }) => {
      return { points: points.map((point) => [point[0], point[column]]), look };
    });
  }

  /**
   * Names each run by the settings on which the runs differ.
   * @param {Values} values Those of the present run.
   */
  label(values) {
    const differing = this.controls.filter(({ name }) =>
      name in values && this.kept.some((ghost) => ghost.values[name] !== values[name])
    );
    const earlier = this.kept.map((ghost) => {
      const isRepeat = areSame(ghost.values, values);
      const settings = isRepeat ? "same settings" : describeBySide(differing, ghost.values);
      return entry(ghost.look, `${settings}: ${ghost.outcome}`);
    });
    const now = describeBySide(differing, values);
    const present = entry("curve", now ? `now: ${now}` : "now");
    const hint = tag("i", {}, "Change a setting, and this run stays to compare.");
    fill(this.legend, earlier.length ? [earlier, present] : hint);
  }
}

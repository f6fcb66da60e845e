// A live figure's controls, the values that they hold, and which of them wait behind "More".
import { bar, button } from "./controls.js";
import { fill, set, tag } from "./dom.js";
import { copyLink, linkedValues } from "./link.js";
import { describeBySide, sideOf } from "./settings.js";
import { BUILDERS } from "./widgets.js";

/** @import { Paint } from "./graph.js" */
/** @import { Control, Values } from "./settings.js" */

/**
 * @typedef {object} Figure What `players.live` sends.
 * @property {string} name
 * @property {Values} values
 * @property {Control[]} controls
 * @property {Record<string, Values>} presets
 * @property {string[]} more The settings and buttons that are out of sight at first.
 * @property {Paint[]} paints
 */

/** @typedef {{names: string[], isSliding: boolean}} Change */

const MOST_SEEDS = 1e9;

export class Panel {
  /**
   * @param {Element} root
   * @param {Figure} figure
   * @param {(change: Change) => void} onchange
   */
  constructor(root, figure, onchange) {
    const linked = linkedValues(figure);
    this.root = root;
    this.figure = figure;
    this.onchange = onchange;
    this.values = { ...figure.values, ...linked };
    this.more = figure.more.filter((name) => !(name in linked));
    this.widgets = figure.controls.map((control) => {
      const { name, choices } = control;
      const build = BUILDERS[typeof choices[0]];
      const widget = build(control, (value, slides) => this.change({ [name]: value }, slides));
      set(widget.node, { "data-control": name });
      return { name, ...widget };
    });
    this.presets = Object.entries(figure.presets).map(([name, values]) => {
      return { name, values, node: button(name, () => this.change(values)) };
    });
    this.link = copyLink(figure);
    this.printed = tag("p", { class: "printed" });
    if (!document.getElementById(`live-${figure.name}`)) root.id = `live-${figure.name}`;
    this.show();
  }

  /** @param {Values} values */
  change(values, isSliding = false) {
    Object.assign(this.values, values);
    this.show();
    this.onchange({ names: Object.keys(values), isSliding });
  }

  nextSeed() {
    this.change({ seed: (Number(this.values.seed) + 1) % MOST_SEEDS });
  }

  show() {
    for (const widget of this.widgets) widget.show(this.values[widget.name]);
    for (const { values, node } of this.presets) {
      const isCurrent = Object.keys(values).every((name) => this.values[name] === values[name]);
      set(node, { "aria-pressed": `${isCurrent}` });
    }
    fill(this.printed, describeBySide(this.figure.controls, this.values));
    this.link.show(this.values);
  }

  /**
   * The nodes in two lists: those on show, and those that "More" reveals.
   * @param {{name: string, node: HTMLElement}[]} controls
   */
  sorted(controls) {
    const first = controls.filter(({ name }) => !this.more.includes(name));
    const extra = controls.filter(({ name }) => this.more.includes(name));
    for (const { node } of extra) node.classList.add("extra");
    return [first, extra].map((list) => list.map(({ node }) => node));
  }

  /** @param {number} side Of a race, or -1 for the controls that belong to neither. */
  controls(side) {
    const own = [...this.presets, ...this.widgets].filter(({ name }) => sideOf(name) === side);
    return tag("div", { class: "controls" }, this.sorted(own));
  }

  moreButton() {
    const node = button("More", () => {
      const isOpen = this.root.classList.toggle("open");
      set(node, { "aria-expanded": `${isOpen}` });
    });
    this.link.node.classList.add("extra");
    return set(node, { "aria-expanded": "false" });
  }

  /**
   * The figure's buttons, its controls, its link, and what takes their place in print.
   * @param {HTMLButtonElement[]} buttons
   */
  desk(...buttons) {
    const named = buttons.map((node) => ({ name: `${node.textContent}`, node }));
    const [first, extra] = this.sorted(named);
    const more = this.more.length ? this.moreButton() : [];
    return [bar(first, more, extra), this.controls(-1), this.link.node, this.printed];
  }
}

// The slider, switch or menu of a setting.
import { menu } from "./controls.js";
import { setAttributes, setChildren, tag } from "./dom.js";
import { formatValue } from "./settings.js";

/** @import { Control, Value } from "./settings.js" */

const GESTURE_GAP_MS = 800; // slider changes closer than this count as one gesture

/** @typedef {{node: HTMLElement, show: (value: Value) => void}} Widget */
/** @typedef {(value: Value, isSliding?: boolean) => void} Choose */
/** @typedef {(control: Control, choose: Choose) => Widget} Builder */

/**
 * It reports whether a change continues a gesture: one drag, or a quick series of key presses.
 * @type {Builder}
 */
function slider({ label, choices }, choose) {
  const input = tag("input", { type: "range", max: choices.length - 1, "aria-label": label });
  const readout = tag("b", { "aria-hidden": "true" });
  let slidesUntil = -Infinity;
  input.oninput = () => {
    choose(choices[input.valueAsNumber], performance.now() < slidesUntil);
    slidesUntil = Infinity;
  };
  input.onchange = input.onpointerup = () => (slidesUntil = performance.now() + GESTURE_GAP_MS);
  return {
    node: tag("label", { class: "slider" }, tag("span", {}, label), readout, input),
    show(value) {
      input.valueAsNumber = choices.indexOf(value);
      setAttributes(input, { "aria-valuetext": formatValue(value) });
      setChildren(readout, formatValue(value));
    },
  };
}

/** @type {Builder} */
function toggle({ label }, choose) {
  const input = tag("input", { type: "checkbox" });
  input.onchange = () => choose(input.checked);
  return {
    node: tag("label", { class: "switch" }, input, label),
    show: (value) => (input.checked = Boolean(value)),
  };
}

/** @type {Builder} */
function dropdown({ label, choices }, choose) {
  const { node, select } = menu(label, choices.map(String), () => choose(select.value));
  return { node, show: (value) => (select.value = `${value}`) };
}

/** @type {Record<string, Builder>} */
export const BUILDERS = { number: slider, boolean: toggle, string: dropdown };

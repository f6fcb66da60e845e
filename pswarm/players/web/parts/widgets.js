// The slider, switch or menu of a setting.
import { menu } from "./controls.js";
import { fill, set, tag } from "./dom.js";
import { inWords } from "./settings.js";

/** @import { Control, Value } from "./settings.js" */

const REST = 800; // milliseconds after which a slider that was let go has stopped

/** @typedef {{node: HTMLElement, show: (value: Value) => void}} Widget */
/** @typedef {(value: Value, isSliding?: boolean) => void} Choose */
/** @typedef {(control: Control, choose: Choose) => Widget} Builder */

/**
 * It says whether it is still sliding: in the same drag, or by keys pressed in quick succession.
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
  input.onchange = input.onpointerup = () => (slidesUntil = performance.now() + REST);
  return {
    node: tag("label", { class: "slider" }, tag("span", {}, label), readout, input),
    show(value) {
      input.valueAsNumber = choices.indexOf(value);
      set(input, { "aria-valuetext": inWords(value) });
      fill(readout, inWords(value));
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
function chooser({ label, choices }, choose) {
  const { node, select } = menu(label, choices.map(String), () => choose(select.value));
  return { node, show: (value) => (select.value = `${value}`) };
}

/** @type {Record<string, Builder>} */
export const BUILDERS = { number: slider, boolean: toggle, string: chooser };

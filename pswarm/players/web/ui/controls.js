// Buttons and menus.
import { tag } from "./dom.js";

/** @import { Children } from "./dom.js" */

/**
 * @param {string} label
 * @param {() => void} onclick
 */
export function button(label, onclick) {
  const node = tag("button", { type: "button" }, label);
  node.onclick = onclick;
  return node;
}

/** @param {Children} children */
export const bar = (...children) => tag("div", { class: "bar" }, children);

/** @param {string} words */
export const note = (words) => tag("p", { class: "key" }, words);

/**
 * @param {string} label
 * @param {(string | number)[]} options
 * @param {() => void} onchange
 */
export function menu(label, options, onchange) {
  const choices = options.map((option) => tag("option", {}, option));
  const select = tag("select", { "aria-label": label }, choices);
  select.onchange = onchange;
  return { node: tag("label", { class: "menu" }, tag("span", {}, label), select), select };
}

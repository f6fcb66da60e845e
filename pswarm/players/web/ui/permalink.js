// A link that carries a figure's settings, as in ?swarm.c2=1&swarm.seed=5#live-swarm.
import { setAttributes, setChildren, tag } from "./dom.js";

/** @import { Figure } from "./control_panel.js" */
/** @import { Values } from "./settings.js" */

/**
 * The settings in the page's URL. A value that is not among a control's choices is ignored.
 * @param {Figure} figure
 */
export function valuesFromUrl(figure) {
  const query = new URLSearchParams(location.search);
  /** @type {Values} */
  const values = {};
  for (const { name, choices } of figure.controls) {
    const text = query.get(`${figure.name}.${name}`);
    const value = choices.find((choice) => `${choice}` === text);
    if (value !== undefined) values[name] = value;
  }
  const seed = query.get(`${figure.name}.seed`) ?? "";
  if (/^\d{1,9}$/.test(seed)) values.seed = Number(seed);
  return values;
}

/** @param {Figure} figure */
export function copyLinkButton(figure) {
  const node = tag("a", { class: "link" });

  node.onclick = async (event) => {
    event.preventDefault();
    history.replaceState(null, "", node.href);
    try {
      await navigator.clipboard.writeText(node.href);
      setChildren(node, "Copied");
    } catch {
      setChildren(node, "In the address bar");
    }
  };

  /** @param {Values} values */
  function show(values) {
    const url = new URL(location.href);
    url.search = "";
    url.hash = `live-${figure.name}`;
    for (const [name, value] of Object.entries(values)) {
      if (value === figure.values[name]) continue;
      url.searchParams.set(`${figure.name}.${name}`, `${value}`);
    }
    setChildren(setAttributes(node, { href: url.href }), "Copy link");
  }

  return { node, show };
}

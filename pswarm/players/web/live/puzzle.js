// A graph to color by clicking.
import { conflicts, distance, makeGraph } from "../engine/graph.js";
import { smallestRepair } from "../engine/repair.js";
import { bar, button, note } from "../ui/controls.js";
import { mount, plural, setAttributes, setChildren, svg, tag } from "../ui/dom.js";
import { graphPicture } from "../ui/graph.js";

/** @import { Drawing } from "../ui/graph.js" */

const COLOR_NAMES = ["red", "blue", "green", "yellow", "pink"];

/** @param {Drawing & {start: string, hints: boolean}} data */
function build(data) {
  const { names, paints } = data;
  const graph = makeGraph(names.length, data.edges, paints.length);
  const start = Uint8Array.from(data.start, Number);
  const radius = Math.min(17, 66 / Math.sqrt(graph.n));
  const picture = graphPicture(graph, data.xy, paints, radius);
  const status = tag("p", { class: "status", role: "status" });
  const shortest = data.hints ? smallestRepair(graph, start) : null;
  // Elsewhere a digit in a circle is a vertex number, so colors are labeled with letters.
  const colorNames = paints.length <= COLOR_NAMES.length ? COLOR_NAMES : [..."abcdefghij"];
  let x = start.slice();

  function statusText() {
    const count = conflicts(graph, x).length;
    if (!data.hints) {
      const suffix = count ? "" : ". Solved!";
      return `${plural(count, "conflict")} in ${plural(graph.edges.length, "edge")}${suffix}`;
    }
    const changes = plural(distance(x, start), "change");
    const optimum = shortest ? ` The fewest possible is ${shortest.length}.` : "";
    return count
      ? `${plural(count, "conflict")}, ${changes}`
      : `Solved with ${changes}!${optimum}`;
  }

  function draw() {
    picture.paint(x);
    picture.vertices.forEach(({ node, label }, v) => {
      setChildren(label, colorNames[x[v]][0].toUpperCase());
      setAttributes(node, { "aria-label": `Vertex ${names[v]}, ${colorNames[x[v]]}` });
      node.classList.toggle("ringed", data.hints && x[v] !== start[v]);
      node.classList.remove("hinted");
    });
    setChildren(status, statusText());
  }

  function hint() {
    const repair = smallestRepair(graph, x);
    draw();
    if (!repair) return setChildren(status, "No solution is near enough to find from here.");
    if (repair.length === 0) return;
    const [v, color] = repair[0];
    const { node } = picture.vertices[v];
    node.classList.add("hinted");
    node.focus({ preventScroll: true });
    const left = plural(repair.length, "change");
    setChildren(status, `Make the dashed one ${colorNames[color]}. ${left} to go.`);
  }

  function reset() {
    x = start.slice();
    draw();
  }

  picture.vertices.forEach(({ node }, v) => {
    function nextColor() {
      x[v] = (x[v] + 1) % graph.colors;
      draw();
    }
    setAttributes(node, { role: "button", tabindex: 0 });
    node.append(svg("title", {}, names[v]));
    node.onclick = nextColor;
    node.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      nextColor();
    };
  });

  draw();
  const rings = data.hints ? " A ring marks a change." : "";
  return [
    picture.node,
    status,
    bar(button("Start again", reset), data.hints ? button("Hint", hint) : []),
    note(`Click a dot for its next color, or use Tab and Enter.${rings}`),
  ];
}

mount("puzzle", build);

// The jumps of a real swarm, the law that they follow, and the speed that the law predicts.
import { distance, plantedGraph } from "../engine/graph.js";
import { chanceOfJump, lambdaOf, speed } from "../engine/law.js";
import { Random } from "../engine/random.js";
import { Swarm } from "../engine/swarm.js";
import { beforePrinting, Clock } from "../parts/clock.js";
import { dot, fill, line, mount, picture, plural, svg, tag, text } from "../parts/dom.js";
import { Panel } from "../parts/panel.js";

/** @import { Settings } from "../engine/search.js" */
/** @import { Figure } from "../parts/panel.js" */

const BINS = 11; // the last holds all longer jumps too
const STEPS = 10; // of the swarm, in a frame
const PRINTED = 5000; // moves, at least
const LEAST = 0.01;
const MOST = 10; // the ends of the axis of lambda
const LEFT = { "text-anchor": "start" };

/**
 * @param {number[]} shares Of the real moves.
 * @param {number[]} law
 */
function histogram(shares, law) {
  const scale = 92 / Math.max(0.4, ...shares, ...law);
  const width = 296 / BINS;
  const bins = shares.map((share, jump) => {
    const middle = 2 + (jump + 0.5) * width;
    const height = scale * share;
    const box = { x: middle - width / 2 + 1, y: 120 - height, width: width - 2, height };
    return [
      svg("rect", { ...box, class: "bin" }, svg("title", {}, `${(100 * share).toFixed(1)}%`)),
      dot([middle, 120 - scale * law[jump]], 3, { class: "picked" }),
      text(middle, 131, jump === BINS - 1 ? `${jump}+` : jump),
    ];
  });
  return [text(0, 8, "Share of moves (dots: the law)", LEFT), bins, text(150, 148, "jump")];
}

/** @param {number} lambda */
function place(lambda) {
  const shown = Math.min(Math.max(lambda, LEAST), MOST);
  const across = Math.log(shown / LEAST) / Math.log(MOST / LEAST);
  return [15 + 270 * across, 120 - 270 * speed(shown)];
}

function speedCurve() {
  const points = Array.from(
    { length: 61 },
    (_, i) => place(LEAST * (MOST / LEAST) ** (i / 60)),
  );
  const [x, y] = place(lambdaOf(90, 0.05, 7));
  return [
    text(0, 8, "Predicted speed", LEFT),
    line([15, 120], [285, 120], { class: "edge" }),
    line([x, 120], [x, y], { class: "edge" }),
    text(x - 4, 110, "the paper", { "text-anchor": "end" }),
    svg("path", { d: `M${points.join("L")}`, class: "arrow" }),
    [0.01, 0.1, 1, 10].map((lambda) => text(place(lambda)[0], 131, lambda)),
    text(150, 148, "lambda"),
  ];
}

/**
 * @param {Figure} figure
 * @param {Element} root
 */
function build(figure, root) {
  const panel = new Panel(root, figure, reset);
  const settings = /** @type {Settings} */ (/** @type {unknown} */ (panel.values));
  const jumps = picture("How many vertices the moves change, beside the law", 300, 156);
  const marker = svg("g");
  const curve = fill(picture("Speed against lambda", 300, 156), speedCurve(), marker);
  const status = tag("p", { class: "status" });
  const clock = new Clock(root, () => advance(STEPS));

  let graph = plantedGraph(0, 0, 0);
  /** @type {Swarm} */
  let swarm;
  let counts = [0];
  let law = [0];
  let moves = 0;

  function reset() {
    const { n, w, c1, density, seed } = settings;
    if (graph.n !== n) graph = plantedGraph(n, density, seed);
    swarm = new Swarm(graph, settings, new Random(seed, 1));
    counts = new Array(BINS).fill(0);
    moves = 0;
    law = Array.from({ length: BINS - 1 }, (_, jump) => chanceOfJump(jump, n, w, c1));
    law.push(law.reduce((rest, chance) => rest - chance, 1));
    fill(marker, dot(place(lambdaOf(n, w, c1)), 6, { class: "particle" }));
    advance(STEPS);
  }

  /** @param {number} steps */
  function advance(steps) {
    for (let step = 0; step < steps; step++) {
      const pbests = swarm.particles.map((p) => p.pbest.slice());
      swarm.step();
      swarm.particles.forEach((p, i) => {
        counts[Math.min(distance(p.x, pbests[i]), BINS - 1)] += 1;
      });
      moves += pbests.length;
    }
    fill(jumps, histogram(counts.map((count) => count / moves), law));
    const lambda = lambdaOf(settings.n, settings.w, settings.c1);
    const share = Math.round(100 * speed(lambda) / speed(lambdaOf(90, 0.05, 7)));
    const verdict = `lambda = ${lambda.toPrecision(2)}: ${share}% of the speed at 0.43`;
    fill(status, `${plural(moves, "move")}. ${verdict}`);
  }

  reset();
  beforePrinting(() => advance((PRINTED - moves) / settings.particles));
  return [
    tag("div", { class: "beside" }, jumps, curve),
    status,
    panel.desk(clock.button, clock.stepButton(() => advance(STEPS))),
  ];
}

mount("law", build);

// Two settings meet the same graphs, and the evidence piles up.
import { lead } from "../engine/race.js";
import { chart } from "../parts/chart.js";
import { beforePrinting, Clock } from "../parts/clock.js";
import { button } from "../parts/controls.js";
import { fill, mount, plural, set, tag } from "../parts/dom.js";
import { Entrant } from "../parts/entrant.js";
import { Ghosts } from "../parts/ghosts.js";
import { Panel } from "../parts/panel.js";
import { areSame, describe, sideOf, SIDES, sideSettings } from "../parts/settings.js";
import { tilesPicture } from "../parts/tiles.js";
import { Workers } from "../parts/workers.js";

/** @import { Ending } from "../engine/race.js" */
/** @import { Change, Figure } from "../parts/panel.js" */
/** @import { Control, Values } from "../parts/settings.js" */

/** @typedef {{side: number, settings: Values, endings: Ending[]}} Recording */

const PRINT_WORK = 2000; // milliseconds that a race with no record may hold up a print

/** @param {number} points */
function signed(points) {
  const whole = Math.round(points);
  if (whole === 0) return "0";
  return whole < 0 ? `−${-whole}` : `+${whole}`;
}

/**
 * Each side is named by the settings on which the two differ.
 * @param {Control[]} controls
 * @param {Values} values
 */
function sideNames(controls, values) {
  const [left, right] = [0, 1].map((side) => controls.filter((c) => sideOf(c.name) === side));
  const differs = left.map(({ name }, i) => values[name] !== values[right[i].name]);
  if (!differs.includes(true)) return [describe(left.slice(0, 1), values), "its twin"];
  return [left, right].map((own) => describe(own.filter((_, i) => differs[i]), values));
}

/**
 * After each graph that both sides have finished: the count of graphs, and the left side's lead
 * with its interval, in percentage points.
 * @param {Entrant[]} entrants
 */
function leads([left, right]) {
  const course = [];
  let wins = 0;
  let losses = 0;
  for (const [i, ours] of left.endings.entries()) {
    const theirs = right.endings[i];
    if (!ours || !theirs) break;
    if (ours[0] === 0 && theirs[0] > 0) wins += 1;
    if (theirs[0] === 0 && ours[0] > 0) losses += 1;
    const { value, low, high } = lead(wins, losses, i + 1);
    course.push([i + 1, 100 * value, 100 * low, 100 * high]);
  }
  return course;
}

/**
 * One side's name, tally, tiles and controls.
 * @param {Panel} panel
 * @param {number} side
 */
function lane(panel, side) {
  const title = tag("b");
  const tally = tag("div", { class: "tally" });
  const tiles = tilesPicture();
  const source = tag("i", { class: "source" });
  const parts = [title, tally, tiles.node, source, panel.controls(side)];
  const node = tag("div", { class: "lane", role: "group" }, parts);

  /** @type {(name: string, entrant: Entrant) => void} */
  function draw(name, entrant) {
    const { finished, isRecorded, endings } = entrant;
    set(node, { "aria-label": `${name}, on the ${SIDES[side].place}` });
    fill(title, name);
    set(tally, { "aria-live": entrant.isOver ? "polite" : "off" });
    fill(source, isRecorded ? "recorded" : "in your browser");
    fill(tally, finished ? `solves ${entrant.solved()} of ${finished}` : "not run yet");
    tiles.draw(endings);
  }

  return { node, draw };
}

/**
 * @param {Figure & {worker: string, records: Recording[]}} figure
 * @param {Element} root
 */
function build(figure, root) {
  const panel = new Panel(root, figure, changed);
  const lanes = [lane(panel, 0), lane(panel, 1)];
  const funnel = chart("The left side's lead and its 95% interval, graph by graph", "graphs");
  const status = tag("p", { class: "status" });
  const ghosts = new Ghosts(figure.controls);
  const clock = new Clock(root, tick);
  const workers = new Workers(figure.worker, nextJob, giveUp);

  let values = { ...panel.values };
  let entrants = [recorded(0), recorded(1)];
  let isFinished = entrants.every((one) => one.isOver); // and shown to be

  /** @param {number} side */
  function recorded(side) {
    const settings = sideSettings(figure.controls, values, side);
    const record = figure.records.find((r) => r.side === side && areSame(r.settings, settings));
    return new Entrant(settings, side, record?.endings);
  }

  /** For the side that is further behind. */
  function nextJob() {
    if (!clock.isRunning) return undefined;
    const [left, right] = entrants;
    return (left.started <= right.started ? left : right).nextJob();
  }

  function startAfresh() {
    entrants = entrants.map(({ settings, side }) => new Entrant(settings, side));
    isFinished = false;
  }

  function giveUp() {
    clock.play(false);
    startAfresh();
    draw();
    fill(status, "The race has stopped: this page could not run it in the background.");
  }

  function tick() {
    if (isFinished) startAfresh();
    show();
    workers.wake();
  }

  /**
   * A side whose settings are as they were keeps its results.
   * @param {Change} change
   */
  function changed({ isSliding }) {
    const course = leads(entrants);
    const score = entrants.map((one) => one.solved(course.length)).join(" to ");
    if (course.length && !isSliding) ghosts.keep(values, course, score);
    values = { ...panel.values };
    entrants = entrants.map((old, side) => {
      const next = recorded(side);
      return areSame(old.settings, next.settings) ? old : next;
    });
    ghosts.label(values);
    clock.resume();
    show();
  }

  function catchUp() {
    const deadline = performance.now() + PRINT_WORK;
    for (let i = 0; i < Number(values.graphs) && performance.now() < deadline; i++) {
      for (const entrant of entrants) entrant.runNow(i);
    }
    show();
  }

  function show() {
    isFinished = entrants.every((one) => one.isOver);
    if (isFinished) clock.play(false, "Rerun");
    draw();
  }

  function draw() {
    const names = sideNames(figure.controls, values);
    lanes.forEach((one, side) => one.draw(names[side], entrants[side]));

    const points = leads(entrants);
    const [, value, low, high] = points.at(-1)?.map(signed) ?? [];
    const size = value ? `${value} points (${low} to ${high})` : "not known yet";
    const heading = [`Lead of ${names[0]}: `, tag("span", {}, size)];
    const curves = [...ghosts.curves(1), { points, look: "curve" }];
    const graphs = Number(values.graphs);
    funnel.draw(heading, curves, graphs, [-100, -50, 0, 50, 100]);

    const budget = plural(Number(values.budget), "evaluation");
    const kind = `n = ${values.n}, d = ${values.density}, seed ${values.seed}`;
    fill(status, `${graphs} graphs (${kind}), ${budget} on each`);
  }

  const newGraphs = button("New graphs", () => panel.nextSeed());
  const [buttons, ...shared] = panel.desk(clock.button, newGraphs);
  set(funnel.node, { class: "chart funnel" });
  ghosts.label(values);
  show();
  beforePrinting(catchUp);
  const sides = tag("div", { class: "lanes" }, lanes.map((one) => one.node));
  return [status, buttons, sides, funnel.node, ghosts.legend, shared];
}

mount("race", build);

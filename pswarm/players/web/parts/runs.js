// One run after another. A changed setting starts a new run, and the old one stays as a ghost.
import { Random } from "../engine/random.js";
import { beforePrinting, Clock } from "./clock.js";
import { Ghosts } from "./ghosts.js";

/** @import { Change, Panel } from "./panel.js" */

/**
 * @typedef {object} Run
 * @property {() => void} step
 * @property {boolean} isOver
 * @property {number[][]} points What the charts show of it. The first column is its time.
 * @property {string} outcome How far it has got, in a word or two.
 */

const WORK = 12; // milliseconds in a frame, at most, so that the page stays responsive
const PRINTED = { seconds: 10, work: 1500 }; // of play that a print shows, and milliseconds

/**
 * @template {Run} R
 * @template [Settings=import("../engine/search.js").Settings]
 */
export class Runs {
  /**
   * @param {Panel} panel
   * @param {(settings: Settings, random: Random) => R} start
   * @param {() => void} draw
   * @param {boolean} [eager] Whether to play unasked.
   */
  constructor(panel, start, draw, eager) {
    this.panel = panel;
    this.start = start;
    this.draw = draw;
    this.ghosts = new Ghosts(panel.figure.controls);
    this.clock = new Clock(panel.root, (seconds) => this.tick(seconds), eager);
    this.stepButton = this.clock.stepButton(() => this.step());
    this.attempt = 1; // which stream of the seed's random numbers a run takes
    this.steps = 0;
    this.owed = 0; // the part of a step that the clock has paid for
    this.values = this.chosen();
    this.run = this.newRun();
    beforePrinting(() => this.catchUp());
  }

  /** The values that decide a run. Its speed on the screen is not one of them. */
  chosen() {
    const { speed: _, ...values } = this.panel.values;
    return values;
  }

  newRun() {
    const random = new Random(Number(this.values.seed), this.attempt);
    return this.start(/** @type {Settings} */ (this.values), random);
  }

  show() {
    this.ghosts.label(this.values);
    this.draw();
  }

  keepGhost() {
    if (this.steps > 0) this.ghosts.keep(this.values, this.run.points, this.run.outcome);
  }

  begin() {
    this.values = this.chosen();
    this.run = this.newRun();
    this.steps = 0;
    this.clock.resume();
    this.show();
  }

  /** The same settings, with other luck. */
  again() {
    this.keepGhost();
    this.attempt += 1;
    this.begin();
  }

  /** @param {Change} change */
  changed({ names, isSliding }) {
    if (names.includes("speed")) return;
    if (!isSliding) this.keepGhost();
    this.attempt = 1; // so that a link to these settings shows this very run
    this.begin();
  }

  /**
   * @param {number} steps
   * @param {number} work In milliseconds, after which the rest of the steps are dropped.
   */
  advance(steps, work) {
    const deadline = performance.now() + work;
    for (let i = 1; i <= steps && !this.run.isOver; i++) {
      this.run.step();
      this.steps += 1;
      if (i % 4 === 0 && performance.now() > deadline) break;
    }
    if (this.run.isOver) this.clock.play(false);
    this.draw();
  }

  /** @param {number} seconds */
  tick(seconds) {
    if (this.run.isOver) this.again();
    const due = this.owed + seconds * Number(this.panel.values.speed);
    this.owed = due % 1;
    this.advance(Math.floor(due), WORK);
  }

  step() {
    if (this.run.isOver) return this.again();
    this.owed = 1; // so that a picture which glides shows the whole step
    this.advance(1, WORK);
  }

  /** A run that the reader has paused is printed as it stands. */
  catchUp() {
    if (this.clock.isHeld && this.steps > 0) return;
    const wanted = PRINTED.seconds * Number(this.panel.values.speed);
    this.advance(wanted - this.steps, PRINTED.work);
  }

  /**
   * A column of the points against time: the ghosts' curves, and then the present run's.
   * @param {number} column
   */
  curves(column) {
    const points = this.run.points.map((point) => [point[0], point[column]]);
    return [...this.ghosts.curves(column), { points, look: "curve" }];
  }

  /** @param {number} column */
  largest(column) {
    return Math.max(...this.curves(column).flatMap(({ points }) => points.map(([, y]) => y)));
  }
}

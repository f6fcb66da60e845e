// One side of a race: its settings, and how it ended on each graph so far.
import { runTrial } from "../engine/race.js";

/** @import { Ending } from "../engine/race.js" */
/** @import { Settings } from "../engine/search.js" */
/** @import { Values } from "./settings.js" */

export class Entrant {
  /**
   * @param {Values} settings
   * @param {number} side
   * @param {Ending[]} [recorded] Its endings, if they were found beforehand.
   */
  constructor(settings, side, recorded) {
    this.settings = settings;
    this.side = side;
    this.isRecorded = Boolean(recorded);
    /** @type {(Ending | undefined)[]} */
    this.endings = recorded ?? new Array(Number(settings.graphs)).fill(undefined);
    this.started = recorded?.length ?? 0; // graphs
  }

  get finished() {
    return this.endings.filter(Boolean).length;
  }

  /** @param {number} [first] To count among the first graphs only. */
  solved(first) {
    return this.endings.slice(0, first).filter((ending) => ending?.[0] === 0).length;
  }

  get isOver() {
    return this.finished === this.endings.length;
  }

  /** The next graph, as a job for a worker. */
  nextJob() {
    if (this.started === this.endings.length) return undefined;
    const index = this.started++;
    const done = (/** @type {Ending} */ ending) => (this.endings[index] = ending);
    return { message: [this.settings, this.side, index], done };
  }

  /**
   * Runs one graph on the page's own thread, for when there is no waiting for a worker.
   * @param {number} index
   */
  runNow(index) {
    const settings = /** @type {Settings} */ (/** @type {unknown} */ (this.settings));
    this.endings[index] ??= runTrial(settings, this.side, index);
  }
}

// One trial of a race for each message, off the page's own thread.
import { runTrial } from "./race.js";

/** @param {MessageEvent<Parameters<typeof runTrial>>} event */
self.onmessage = (event) => self.postMessage(runTrial(...event.data));

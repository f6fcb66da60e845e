// A Web Worker that runs one trial for each message.
import { runTrial } from "./race.js";

/** @param {MessageEvent<Parameters<typeof runTrial>>} event */
self.onmessage = (event) => self.postMessage(runTrial(...event.data));

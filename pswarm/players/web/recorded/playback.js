// Play, pause, step and scrub through a recorded run.
import { bar, button } from "../ui/controls.js";
import { tag } from "../ui/dom.js";

/** @param {(frame: number) => void} show */
export function playbackControls(show) {
  const slider = tag("input", { type: "range", min: 0, value: 0, "aria-label": "Time" });
  const play = button("Play", () => (timer === undefined ? start() : pause()));
  /** @type {ReturnType<typeof setInterval> | undefined} */
  let timer;

  /** @param {number} frame */
  function go(frame) {
    slider.valueAsNumber = frame;
    show(slider.valueAsNumber);
  }

  function start() {
    if (slider.value === slider.max) go(0);
    play.textContent = "Pause";
    timer = setInterval(() => {
      go(slider.valueAsNumber + 1);
      if (slider.value === slider.max || !slider.isConnected) pause();
    }, 160);
  }

  function pause() {
    clearInterval(timer);
    timer = undefined;
    play.textContent = "Play";
  }

  /** @param {number} frames */
  function step(frames) {
    pause();
    go(slider.valueAsNumber + frames);
  }

  /** @param {number} count The number of frames. */
  function resize(count) {
    slider.max = `${count - 1}`;
    go(slider.valueAsNumber);
  }

  slider.oninput = () => step(0);
  const back = button("Back", () => step(-1));
  return { node: bar(play, back, button("Step", () => step(1)), slider), resize };
}

// When a live figure runs: while the reader wants it to, and can see it.
import { button } from "./controls.js";

/**
 * Paper has no Play button, so a figure that has not run gets a moment to do so.
 * @param {() => void} catchUp
 */
export function beforePrinting(catchUp) {
  globalThis.addEventListener("beforeprint", catchUp);
}

export class Clock {
  /**
   * @param {Element} root
   * @param {(seconds: number) => void} tick Called for each frame, with the time since the last.
   * @param {boolean} [eager] Whether to start unasked, if the reader does not mind motion.
   */
  constructor(root, tick, eager = true) {
    this.root = root;
    this.tick = tick;
    this.isOnScreen = false;
    this.isPlaying = false;
    this.isWaiting = false; // for a frame
    this.button = button("Play", () => this.hold(this.isPlaying));
    this.button.className = "play";

    const calm = matchMedia("(prefers-reduced-motion: reduce)");
    calm.addEventListener("change", () => calm.matches && this.hold(true));
    this.isHeld = calm.matches; // by the reader, and then only the reader starts it again
    if (eager) this.resume();
    new IntersectionObserver((changes) => {
      this.isOnScreen = changes[changes.length - 1].isIntersecting;
      this.wake();
    }).observe(root);
  }

  /** @param {boolean} isPlaying */
  play(isPlaying, invitation = "Play") {
    this.isPlaying = isPlaying;
    this.button.textContent = isPlaying ? "Pause" : invitation;
    this.wake();
  }

  /** @param {boolean} isHeld */
  hold(isHeld) {
    this.isHeld = isHeld;
    this.play(!isHeld);
  }

  resume() {
    this.play(!this.isHeld);
  }

  get isRunning() {
    return this.isPlaying && this.isOnScreen && this.root.isConnected;
  }

  /** A browser gives no frames to a hidden tab, so the figure rests there too. */
  wake() {
    if (this.isWaiting || !this.isRunning) return;
    this.isWaiting = true;
    const before = performance.now();
    requestAnimationFrame(() => {
      this.isWaiting = false;
      this.wake();
      if (this.isRunning) this.tick(Math.min((performance.now() - before) / 1000, 0.1));
    });
  }

  /**
   * A button that pauses, and then acts.
   * @param {() => void} step
   */
  stepButton(step) {
    return button("Step", () => {
      this.hold(true);
      step();
    });
  }
}

// Several workers, each of which does one job at a time.

/** @typedef {{message: unknown, done: (answer: any) => void}} Job */

const MOST = 6;

export class Workers {
  /**
   * @param {string} script Answers each message with one of its own.
   * @param {() => Job | undefined} nextJob
   * @param {() => void} onerror
   */
  constructor(script, nextJob, onerror) {
    this.address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    this.nextJob = nextJob;
    this.onerror = onerror;
    this.busy = 0;
    const spareCores = (navigator.hardwareConcurrency ?? 0) - 1; // one is for the page
    this.wanted = Math.min(Math.max(spareCores, 2), MOST);
  }

  /** Starts workers, while there are too few and there are jobs for them. */
  wake() {
    while (this.busy < this.wanted) {
      const job = this.nextJob();
      if (!job) return;
      try {
        this.give(new Worker(this.address), job);
      } catch {
        return this.onerror();
      }
      this.busy += 1;
    }
  }

  /**
   * @param {Worker} worker
   * @param {Job} job
   */
  give(worker, job) {
    worker.onmessage = ({ data }) => {
      job.done(data);
      const next = this.nextJob();
      if (next) this.give(worker, next);
      else this.dismiss(worker);
    };
    worker.onerror = () => {
      this.dismiss(worker);
      this.onerror();
    };
    worker.postMessage(job.message);
  }

  /** @param {Worker} worker */
  dismiss(worker) {
    worker.terminate();
    this.busy -= 1;
  }
}

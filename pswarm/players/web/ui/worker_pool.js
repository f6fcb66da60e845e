// A pool of Web Workers, each of which runs one job at a time.

/** @typedef {{message: unknown, done: (answer: any) => void}} Job */

const MAX_WORKERS = 6;

export class WorkerPool {
  /**
   * @param {string} script The worker's source. It must reply once to each message.
   * @param {() => Job | undefined} nextJob
   * @param {() => void} onerror
   */
  constructor(script, nextJob, onerror) {
    this.scriptUrl = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    this.nextJob = nextJob;
    this.onerror = onerror;
    this.busy = 0;
    const spareCores = (navigator.hardwareConcurrency ?? 0) - 1; // one is for the page
    this.size = Math.min(Math.max(spareCores, 2), MAX_WORKERS);
  }

  /** Starts workers, while there are too few and there are jobs for them. */
  wake() {
    while (this.busy < this.size) {
      const job = this.nextJob();
      if (!job) return;
      try {
        this.assign(new Worker(this.scriptUrl), job);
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
  assign(worker, job) {
    worker.onmessage = ({ data }) => {
      job.done(data);
      const next = this.nextJob();
      if (next) this.assign(worker, next);
      else this.terminate(worker);
    };
    worker.onerror = () => {
      this.terminate(worker);
      this.onerror();
    };
    worker.postMessage(job.message);
  }

  /** @param {Worker} worker */
  terminate(worker) {
    worker.terminate();
    this.busy -= 1;
  }
}

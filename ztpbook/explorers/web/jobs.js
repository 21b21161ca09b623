// Long work in short slices, so that the page keeps answering.
//
// A job is a generator. It yields nothing wherever it can be paused, and a promise to wait for it.

const SLICE_MS = 12;

/** Unlike a timer, a message is not delayed in a background tab. */
function giveThePageATurn() {
  return new Promise((resume) => {
    const channel = new MessageChannel();
    channel.port1.onmessage = () => {
      channel.port1.close();
      resume();
    };
    channel.port2.postMessage(null);
  });
}

/** Advance a job until it ends, asks to wait, or has had its time. Returns its last step. */
function runSlice(job) {
  const deadline = performance.now() + SLICE_MS;
  while (true) {
    const step = job.next();
    const wantsToWait = step.value instanceof Promise;
    if (step.done || wantsToWait || performance.now() >= deadline) return step;
  }
}

/** Runs one job at a time. */
export function jobRunner() {
  let current = null;

  /** Resolves to `{ finished, result }`. A job that is stopped or replaced does not finish. */
  async function start(job, afterSlice = () => {}) {
    current = job;
    while (current === job) {
      const step = runSlice(job);
      if (step.done) {
        current = null;
        return { finished: true, result: step.value };
      }
      afterSlice();
      await (step.value ?? giveThePageATurn());
    }
    return { finished: false };
  }

  function stop() {
    current = null;
  }

  return { start, stop, isBusy: () => current !== null };
}

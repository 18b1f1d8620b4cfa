// Bounds on waiting.

/** A timer that is set for longer fires at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export function duration(ms: number): number {
  if (!(ms > 0)) throw new RangeError(`${ms} is not a positive number of milliseconds`);
  return Math.min(ms, MAX_TIMER_MS);
}

/** CosmJS's calls take no signal. */
export function within<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new Error(`no answer in ${ms} ms`));
    }, ms);
    work
      .finally(() => {
        clearTimeout(timer);
      })
      .then(resolve, reject);
  });
}

/** Settles as `work` does, or rejects with the signal's reason as soon as it has one. */
export function until<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = () => {
      reject(signal.reason as Error);
    };
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    work
      .finally(() => {
        signal.removeEventListener("abort", stop);
      })
      .then(resolve, reject);
  });
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

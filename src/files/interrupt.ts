import { setImmediate } from "node:timers/promises";

const signals = ["SIGINT", "SIGTERM"] as const;

/**
 * Lets Ctrl-C abort some work, waits for it to tidy up, and then ends the process as Ctrl-C would have, unless the
 * program has a handler of its own. A second Ctrl-C does not wait.
 */
export async function interruptible<T>(work: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
  const controller = new AbortController();
  let fatal: NodeJS.Signals | undefined;
  const forget = (): void => signals.forEach((signal) => process.off(signal, abort));
  function abort(signal: NodeJS.Signals): void {
    forget();
    if (process.listenerCount(signal) === 0) fatal = signal;
    controller.abort();
  }
  for (const signal of signals) process.prependListener(signal, abort);
  try {
    return await work(controller.signal);
  } finally {
    // A signal that came during synchronous work is only heard in the event loop's next round.
    await setImmediate();
    await setImmediate();
    forget();
    if (fatal) process.kill(process.pid, fatal);
  }
}

import { constants } from "node:os";

/** From now on, a signal does not end the process: it aborts the result, and sets a shell's usual exit code. */
export function catchInterrupts(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(name, () => {
      process.exitCode = 128 + constants.signals[name];
      controller.abort();
    });
  }
  return controller.signal;
}

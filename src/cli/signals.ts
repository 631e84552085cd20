import { constants } from "node:os";
import { isatty } from "node:tty";

/** Node undoes what nohup does to SIGHUP. But nohup also takes the output off the terminal, and that can be seen. */
const outlivesTerminal = !isatty(1) && !isatty(2);

/** A command that does not write to a terminal goes on when the terminal closes. */
export function honourNohup(): void {
  if (outlivesTerminal) process.on("SIGHUP", () => {});
}

/** From now on, a signal does not end the process: it aborts the result, and sets a shell's usual exit code. */
export function catchInterrupts(names: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"]): AbortSignal {
  const controller = new AbortController();
  for (const name of names) {
    if (name === "SIGHUP" && outlivesTerminal) continue;
    process.on(name, () => {
      process.exitCode = 128 + constants.signals[name];
      controller.abort();
    });
  }
  return controller.signal;
}

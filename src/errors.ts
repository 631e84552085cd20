import type { Run } from "./run/result.js";

/** The model or the options are wrong. Thrown before any work; the message names the cause and the fix. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The run could not go on. The message says when and why, and `run` holds all up to then. */
export class RunError extends Error {
  override readonly name = "RunError";
  readonly run: Run;

  constructor(message: string, run: Run) {
    super(message);
    this.run = run;
  }
}

/** A method's reason why it cannot take a step. The run adds the time and makes it a RunError. */
export class StepFailure extends Error {}

/** No step could be found that solves the equations, which may be because a force sticks. */
export class UnsolvedStep extends StepFailure {}

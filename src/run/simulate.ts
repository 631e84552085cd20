import { InputError } from "../errors.js";
import type { System } from "../system.js";
import { columnCount, Simulation } from "./simulation.js";
import type { Options } from "./options.js";
import { Recorder } from "./recorder.js";
import type { Run } from "./result.js";
import { Verification } from "./verify.js";

/** Two gigabytes of samples. */
const MOST_NUMBERS = 2 ** 28;

/** Refuses a run whose samples would not fit in memory. */
export function checkRoom(system: System, { samples }: Simulation): void {
  if (samples * columnCount(system) <= MOST_NUMBERS) return;
  throw new InputError(
    `every asks for ${samples} samples, too many to keep in memory. Make it larger, or stream them with precess simulate --out FILE.csv.`,
  );
}

/** Integrates a system. Throws InputError before any work if the options are wrong, and RunError if the run fails. */
export function simulate<V extends string, P extends string, O extends string, E extends boolean = boolean>(
  system: System<V, P, O, E>,
  options: NoInfer<Options<V, P>>,
): Run<V, P, O, E> {
  const simulation = new Simulation(system, options, (row) => recorder.sink(row));
  checkRoom(simulation.system, simulation);
  const recorder = new Recorder(simulation.system);
  while (simulation.advance(2 ** 20));
  try {
    const run = simulation.result(recorder.samples());
    if (!run.options.verify) return run as Run<V, P, O, E>;
    const verification = new Verification(simulation);
    while (verification.advance(2 ** 20));
    return verification.of(run) as Run<V, P, O, E>;
  } finally {
    simulation.release();
  }
}

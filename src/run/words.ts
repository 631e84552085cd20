// What summaries, tables and pages say of a run.
import type { System } from "../system.js";
import { dashed, methodOptionNames, type MethodOptions } from "./options.js";
import { isConservative } from "./report.js";
import { brief, type Run } from "./result.js";

/** A method and its options as the words of `compare --run`, such as "mpe order=8 step=0.05". */
export function printRun(options: MethodOptions): string {
  const given = methodOptionNames.filter((name) => name in options);
  return given.map((name) => `${name === "method" ? "" : `${dashed(name)}=`}${options[name]}`).join(" ");
}

/** Of more variables than this, only those with the largest errors are named. */
const MOST_NAMED = 12;

/** The estimated error of each variable, and the largest in each array. */
function printErrors(stateError: NonNullable<Run["stateError"]>): string {
  const errors = Object.entries(stateError).map(([name, values]) => ({
    name,
    size: [values].flat(3).reduce((a, b) => Math.max(a, b)),
  }));
  if (errors.some(({ size }) => Number.isNaN(size))) return "not known";
  const named = errors.length > MOST_NAMED ? errors.toSorted((a, b) => b.size - a.size).slice(0, MOST_NAMED) : errors;
  const list = named.map(({ name, size }) => `${name} ±${brief(size, 1)}`).join(", ");
  return named === errors ? list : `${list}, and no more in the others`;
}

/** Why the energy may change in a sound run. Undefined if it may not. */
export function whyEnergyChanges(system: System): string | undefined {
  if (isConservative(system)) return undefined;
  if (!system.autonomous) return "the model depends on t, so H need not be constant";
  return `${system.equations.forced ? "forces" : "events"} do work, so H need not be constant`;
}

function energyFacts(system: System, { energyDrift, energyError }: Run): [name: string, value: string][] {
  const [drift, why] = [brief(energyDrift, 2), whyEnergyChanges(system)];
  if (!system.equations.hasEnergy) return [];
  if (!why) return [["energy drift", drift]];
  const facts: [string, string][] = [
    ["energy error", `${brief(energyError, 2)} (the change of H, less the work done)`],
    ["energy drift", `${drift} (${why})`],
  ];
  return facts.slice(Number.isNaN(energyError) ? 1 : 0);
}

/** What is known of a run's accuracy. */
export function accuracyOf(system: System, run: Run, isWhole = true): [name: string, value: string][] {
  const energy = energyFacts(system, run);
  if (run.status === "failed" || !isWhole) return energy;
  return [["error at end", run.stateError ? printErrors(run.stateError) : "not estimated: give --verify"], ...energy];
}

/** The column that shows how well some runs keep the energy's account. There is none without an energy. */
export function energyColumns(system: System): { header: string; key: "energyDrift" | "energyError" }[] {
  if (!system.equations.hasEnergy) return [];
  // Generated code 1 keeps no account of work.
  const isWorked = !isConservative(system) && system.equations.guardedField !== null;
  return [isWorked ? { header: "energy error", key: "energyError" } : { header: "energy drift", key: "energyDrift" }];
}

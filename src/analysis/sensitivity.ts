// Derivatives of a run's end by its starting values and parameters: one run with a tangent for each.
import { checkAgainst } from "../check.js";
import { InputError } from "../errors.js";
import type { Options } from "../run/options.js";
import { brief, byName, type Run } from "../run/result.js";
import { simulate } from "../run/simulate.js";
import type { System } from "../system.js";
import { checkNames, checkRun, checkSystem, namesRule, type RunOptions, runRules } from "./input.js";
import { longest } from "./linear/matrices.js";
import { apart, delayName, rateName, tangentName, tangentSystem } from "./tangent.js";

export interface SensitivityOptions<
  V extends string = string,
  P extends string = string,
  B extends V | P = V | P,
> extends RunOptions<V, P> {
  /** Starting values or parameters. By default, every starting value. */
  readonly by?: readonly B[];
}

export interface Sensitivity<V extends string = string, B extends string = string> {
  readonly t: number;
  readonly state: Record<V, number>;
  /** `derivatives.z.spin` is that of z at the end by spin. */
  readonly derivatives: Record<V, Record<B, number>>;
  readonly warnings: string[];
}

/** Where a relative change grows by more than this, even the rounding of the start leaves few digits of the end. */
const CHAOTIC = 1e10;

/** A start that is given follows nothing, so its tangent is given too. */
function seeded({ parameters, initial = {}, ...options }: Options, system: System, name: string): Options {
  const given = Object.keys(initial).filter((variable) => initial[variable] !== undefined);
  const fixed = { ...initial, ...Object.fromEntries(given.map((variable) => [tangentName(variable), 0])) };
  const seed = { [tangentName(name)]: 1 };
  return system.variables.includes(name)
    ? { ...options, parameters, initial: { ...fixed, ...seed } }
    : { ...options, parameters: { ...parameters, ...seed }, initial: fixed };
}

/** A neighbouring run meets a stop at another time, and ends where it has come by then. */
function derivativesAtEnd(
  system: System,
  tangents: System,
  { status, t, state, events, series, options }: Run,
): number[] {
  const { tangent } = apart(system, state);
  if (status !== "stopped" || t === options.from) return tangent;
  const stop = events.findLast(({ name }) => tangents.observables.includes(delayName(name)))!;
  const atStop = simulate(tangents, { from: t, until: t, parameters: options.parameters, initial: stop.state });
  const [delay] = atStop.series[delayName(stop.name)];
  return system.variables.map((name, i) => tangent[i] + delay * series[rateName(name)].at(-1)!);
}

/** The exact derivatives of a run's last state, by starting values and by parameters. */
export function sensitivity<V extends string, P extends string, B extends V | P = V>(
  system: System<V, P>,
  options: SensitivityOptions<NoInfer<V>, NoInfer<P>, B>,
): Sensitivity<V, B> {
  checkSystem(system, "sensitivity");
  const rules = { ...runRules, by: namesRule };
  const { by = system.variables, ...given } = checkAgainst<SensitivityOptions>(
    rules,
    options,
    '{ until: 10, by: ["x"] }',
  );
  const parameters = Object.keys(system.parameters);
  const names = checkNames(by, "parameter or variable", [...parameters, ...system.variables]);
  if (names.length === 0) throw new InputError("by is empty. Name a starting value or a parameter, or leave it out.");
  const resolved = checkRun(system, given);

  const tangents = tangentSystem(
    system,
    names.filter((name) => parameters.includes(name)),
  );
  const runs = names.map((name) => simulate(tangents, seeded(resolved, system, name)));
  const columns = runs.map((run) => derivativesAtEnd(system, tangents, run));
  const [{ t, status, events, series }] = runs;
  const { state } = apart(system, runs[0].state);

  const warnings = new Set(runs[0].warnings);
  if (status === "stopped") {
    warnings.add(
      `The event ${events.at(-1)!.name} stops the run at t = ${brief(t)}. The derivatives are those of the state at that event, whose time moves too.`,
    );
  }
  const values: Record<string, number | undefined> = { ...system.parameters, ...resolved.parameters };
  const size = longest(system.variables.flatMap((name) => [...series[name]]));
  const growth = longest(names.map((name, k) => (longest(columns[k]) * (values[name] ?? size)) / size || 0));
  if (growth > CHAOTIC) {
    warnings.add(
      `A small change grows by a factor of ${brief(growth, 1)}, and so do the run's own errors: the state and its derivatives may have no correct digit. Use a shorter time, or lyapunov.`,
    );
  }
  const rows = system.variables.map((variable, i) => [
    variable,
    byName(
      names,
      columns.map((column) => column[i]),
    ),
  ]);
  return { t, state: byName(system.variables, state), derivatives: Object.fromEntries(rows), warnings: [...warnings] };
}

// Derivatives of a run's end by its starting values and parameters: one run with a tangent for each.
import type { ByName, Entries, Named, Plain } from "../arrays/names.js";
import { checkVaries, inTurn, MOST_DENSE } from "../arrays/sized.js";
import { checkAgainst } from "../check.js";
import { InputError } from "../errors.js";
import type { Options } from "../run/options.js";
import { brief, byName, type Run, stateOf } from "../run/result.js";
import { simulate } from "../run/simulate.js";
import { Simulation } from "../run/simulation.js";
import { type Start, startOf } from "../run/start.js";
import type { System } from "../system.js";
import { checkNames, checkRun, checkSystem, namesRule, type RunOptions, runRules } from "./input.js";
import { longest } from "./linear/matrices.js";
import { shownState } from "./stability/shown.js";
import { apart, checkFailure, delayName, shownField, tangentName, tangentSystem } from "./tangent.js";

export interface SensitivityOptions<
  V extends string = string,
  P extends string = string,
  B extends Named<V | P> = Named<V | P>,
> extends RunOptions<V, P> {
  /** Starting values or parameters. By default, every starting value. An array stands for all its entries. */
  readonly by?: readonly B[];
}

export interface Sensitivity<V extends string = string, B extends string = string> {
  readonly t: number;
  readonly state: ByName<V>;
  /** `derivatives.z.spin` is that of z at the end by spin. Entries of arrays are named as in the model: "q[3]". */
  readonly derivatives: Record<Entries<V>, Record<B, number>>;
  readonly warnings: string[];
}

/** The names in B, with those of its entries for each array among the names N. */
type Columns<B extends string, N extends string> = B extends Plain<Extract<N, `${string}[]`>> ? `${B}[${string}]` : B;

const rules = { ...runRules, by: namesRule };
/** Where a relative change grows by more than this, even the rounding of the start leaves few digits of the end. */
const CHAOTIC = 1e10;

/** A start that is given follows nothing, so its tangent is given too. */
function seeded({ parameters, initial, ...options }: Options, name: string, isParameter: boolean): Options {
  const fixed = { ...initial, ...Object.fromEntries(inTurn(initial).map(([given]) => [tangentName(given), 0])) };
  const seed = { [tangentName(name)]: 1 };
  return isParameter
    ? { ...options, parameters: { ...parameters, ...seed }, initial: fixed }
    : { ...options, parameters, initial: { ...fixed, ...seed } };
}

interface Column {
  readonly run: Run;
  /** The event that has stopped it. */
  readonly cause?: string;
  readonly state: number[];
  readonly derivatives: number[];
}

function columnOf(
  system: System,
  tangents: System,
  { parameters }: Start,
  resolved: Run["options"],
  name: string,
): Column {
  const options = seeded(resolved, name, Object.hasOwn(system.parameters, name));
  if (!startOf(tangents, options).state.every(Number.isFinite)) {
    throw new InputError(
      `the start of ${system.name} has no derivative here: a formula under initial is at the edge of its domain, as sqrt(0) is. Move the start off that edge, or give that starting value yourself.`,
    );
  }
  const simulation = new Simulation(tangents, options);
  while (simulation.advance(Infinity));
  const { integrator } = simulation;
  checkFailure(system, integrator, resolved);
  const { state, tangent } = apart(tangents, integrator.shown(integrator.present));
  const { run } = simulation.outcome();
  const { t, cause } = integrator.log;
  integrator.engine.release();
  if (run.status !== "stopped" || t === options.from) return { run, cause, state, derivatives: tangent };

  // A neighbouring run meets the stop at another time, and ends where it has come by then.
  const stop = run.events.findLast(({ name }) => name === cause)!;
  const atStop = simulate(tangents, { from: t, until: t, parameters: options.parameters, initial: stop.state });
  const [delay] = atStop.series[delayName(stop.name)];
  const rates = shownField(system, parameters)(state, t);
  return { run, cause, state, derivatives: tangent.map((x, i) => x + delay * rates[i]) };
}

function checkBy(system: System, by: readonly string[] | undefined): string[] {
  const { length } = system.variables;
  const all = system.arrays?.variables.blocks.map(({ name }) => name) ?? system.variables;
  const names = checkNames(system, by ?? all, "parameter or variable");
  if (names.length === 0) throw new InputError("by is empty. Name a starting value or a parameter, or leave it out.");
  if (names.length * length > MOST_DENSE ** 2) {
    throw new InputError(
      `${length} variables by ${names.length} names make more derivatives than the limit of ${MOST_DENSE ** 2}. Name fewer in by.`,
    );
  }
  for (const name of names) checkVaries(system, name);
  return names;
}

function analyse(general: System, options: SensitivityOptions): Sensitivity {
  const system = checkSystem(general, options, "sensitivity");
  const { by, ...given } = checkAgainst<SensitivityOptions>(rules, options, '{ until: 10, by: ["x"] }');
  const names = checkBy(system, by);
  const resolved = checkRun(system, given);
  const start = startOf(system, resolved);
  const values = byName(Object.keys(system.parameters), start.parameters);
  const isParameter = (name: string): boolean => Object.hasOwn(values, name);

  const tangents = tangentSystem(system, [...new Set(names.filter(isParameter).map((name) => name.split("[")[0]))]);
  const columns = names.map((name) => columnOf(system, tangents, start, resolved, name));
  const [{ run, state }] = columns;
  const warnings = [...run.warnings];
  if (run.status === "stopped") {
    warnings.push(
      `The event ${columns[0].cause} stops the run at t = ${brief(run.t)}. The derivatives are those of the state at that event, whose time moves too.`,
    );
  }
  const size = longest([...shownState(system, start), ...state]);
  const growth = longest(
    names.map((name, k) => longest(columns[k].derivatives) * (isParameter(name) && size > 0 ? values[name] / size : 1)),
  );
  if (!(growth < CHAOTIC)) {
    warnings.push(
      `A small change grows by a factor of ${brief(growth, 1)}, and so do the run's own errors: the state and its derivatives may have no correct digit. Use a shorter time, or lyapunov.`,
    );
  }
  const rowOf = (i: number): Record<string, number> =>
    byName(
      names,
      columns.map(({ derivatives }) => derivatives[i]),
    );
  const derivatives = Object.fromEntries(system.variables.map((variable, i) => [variable, rowOf(i)]));
  return { t: run.t, state: stateOf(system, state), derivatives, warnings };
}

/** The exact derivatives of a run's last state, by starting values and by parameters. */
export function sensitivity<V extends string, P extends string, B extends Named<V | P> = Plain<V>>(
  system: System<V, P>,
  options: SensitivityOptions<NoInfer<V>, NoInfer<P>, B>,
): Sensitivity<V, Columns<B, V | P>> {
  return analyse(system, options as SensitivityOptions) as Sensitivity<V, Columns<B, V | P>>;
}

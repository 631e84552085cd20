// A periodic orbit from a guess, and its stability. docs/dynamics.md explains the method and its limits.
import type { ByName, Named } from "../arrays/names.js";
import { checkAgainst } from "../check.js";
import { InputError } from "../errors.js";
import type { Options } from "../run/options.js";
import { brief, stateOf } from "../run/result.js";
import { checkStart, type Start, startOf } from "../run/start.js";
import type { System } from "../system.js";
import { checkPeriod, isDriven } from "./drive.js";
import { checkNames, checkSystem, namesRule, periodRule, startRules } from "./input.js";
import { longest } from "./linear/matrices.js";
import { attempt, Flow, Interrupted } from "./orbit/flow.js";
import { floquetExponents, multipliersOf, withReciprocals } from "./orbit/multipliers.js";
import { distance } from "./orbit/scales.js";
import { CLOSED, type Closure, fromCalmest, type Guess, shoot } from "./orbit/shooting.js";
import { classify } from "./stability/modes.js";
import type { Verdict } from "./stability/result.js";
import { shownState } from "./stability/shown.js";
import { casimirsAt, structureOf } from "./stability/structure.js";

export interface OrbitOptions<V extends string = string, P extends string = string> extends Pick<
  Options<V, P>,
  "parameters" | "initial"
> {
  /** A guess. For a driven model, exactly the period of the drive or a multiple of it. */
  readonly period: number;
  /** The variables that keep their starting values. */
  readonly hold?: readonly Named<V>[];
}

export interface Orbit<V extends string = string> {
  /** The state at t = 0, or null if no orbit was found. The period and the residual are then NaN. */
  readonly state: ByName<V> | null;
  readonly period: number;
  /** What a period multiplies each small disturbance by, in descending size. */
  readonly multipliers: [re: number, im: number][];
  readonly verdict: Verdict;
  /** The largest distance of any variable from its start, after a run of one period. */
  readonly residual: number;
  readonly warnings: string[];
}

const rules = { ...startRules, period: periodRule, hold: namesRule };
/** Each iteration takes a run for every variable. */
const MOST_VARIABLES = 200;
/** A start that comes back within this share of the scales has gone once round. */
const RETURNED = 1e-6;
/** An orbit that was found may be a shorter one, run through up to so many times. */
const MOST_TURNS = 32;
/** Multipliers with a larger error cannot show that an orbit is stable. */
const VAGUE = 1e-2;

function none(cause: string): Orbit {
  return {
    state: null,
    period: NaN,
    multipliers: [],
    verdict: "none",
    residual: NaN,
    warnings: [`No periodic orbit was found: ${cause}`],
  };
}

function turnsOf(flow: Flow, { state, period, scales }: Closure): number {
  const returns = (turns: number): boolean => {
    const end = attempt(() => flow.end(state, 0, period / turns));
    return end !== undefined && distance(end, state, scales) < RETURNED;
  };
  return Array.from({ length: MOST_TURNS - 1 }, (_, k) => MOST_TURNS - k).find(returns) ?? 1;
}

/** Moving along the orbit, to a neighbour of other energy or to another leaf changes nothing: those multipliers are 1. */
function judge(
  system: System,
  start: Start,
  flow: Flow,
  closure: Closure,
  driven: boolean,
): Pick<Orbit, "multipliers" | "verdict"> & { error: number } {
  const [structure, found] = [structureOf(system, start), multipliersOf(closure)];
  const multipliers = structure.isHamiltonian && !flow.hasImpacts ? withReciprocals(found) : found;
  const { growthRates, decayRates, zeroModes, neutralModes } = classify(
    floquetExponents(multipliers, closure.period),
    false,
  );
  const isConservative = structure.isHamiltonian && decayRates.length === 0;
  const trivial = casimirsAt(system, start, structure) + (driven ? 0 : isConservative ? 2 : 1);
  const error = longest(multipliers.map(({ value, uncertainty }) => uncertainty / Math.max(1, Math.hypot(...value))));
  const isOpen = error > VAGUE || zeroModes > trivial || (neutralModes > 0 && !isConservative);
  return {
    multipliers: multipliers.map(({ value }) => [...value]),
    verdict: growthRates.length > 0 ? "unstable" : isOpen ? "undecided" : "stable",
    error,
  };
}

function close(system: System, start: Start, flow: Flow, guess: Guess): Orbit {
  const closure = shoot(flow, guess);
  if (closure.isPoint) {
    return none(
      "the search ends at an equilibrium. Start further from it, hold a variable away from it, or examine it with stability.",
    );
  }
  if (closure.gap > CLOSED) {
    const held = guess.held.length > 0 ? ", or hold fewer variables" : "";
    return none(
      `the search did not converge, and left a gap of ${brief(closure.gap, 2)} of the orbit's size. Improve the guess of the start and the period${held}.`,
    );
  }
  const { state, period, scales } = closure;
  const turns = turnsOf(flow, closure);
  const warnings = turns > 1 ? [`In the time ${brief(period)} the orbit goes round ${turns} times.`] : [];
  if (turns > 1 && !guess.isDriven) {
    const once = close(system, start, flow, { ...guess, state, period: period / turns });
    return {
      ...once,
      warnings: [`${warnings[0]} The period and the multipliers are those of one turn.`, ...once.warnings],
    };
  }
  const { multipliers, verdict, error } = judge(
    system,
    start,
    flow,
    guess.isDriven ? closure : fromCalmest(flow, closure),
    guess.isDriven,
  );
  if (error > VAGUE) warnings.push(`Rounding errors leave the smaller multipliers uncertain by ${brief(error, 1)}.`);
  if (verdict === "undecided") {
    warnings.push(
      "Stability is undecided: no disturbance grows exponentially, but a symmetry or a bifurcation leaves more multipliers on the unit circle than conservation explains. Try it with simulate.",
    );
  }
  const end = attempt(() => flow.end(state, 0, period)) ?? state.map(() => Infinity);
  if (distance(end, state, scales) > RETURNED) {
    warnings.push(
      "The orbit closes piece by piece, but is so unstable that rounding errors carry a single run off it within a period.",
    );
  }
  const residual = longest(end.map((x, i) => x - state[i]));
  return { state: stateOf(system, state), period, multipliers, verdict, residual, warnings };
}

/** The periodic orbit near a guess of its start and its period, with its Floquet multipliers. */
export function orbit<V extends string, P extends string>(
  general: System<V, P>,
  options: NoInfer<OrbitOptions<V, P>>,
): Orbit<V> {
  const system = checkSystem(general, options, "orbit", MOST_VARIABLES);
  const { period, hold = [], ...values } = checkAgainst<OrbitOptions>(rules, options, "{ period: 6.3 }");
  if (period === undefined) throw new InputError("period is missing: give a guess of it, or the period of the drive.");
  const held = checkNames(system, hold, "variable").map((name) => system.variables.indexOf(name));
  const start = startOf(system, values);
  checkStart(system, start);
  const driven = isDriven(system, start);
  if (driven) checkPeriod(system, start, period);
  try {
    const guess = { state: shownState(system, start), period, isDriven: driven, held };
    return close(system, start, new Flow(system, start, period), guess) as Orbit<V>;
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    return none(`the guess does not last a period, as ${error.message}`) as Orbit<V>;
  }
}

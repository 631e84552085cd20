// Linear stability of the equilibrium nearest the start. docs/stability.md explains the method and its limits.
import { checkAgainst, isObject, show } from "../check.js";
import { InputError } from "../errors.js";
import { brief, byName, stateOf } from "../run/result.js";
import { adviceAt, checkStart, type Start, startOf } from "../run/start.js";
import { unknownName } from "../suggest.js";
import type { System } from "../system.js";
import { checkPeriod, isDriven } from "./drive.js";
import { checkSystem, periodRule, startRules } from "./input.js";
import { nearestEquilibrium } from "./stability/equilibrium.js";
import { floquet } from "./stability/floquet.js";
import { isOnKink } from "./stability/kinks.js";
import { classify, modesAt } from "./stability/modes.js";
import { withoutNoise } from "./stability/newton.js";
import { ReducedField } from "./stability/reduced.js";
import type { Scan, ScanSample, Stability, StabilityAnalysis, StabilityOptions } from "./stability/result.js";
import { scanWindows, switchesIn } from "./stability/scan.js";
import { shownState } from "./stability/shown.js";
import { structureOf } from "./stability/structure.js";

export type { Scan, ScanSample, Stability, StabilityAnalysis, StabilityOptions };

const rules = { ...startRules, period: periodRule, vary: { expected: "like { spin: [1, 12] }", accepts: isObject } };
/** The matrices are dense, so the time grows with the cube of this. */
const MOST_VARIABLES = 1000;
/** A variable that differs from its start by this share has been moved, and not just rounded. */
const CHANGED = 1e-9;

function checkDrive(system: System, start: Start, period?: number): void {
  if (isDriven(system, start) === (period !== undefined)) return;
  throw new InputError(
    period === undefined
      ? `${system.name} depends on the time t, so stability needs the period of its drive. Give it as period, such as 2*pi.`
      : `${system.name} does not depend on the time t, so it has no drive with a period. Leave period out, or use orbit for a periodic motion.`,
  );
}

function rangeOf(system: System, vary: StabilityOptions["vary"] = {}): Omit<Scan, "samples"> | undefined {
  const entries = Object.entries(vary).filter(([, range]) => range !== undefined);
  if (entries.length === 0) return undefined;
  if (entries.length > 1) {
    throw new InputError(`stability varies one name at a time, but got ${entries.map(([name]) => name).join(", ")}.`);
  }
  const [[name, range]] = entries;
  const names = [...Object.keys(system.parameters), ...system.variables];
  if (!names.includes(name)) throw new InputError(unknownName("parameter or variable", name, names));
  if (
    !Array.isArray(range) ||
    range.length !== 2 ||
    !Number.isFinite(range[1] - range[0]) ||
    !range.every(Number.isFinite)
  ) {
    throw new InputError(`the range of ${name} must be two finite numbers, such as [1, 12], but it is ${show(range)}.`);
  }
  if (range[0] === range[1]) throw new InputError(`the range of ${name} is empty. Give two different ends.`);
  return { name, from: Math.min(...range), to: Math.max(...range) };
}

type Point = Omit<ScanSample, "value">;

/** Without arguments, what is known when there is no equilibrium. */
function pointOf(equilibrium: Point["equilibrium"] = null, modes = classify([], true), isKinked = false): Point {
  const { neutralModes, ...rest } = modes;
  const stable = equilibrium !== null && modes.growthRates.length === 0;
  const isOpen = modes.zeroModes + neutralModes > 0;
  const verdict = !equilibrium ? "none" : isKinked || (stable && isOpen) ? "undecided" : stable ? "stable" : "unstable";
  return { equilibrium, stable, verdict, isKinked, ...rest };
}

/** `where` goes into the message if the search ends at one of the model's singularities. */
function analyseAt(system: System, start: Start, period: number | undefined, where = ""): Point {
  if (period !== undefined) {
    checkPeriod(system, start, period, where);
    const found = floquet(system, start, period);
    return found ? pointOf(byName(system.variables, found.state), found.modes, found.isKinked) : pointOf();
  }
  const { keepsCasimirs, isHamiltonian } = structureOf(system, start);
  const field = new ReducedField(system, start.parameters, keepsCasimirs);
  const search = nearestEquilibrium(field, start.state);
  const advice = adviceAt(system, { ...start, state: search.state });
  // Off the leaf, the search may break what the motion keeps, such as the length of an axis. That finds nothing.
  if (advice.length > 0 && !keepsCasimirs && adviceAt(system, start).length === 0) return pointOf();
  if (advice.length > 0) {
    const cause = adviceAt(system, start).length > 0 ? "" : ": the search for an equilibrium ends at a singularity";
    throw new InputError(`${system.name} cannot be analysed${where}${cause}. ${advice.join(" ")}`);
  }
  if (search.outcome !== "settled") return pointOf();
  const state = shownState(system, { ...start, state: withoutNoise(field, search) });
  return pointOf(
    byName(system.variables, state),
    modesAt(field, search, isHamiltonian),
    isOnKink(system, field, search),
  );
}

/** A steady rotation about a cyclic coordinate is no equilibrium, and the search ends by stopping it. */
function warningsAbout(system: System, start: Start, equilibrium: Stability["equilibrium"]): string[] {
  // Only canonical coordinates need poles, in which an equilibrium may hide.
  if (!system.canonical) return [];
  const { jacobian, conditions } = system.equations;
  const advice = conditions.singularities.map(({ when, advice }) => `Where ${when}: ${advice}`);
  if (!equilibrium) return advice;
  const parameters = byName(Object.keys(system.parameters), start.parameters);
  const [before, after] = [start, startOf(system, { parameters, initial: equilibrium })].map(({ state }) => state);
  const lost = system.variables.filter(
    (_, i) => !jacobian.rows.includes(i) && Math.abs(after[i] - before[i]) > CHANGED * Math.abs(before[i]),
  );
  if (lost.length === 0) return [];
  const cause = `${system.equations.legendre ? "The momentum of " : ""}${lost.join(", ")} cannot change in a run, but the equilibrium that was found has other values.`;
  if (advice.length === 0) return [cause];
  throw new InputError(`${system.name} cannot be analysed from this start: ${cause} ${advice.join(" ")}`);
}

const undecided = (where: string): string =>
  `${where} stability is undecided: no mode grows exponentially, but one that has no restoring force or no damping may drift away. Try it with simulate.`;
const kinked = (where: string): string =>
  `${where} stability is undecided: the equilibrium lies on a kink, a jump of the force or a wall, and its modes hold on one side at most. Try it with simulate, or smooth the formula.`;

/** `stability`, with the samples of its scan and what else the command and the pages show. */
export function analyseStability(general: System, options: StabilityOptions = {}): StabilityAnalysis {
  const system = checkSystem(general, options, "stability", MOST_VARIABLES);
  const { period } = checkAgainst<StabilityOptions>(rules, options, "{ vary: { spin: [1, 12] } }");
  const range = rangeOf(system, options.vary);
  const start = startOf(system, options);
  checkStart(system, start);
  checkDrive(system, start, period);
  const { zeroModes, isKinked, ...point } = analyseAt(system, start, period);
  const warnings = period === undefined ? warningsAbout(system, start, point.equilibrium) : [];
  if (point.verdict === "undecided") warnings.push((isKinked ? kinked : undecided)("At the given values"));
  const found = { ...point, equilibrium: point.equilibrium && stateOf(system, Object.values(point.equilibrium)) };
  if (!range) return { result: { ...found, windows: [], warnings }, zeroModes, scan: null };

  const { name, from, to } = range;
  const kind = system.variables.includes(name) ? "initial" : "parameters";
  const leftOut = new Set<string>();
  const sampleAt = (value: number): ScanSample => {
    const varied = startOf(system, { ...options, [kind]: { ...options[kind], [name]: value } });
    const [advice] = adviceAt(system, varied);
    if (advice) leftOut.add(`Part of the range of ${name} is left out. ${advice}`);
    const resonance = period && Math.PI / period;
    return {
      value,
      resonance,
      ...(advice ? pointOf() : analyseAt(system, varied, period, ` at ${name} = ${brief(value)}`)),
    };
  };
  const initial = byName(system.variables, shownState(system, start));
  const given = { ...initial, ...byName(Object.keys(system.parameters), start.parameters) };
  const { windows, samples, complete } = scanWindows(sampleAt, from, to, given[name]);
  warnings.push(...leftOut);
  if (!complete)
    warnings.push(`Too many modes meet along ${name} to look between them all. Vary it over shorter ranges.`);
  // A scan closes in on a value at which the equilibrium merely passes over a kink.
  const kinks = samples.filter(({ isKinked }) => isKinked).map(({ value }) => value);
  if (kinks.some((value) => value - kinks[0] > CHANGED * (to - from)))
    warnings.push(kinked(`For ${name} from ${brief(kinks[0])} to ${brief(kinks.at(-1)!)}`));
  for (const [low, high] of windows) {
    const inside = samples.filter(({ value, isKinked }) => value >= low && value <= high && !isKinked);
    if (inside.length > 0 && inside.every(({ verdict }) => verdict !== "stable"))
      warnings.push(undecided(`For ${name} from ${brief(low)} to ${brief(high)}`));
  }
  for (const value of switchesIn(samples, initial)) {
    warnings.push(
      `At ${name} = ${brief(value)} another equilibrium becomes the nearest. If the stable one goes on, start closer to it.`,
    );
  }
  return { result: { ...found, windows, warnings }, zeroModes, scan: { ...range, samples } };
}

/** The equilibrium nearest the start and its modes, and with `vary` the windows in which it is stable. */
export function stability<V extends string, P extends string>(
  system: System<V, P>,
  options: NoInfer<StabilityOptions<V, P>> = {},
): Stability<V> {
  return analyseStability(system, options as StabilityOptions).result as Stability<V>;
}

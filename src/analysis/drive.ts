// Whether the time acts on a model, and with which period. Its formulas are compared at a few states and times.
import { InputError } from "../errors.js";
import { brief } from "../run/result.js";
import type { Start } from "../run/start.js";
import type { Factory, System } from "../system.js";
import { longest, type Rows } from "./linear/matrices.js";
import { statesNear } from "./stability/structure.js";

/** Shares of a period without a pattern, and close enough together to meet a short pulse. */
export const PHASES = Array.from({ length: 128 }, (_, k) => (((k + 1) * (Math.sqrt(5) - 1)) / 2) % 1);
export const FEW_PHASES = 16;
/** A drive that is switched on or off later shows in a far turn. */
const LATE_TURN = 1009;
/** After a period, a formula must repeat within this share of its range. So π needs about ten digits. */
const REPEATS = 1e-9;
/** Or within this share of its size, which rounding accounts for. */
const ROUNDING = 256 * Number.EPSILON;
/** A period that misses by less than this share has probably been rounded. */
const ROUNDED = 0.01;

/** Whether an event that acts has `t` in it, which `autonomous` does not say. */
export function hasTimedEvents(system: System, start: Start): boolean {
  const { events } = formulasOf(system, start);
  return statesNear(system, start.state).some((state) => {
    const [first, ...later] = [0, ...PHASES.slice(0, 4), 1e9 * PHASES[0]].map((t) => events(at(system, state, t)));
    return later.some((values) => values.some((value, i) => !Object.is(value, first[i])));
  });
}

export const isDriven = (system: System, start: Start): boolean => !system.autonomous || hasTimedEvents(system, start);

export const at = ({ variables }: System, state: Float64Array, t: number): Float64Array =>
  state.with(variables.length, t);

type Formulas = (state: Float64Array) => number[];

/** The rates of the variables, and all the formulas of the events that act. */
function formulasOf(
  { variables, equations }: System,
  { parameters, state: start }: Start,
): Record<"field" | "events", Formulas> {
  const { events, singularities } = equations.conditions;
  const bound = (factory: Factory, length: number): Formulas => {
    const kernel = factory(parameters);
    return (state) => {
      const out = new Float64Array(length);
      kernel(state, out);
      return [...out];
    };
  };
  const [field, indicators] = [
    bound(equations.field, start.length),
    bound(equations.conditions.indicators, events.length + singularities.length),
  ];
  const acting = events.flatMap(({ set, condition, bothWays }, i): Formulas[] => {
    if (!set) return [];
    // An equation such as sin(pi*t) = 0 repeats in half the period of its indicator.
    const indicator: Formulas = (state) => [bothWays ? Math.abs(indicators(state)[i]) : indicators(state)[i]];
    return [indicator, bound(set, start.length), ...(condition ? [bound(condition, 1)] : [])];
  });
  return {
    field: (state) => field(state).slice(0, variables.length),
    events: (state) => acting.flatMap((formulas) => formulas(state)),
  };
}

/** The most that any formula changes by, as a share of its range. A row has all the formulas at one phase. */
function changePerTurn(now: Rows, later: Rows, turns: number): number {
  const shares = now[0].map((_, i) => {
    const values = [...now, ...later].map((row) => row[i]);
    const change = longest(now.map((row, k) => later[k][i] - row[i])) / turns;
    return change > ROUNDING * longest(values) ? change / (Math.max(...values) - Math.min(...values)) : 0;
  });
  return longest(shares);
}

/**
 * Refuses a period that the drive does not have. `where` names a sample of a scan, whose many make up for fewer phases.
 */
export function checkPeriod(system: System, start: Start, period: number, where = ""): void {
  const phases = where ? PHASES.slice(0, FEW_PHASES) : PHASES;
  const { field, events } = formulasOf(system, start);
  let worst = 0;
  for (const state of statesNear(system, start.state)) {
    const valuesIn = (turn: number): number[][] =>
      phases
        .map((phase) => at(system, state, (turn + phase) * period))
        .map((point) => [...field(point), ...events(point)]);
    const now = valuesIn(0);
    for (const turn of where ? [1] : [1, LATE_TURN]) worst = Math.max(worst, changePerTurn(now, valuesIn(turn), turn));
  }
  if (worst <= REPEATS) return;
  const fix =
    worst < ROUNDED
      ? "Give it to all its digits, or as a formula such as 2*pi, and leave out any slow change of the drive."
      : "Give the time after which every formula with t repeats.";
  const inScan =
    where && " To vary the drive's frequency, measure time in radians of the drive, so that its period stays.";
  throw new InputError(
    `the drive of ${system.name} does not have the period ${brief(period, 12)}${where}: with each such time it changes by ${brief(worst, 2)} of its range. ${fix}${inScan}`,
  );
}

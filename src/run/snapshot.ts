// All that a run needs to go on with the same bits, by name, so that it depends on no engine's memory.
// Saved integrators and checkpoints store it: a change of its meaning needs a new version of both.
import { InputError } from "../errors.js";
import type { Path } from "../methods/path.js";
import type { System } from "../system.js";
import { checksumOf } from "../text/sealed.js";
import type { Balance } from "./energy.js";
import type { Indicators } from "./indicators.js";
import type { Integrator } from "./integrator.js";
import type { Branches } from "./jumps.js";
import { type Log, newLog } from "./log.js";
import type { Loop } from "./loop.js";

/**
 * For each number and array of a record, whether it lasts from one step to the next. The others are worked out again.
 */
type Lasting<R> = { readonly [K in keyof R as R[K] extends number | Float64Array ? K : never]: boolean };

const lasting = {
  path: {
    ...{ from: true, direction: true, state: true, carry: true, elapsed: true, steps: true },
    ...{ origin: true, stepsAtOrigin: true, trial: true, nextTrial: true, floors: true, noise: true, kinked: true },
    ...{ size: false, time: false, h: false, end: false, verdict: false, unit: false },
    ...{ increment: false, next: false, nextCarry: false },
  } satisfies Lasting<Path>,
  indicators: {
    values: true,
    changes: true,
    sides: true,
    caution: true,
    count: false,
    next: false,
    screened: false,
    suspect: false,
    eventful: false,
  } satisfies Lasting<Indicators>,
  balance: {
    ...{ initial: true, impulses: true, drift: true, error: true, size: true, lowest: true, highest: true },
    ...{ values: false, work: false, stride: false, due: false },
  } satisfies Lasting<Balance>,
  branches: { resumes: true, watched: false, value: false } satisfies Lasting<Branches>,
  loop: {
    ...{ review: true, kinks: true },
    ...{ adaptive: false, follows: false, inside: false, target: false, halted: false },
  } satisfies Lasting<Loop>,
};

type Numbers = Record<string, number | ArrayLike<number>>;
type Records = Record<keyof typeof lasting, Numbers>;

/** The records are as at the start of the step in which the present lies, and the log is as at the present. */
export interface Snapshot extends Readonly<Records> {
  readonly log: Log;
  readonly isInsideStep: boolean;
}

function recordsOf({ stepping: { loop } }: Integrator): Records {
  return {
    path: loop.path,
    indicators: loop.indicators,
    balance: loop.balance,
    branches: loop.branches,
    loop,
  } as unknown as Records;
}

/** It shares its arrays and its log with the run, so copy it before the run goes on. */
export function snapshotOf(run: Integrator): Snapshot {
  const entries = Object.entries(recordsOf(run)).map(([name, record]) => {
    const keys = Object.entries(lasting[name as keyof Records]).filter(([, lasts]) => lasts);
    return [name, Object.fromEntries(keys.map(([key]) => [key, record[key]]))];
  });
  const records = Object.fromEntries(entries) as Records;
  if (!run.isBetweenSteps) records.indicators.sides = run.sides;
  return { ...records, log: run.log, isInsideStep: run.present !== run.path.state };
}

/** Puts a snapshot into an integrator of the same model and options. */
export function loadSnapshot(run: Integrator, snapshot: Snapshot): void {
  for (const [name, record] of Object.entries(recordsOf(run))) {
    for (const [key, value] of Object.entries(snapshot[name as keyof Records])) {
      if (typeof value === "number") record[key] = value;
      else if (value.length === (record[key] as Float64Array).length) (record[key] as Float64Array).set(value);
      else
        throw new InputError(
          `this run was saved from ${run.system.name} as another release compiled it. Use that code.`,
        );
    }
  }
  run.adopt({ ...newLog(0, 0), ...snapshot.log });
  if (snapshot.isInsideStep) run.reenter();
}

/** Tells systems apart whose snapshots do not fit each other. The name does not count, but the order of events does. */
export function fingerprintOf({ model, equations }: System): number {
  const events = equations.conditions.events.map(({ name }) => name);
  return checksumOf(JSON.parse(JSON.stringify([{ ...model, name: undefined }, events])));
}

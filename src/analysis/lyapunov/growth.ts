// The growth of tangent vectors that are made orthonormal again before they have spread far (Benettin, Galgani,
// Giorgilli and Strelcyn 1980). Each vector has its own integrator, and all follow the state of the first.
import { Integrator } from "../../run/integrator.js";
import { reportOf } from "../../run/report.js";
import { brief, type Run } from "../../run/result.js";
import { startOf } from "../../run/start.js";
import type { System } from "../../system.js";
import { apart, checkFailure, joined, tangentSystem } from "../tangent.js";
import { firstFrame, metricAt, orthonormalise } from "./frame.js";

/** The logarithms of the vectors' growth, over a time since the end of the discarded part. */
export interface Tally {
  readonly elapsed: number;
  readonly logs: readonly number[];
}

/** Enough for a smooth picture of the convergence. */
const TALLIES = 400;
/** The range of the logarithms of growth in an interval: that which is aimed at, and that at which rounding takes over. */
const SPREAD = { aim: 8, most: 30 };
/** The first interval as a share of the run. */
const FIRST_INTERVAL = 2 ** -30;
/** By how much an interval may exceed the last: at first, and once one has spread too far, as a burst may come again. */
const LENGTHENING = { first: 2, later: 1.05 };
/** Adaptive runs differ in their last digits, so at a round time one may have had a kick that another has not. */
const UNROUND = 1 + 2 ** -34;

class Frame {
  readonly runs: Integrator[];
  private readonly metric: number[];

  constructor(
    private readonly system: System,
    private readonly options: Run["options"],
    count: number,
  ) {
    const start = startOf(system, options);
    this.metric = metricAt(system, start);
    const tangents = tangentSystem(system);
    this.runs = firstFrame(count, this.metric).map((vector) =>
      Integrator.at(tangents, options, { ...start, state: joined(tangents, start.state, vector, options.from) }),
    );
    for (const run of this.runs) run.horizon = options.until;
  }

  /** Goes on to a time, or to a stop, and returns the logarithm of each vector's growth on the way. */
  advanceTo(t: number): number[] {
    const { runs } = this;
    const points = runs.map((run) => {
      run.advanceTo(t);
      checkFailure(this.system, run, this.options);
      return apart(run.system, run.present);
    });
    const vectors = points.map(({ tangent }) => tangent);
    const logs = orthonormalise(vectors, this.metric);
    for (const [k, run] of runs.entries()) {
      if (run.log.status !== "running") continue;
      run.leave();
      run.enter(joined(run.system, points[0].state, vectors[k], t), false);
      run.log.events.length = 0;
    }
    return logs;
  }
}

/** `report` hears how far it is, from 0 to 1. */
export function measureGrowth(
  system: System,
  options: Run["options"],
  count: number,
  discard: number,
  report: (fraction: number) => void,
): { tallies: Tally[]; steps: number; warnings: string[] } {
  const { from, until, step } = options;
  const span = Math.abs(until - from);
  // An interval ends with a fixed step, so that the steps are those of a plain run.
  const onStep = (time: number): number => Math.min(span, step ? Math.round(time / step) * step : time * UNROUND);
  const [frame, begin] = [new Frame(system, options, count), onStep(discard)];
  const [first] = frame.runs;
  const tallies: Tally[] = [{ elapsed: 0, logs: frame.runs.map(() => 0) }];
  const warnings = new Set<string>();
  let [sums, done, interval] = [tallies[0].logs, 0, FIRST_INTERVAL * span];
  let lengthening = LENGTHENING.first;
  while (done < span && first.log.status === "running") {
    const due = done < begin ? begin : onStep(begin + (tallies.length * (span - begin)) / TALLIES);
    const end = onStep(Math.max(done + (step ?? FIRST_INTERVAL * span), Math.min(done + interval, due)));
    const logs = frame.advanceTo(end === span ? until : from + Math.sign(until - from) * end);
    const spread = Math.max(0, ...logs) - Math.min(0, ...logs.filter(Number.isFinite));
    if (spread > SPREAD.aim) lengthening = LENGTHENING.later;
    interval = Math.min(lengthening * Math.max(interval, end - done), ((end - done) * SPREAD.aim) / spread, span);
    if (!(logs[0] - Math.min(...logs) < SPREAD.most)) {
      warnings.add(
        "Some direction shrank to nothing beside the others, as at an impact that takes all speed. The last exponents are too low to be measured.",
      );
    }
    if (done >= begin) sums = sums.map((sum, k) => sum + logs[k]);
    const hasStopped = first.log.status !== "running";
    done = hasStopped ? Math.abs(first.log.t - from) : end;
    if (done > begin && (done >= due || hasStopped)) tallies.push({ elapsed: done - begin, logs: sums });
    if (hasStopped) {
      warnings.add(
        `The event ${first.log.cause} stops the run at t = ${brief(first.log.t)}, so the exponents cover only the time up to then.`,
      );
    }
    report(done / span);
  }
  const result = { tallies, steps: first.steps, warnings: [...reportOf(first).warnings, ...warnings] };
  for (const { engine } of frame.runs) engine.release();
  return result;
}

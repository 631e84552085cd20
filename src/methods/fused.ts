// A method that is one of the compiler's step kernels plus coefficients, which scale with the step.
import { type Engine, ScriptEngine } from "../engine/engine.js";
import { type Index, type Parallel, some } from "../primitives.js";
import type { Factory, StepKernel, System } from "../system.js";
import type { Method } from "./method.js";
import type { MethodOptions } from "./options.js";
import type { Path } from "./path.js";

interface Table {
  readonly kernel: StepKernel;
  readonly coefficients: Float64Array;
  readonly times: Float64Array;
  readonly length: Index;
  /** 1 if the kernel is TypeScript. */
  readonly scripted: Index;
  scaledFor: number;
}

interface Fused {
  readonly path: Path;
  readonly table: Table;
}

function takeStep(table: Table, state: Float64Array, h: number, increment: Float64Array): void {
  const { coefficients, times, length } = table;
  if (some(h !== table.scaledFor)) {
    for (let i: Parallel = 0; i < length; i++) times[i] = coefficients[i] * h;
    table.scaledFor = h;
  }
  // Once the V8 of Node 20 has compiled a kernel's loop by itself (OSR), it no longer sees the kernel return, and may
  // never compile the rest: six times slower, for good. A call that skips the loop keeps it counting.
  if (table.scripted > 0) table.kernel(state, times, increment, 0);
  table.kernel(state, times, increment, length);
}

/** @program */
export function stepFused(fused: Fused): void {
  const { path } = fused;
  takeStep(fused.table, path.state, path.h, path.increment);
}

type Choice = (
  system: System,
  options: MethodOptions,
) => readonly [Factory<StepKernel>, coefficients: readonly number[]];

function newTable(engine: Engine, [factory, given]: ReturnType<Choice>): Table {
  const { length } = given;
  const [coefficients, times] = [engine.scratch(length), engine.array(length)];
  coefficients.set(given);
  const scripted = Number(engine instanceof ScriptEngine);
  return engine.record<Table>({
    kernel: engine.kernel(factory),
    coefficients,
    times,
    length,
    scripted,
    scaledFor: NaN,
  });
}

/** Both forms of a method's step, from its choice of a kernel and coefficients. */
export function fused(choose: Choice): Required<Pick<Method, "step" | "stepper">> {
  return {
    step(system, parameters, options) {
      const table = newTable(new ScriptEngine(parameters), choose(system, options));
      return (state, h, increment) => takeStep(table, state, h, increment);
    },
    stepper(engine, path, system, options) {
      const table = newTable(engine, choose(system, options));
      return { step: engine.program({ stepFused }, engine.record<Fused>({ path, table })) };
    },
  };
}

// A system whose kernels are derived and printed when a run first asks for them.
import { elementary } from "../../build/elementary.js";
import * as math from "../../src/functions/index.js";
import { LANES } from "../../src/primitives.js";
import type { Equations, Factory, System } from "../../src/system.js";
import { reserveHeap } from "../algebra/heap.js";
import { outlineOf } from "../derive/equations.js";
import type { Code } from "../ir/code.js";
import { mapPrograms } from "../ir/program.js";
import type { Problem } from "../language/problem.js";
import { codeOf, equationsOf } from "./kernels.js";
import { printFactory } from "./typescript.js";
import { printKernel } from "./wasm/print.js";

/** The kernels of a run take about so many bytes for each distinct subexpression of the model. */
const BYTES_A_PART = 5000;

type Printed = (functions: object, parameters: Float64Array) => unknown;

/** Code takes much memory and is seldom printed twice, so it is not kept. */
export function factoryOf(code: () => Code): Factory<unknown> {
  let printed: Printed | undefined;
  const factory = (parameters: Float64Array): unknown => {
    printed ??= new Function(
      "math",
      "parameters",
      `"use strict";\n${printFactory(code(), { typed: false })}`,
    ) as Printed;
    return printed(math, parameters);
  };
  return Object.assign(factory, {
    binary: () => printKernel(code(), 1, elementary),
    lanesBinary: () => printKernel(code(), LANES, elementary),
  });
}

function withKernels(problem: Problem, data: unknown): unknown {
  return mapPrograms(data, (program) => factoryOf(() => codeOf(problem, program)));
}

export function systemInMemory(problem: Problem): System {
  reserveHeap(problem.graph.size, BYTES_A_PART);
  const equations = {} as Equations;
  for (const [key, derive] of Object.entries(equationsOf(problem))) {
    let value: unknown;
    const get = (): unknown => (value === undefined ? (value = withKernels(problem, derive())) : value);
    Object.defineProperty(equations, key, { get, enumerable: true });
  }
  return { ...outlineOf(problem), equations };
}

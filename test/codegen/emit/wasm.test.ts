import fc from "fast-check";
import { expect, test } from "vitest";
import { functions } from "../../../codegen/algebra/functions.js";
import { Graph } from "../../../codegen/algebra/graph.js";
import { factoryOf } from "../../../codegen/emit/memory.js";
import { lower } from "../../../codegen/ir/lower.js";
import { assign, Program, store } from "../../../codegen/ir/program.js";
import { readPrograms } from "../../../codegen/ir/read.js";
import { onWasm } from "../../../src/engine/choose.js";
import { Lanes } from "../../../src/engine/lanes.js";
import * as math from "../../../src/functions/index.js";
import { LANES } from "../../../src/primitives.js";
import { range } from "../../systems.js";

const signature = { arrays: ["given", "out"], index: "length", rows: { entry: { array: "given", counter: "row" } } };

/** Runs a kernel on the inputs of each lane: in TypeScript, in WebAssembly alone, and in lanes. Each gives `out[0]`. */
function printed(write, length = 4) {
  const graph = new Graph();
  const code = lower(graph, new Program("", signature, write(graph)));
  const factory = factoryOf(() => code);
  const build = (engine) => [engine, engine.kernel(factory), engine.array(length), engine.array(1)];
  const [engine, kernel, given, out] = onWasm(Float64Array.of(0), build, true);
  const lanes = new Lanes(engine);
  return (runs) => {
    const [script, alone] = [[], []];
    runs.forEach(({ input, parameter = 0 }, lane) => {
      const parameters = Float64Array.of(parameter);
      given.set(input);
      factory(parameters)(given, out, length);
      script.push(out[0]);
      engine.setParameters(parameters);
      kernel(given, out, length);
      alone.push(out[0]);
      out[0] = 12345;
      lanes.enter(lane);
    });
    lanes.program(kernel)(LANES * given.byteOffset, LANES * out.byteOffset, length);
    expect(alone).toEqual(script);
    expect(runs.map((_, lane) => (lanes.leave(lane), out[0]))).toEqual(script);
    return script;
  };
}

const inLanes = (run) => fc.array(run, { minLength: LANES, maxLength: LANES });
const edges = [0, 5e-324, 2 ** -1022, 1e-9, 1, 1e6, 1e22, Number.MAX_VALUE, Infinity, NaN].flatMap((x) => [x, -x]);
const anyNumber = fc.oneof(
  fc.double(),
  fc.constantFrom(...edges),
  fc.integer().map((n) => n / 1e8),
);

test.each(["sin", "cos", "exp", "log", "sign", "abs", "floor", "tan", "atan", "atan2", "tanh", "erf", "mod"])(
  "%s has the same bits in TypeScript, in WebAssembly and in any lane",
  (name) => {
    const args = (graph) => range(functions[name].length).map((i) => graph.name("given", i));
    const kernel = printed((graph) => [store(graph, [graph.call(name, ...args(graph))], "out")]);
    const same = (inputs) =>
      void expect(kernel(inputs.map((input) => ({ input })))).toEqual(
        inputs.map((x) => (math[name] ?? Math[name])(...x)),
      );
    fc.assert(fc.property(inLanes(fc.tuple(anyNumber, anyNumber)), same), { numRuns: 300 });
  },
);

test("each lane has its own parameters", () => {
  const kernel = printed((graph) => {
    const root = graph.power(graph.call("atan", graph.name("parameter", 0)), 1 / 2);
    return [store(graph, [graph.multiply(root, graph.name("given", 0))], "out")];
  });
  const runs = range(LANES).map((i) => ({ parameter: i, input: [3 + i] }));
  expect(kernel(runs)).toEqual(range(LANES).map((i) => Math.sqrt(Math.atan(i)) * (3 + i)));
});

test("branches and loops, nested in each other, act on each lane as if it were alone", () => {
  const kernel = printed((graph) => {
    const [x, sum, column] = ["x", "sum", "column"].map((name) => graph.name(name, 0));
    const add = (value) => assign([[sum, graph.add([sum, value])]]);
    const above = (register, bound, ...body) => ({ kind: "if", register, bound, body });
    const read = assign([[column, graph.name("entry", 0)]]);
    const rows = (from, ...body) => ({
      kind: "loop",
      counter: "row",
      from,
      to: "length",
      step: 1,
      body: [read, ...body],
    });
    return [
      assign([
        [x, graph.name("given", 0)],
        [sum, graph.zero],
      ]),
      rows(2, above(column, 0, add(column), above(x, 1, add(graph.number(100))))),
      rows(4, add(graph.number(1e6))),
      above(x, 2, rows(1, add(graph.scale(1000, column)))),
      store(graph, [sum], "out"),
    ];
  });
  const expected = ([x, ...table]) =>
    table.slice(1).reduce((sum, c) => sum + (c > 0 ? c + (x > 1 ? 100 : 0) : 0), 0) +
    (x > 2 ? 1000 * (table[0] + table[1] + table[2]) : 0);
  const inputs = inLanes(fc.array(fc.integer({ min: -2, max: 4 }), { minLength: 4, maxLength: 4 }));
  fc.assert(
    fc.property(inputs, (all) => void expect(kernel(all.map((input) => ({ input })))).toEqual(all.map(expected))),
  );
});

test.each(["if (x > 0) x = 1; else x = 2;", "x = new Date();", "throw x;", "x = y;"])(
  "a program with %s stops the build, with its place",
  (statement) => {
    const source = `/** @program */\nexport function f(x: number): void {\n${statement}\n}`;
    expect(() => readPrograms(new Map([["src/f.ts", source]]))).toThrow(/^src\/f.ts:3: /);
  },
);

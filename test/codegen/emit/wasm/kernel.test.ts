import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { functions } from "../../../../codegen/algebra/functions.js";
import { Graph } from "../../../../codegen/algebra/graph.js";
import { assign, Program, store } from "../../../../codegen/derive/program.js";
import { printKernel } from "../../../../codegen/emit/wasm/kernel.js";
import { Module } from "../../../../codegen/emit/wasm/module.js";
import { lowerProgram } from "../../../../codegen/lower/program.js";
import { range } from "../../../systems.js";

/** A function from the arrays of each lane to its `out[0]`. */
async function vectorised(write, tableLength = 0) {
  const [graph, module] = [new Graph(), new Module()];
  const arrays = Object.fromEntries(["parameter", "in", "table", "out"].map((name) => [name, module.reserve(8)]));
  const code = lowerProgram(graph, new Program("", ["in", "table", "out"], write(graph)));
  const kernel = printKernel(module, code, { arrays, tableLength });
  const { cells, origin, run } = await module.instantiate(8);
  return (lanes) => {
    lanes.forEach((given, lane) => {
      for (const name in given) given[name].forEach((x, i) => (cells[origin(lane) + 2 * (arrays[name] + i)] = x));
    });
    for (const routine of [kernel.prepare, kernel.run]) run(routine, 0, lanes.length);
    return lanes.map((_, lane) => cells[origin(lane) + 2 * arrays.out]);
  };
}

async function vectorFunction(name) {
  const args = (graph) => range(functions[name].length).map((i) => graph.name("in", i));
  const kernel = await vectorised((graph) => [store(graph, [graph.call(name, ...args(graph))], "out")]);
  return (...lanes) => kernel(lanes.map((x) => ({ in: [x].flat() })));
}

const bitsOf = (x) => new BigInt64Array(Float64Array.of(x).buffer)[0];
const ulpsApart = (a, b) => (Object.is(a, b) ? 0 : Math.abs(Number(bitsOf(a) - bitsOf(b))));
const spread = (from, to) => range(20_000).map((i) => from + (to - from) * ((i * Math.SQRT2) % 1));
const edges = [0, 5e-324, 2 ** -1022, 1e-300, 1e-9, 1, 1e6, 1e22, Number.MAX_VALUE, Infinity].flatMap((x) => [x, -x]);

describe.each([
  ["sin", [...spread(-7, 7), ...spread(-2e6, 2e6), ...range(2000).map((k) => (k * Math.PI) / 2)]],
  ["cos", [...spread(-7, 7), ...spread(-2e6, 2e6), ...range(2000).map((k) => (k * Math.PI) / 2)]],
  ["exp", [...spread(-2, 2), ...spread(-760, 720), 709.782712893384, 709.7827128933841, -745.13, -745.14]],
  ["log", [...spread(0.5, 2.5), ...spread(1 - 1e-9, 1 + 1e-9), ...spread(-745, 709).map(Math.exp)]],
])("%s", (name, points) => {
  test("is within two units in the last place of Math's, and mostly equal", async () => {
    const f = await vectorFunction(name);
    const errors = points.map((x) => ulpsApart(f(x)[0], Math[name](x)));
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(2);
    expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(0.3);
  });

  test("is right for zeros, subnormals, huge numbers, infinities and NaN", async () => {
    const f = await vectorFunction(name);
    for (const x of [...edges, NaN].filter((x) => Math.abs(x) !== 1)) expect([x, f(x)[0]]).toEqual([x, Math[name](x)]);
  });

  test("is near Math's for any number, whatever is in the other lane", async () => {
    const f = await vectorFunction(name);
    const independent = (x, other) => {
      expect(f(other, x)[1]).toBe(f(x, 1)[0]);
      expect(ulpsApart(f(x, other)[0], Math[name](x))).toBeLessThanOrEqual(2);
    };
    fc.assert(fc.property(fc.double(), fc.double(), independent), { numRuns: 2000 });
  });
});

test.each(Object.keys(functions).filter((name) => !["sin", "cos", "exp", "log", "pow", "select"].includes(name)))(
  "%s is the scalar code's",
  async (name) => {
    const f = await vectorFunction(name);
    for (const x of [...edges, NaN, 0.3, -2.5]) {
      expect(f([x, 2], [0.7, x])).toEqual([functions[name](x, 2), functions[name](0.7, x)]);
    }
  },
);

test("each lane has its own parameters", async () => {
  const kernel = await vectorised((graph) => {
    const root = graph.power(graph.call("atan", graph.name("parameter", 1)), 1 / 2);
    return [store(graph, [graph.multiply(root, graph.name("in", 0))], "out")];
  });
  const lanes = range(5).map((i) => ({ parameter: [0, i], in: [3 + i] }));
  expect(kernel(lanes)).toEqual(range(5).map((i) => Math.sqrt(Math.atan(i)) * (3 + i)));
});

test("branches and loops, nested in each other, act on each lane as if it were alone", async () => {
  const kernel = await vectorised((graph) => {
    const [x, sum, column] = ["x", "sum", "column"].map((name) => graph.name(name, 0));
    const add = (value) => assign([[sum, graph.add([sum, value])]]);
    const above = (register, bound, ...body) => ({ kind: "if", test: [register, ">", bound], body });
    const rows = (start, ...body) => ({ kind: "rows", start, columns: [column], body });
    return [
      assign([
        [x, graph.name("in", 0)],
        [sum, graph.zero],
      ]),
      rows(1, above(column, 0, add(column), above(x, 1, add(graph.number(100))))),
      rows(3, add(graph.number(1e6))),
      above(x, 2, rows(0, add(graph.scale(1000, column)))),
      store(graph, [sum], "out"),
    ];
  }, 3);
  const expected = ({ in: [x], table }) =>
    table.slice(1).reduce((sum, c) => sum + (c > 0 ? c + (x > 1 ? 100 : 0) : 0), 0) +
    (x > 2 ? 1000 * (table[0] + table[1] + table[2]) : 0);
  const numbers = (length) => fc.array(fc.integer({ min: -2, max: 4 }), { minLength: length, maxLength: length });
  const lanes = fc.array(fc.record({ in: numbers(1), table: numbers(3) }), { minLength: 1, maxLength: 8 });
  fc.assert(fc.property(lanes, (given) => void expect(kernel(given)).toEqual(given.map(expected))));
});

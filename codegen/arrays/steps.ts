// The two fused step programs of derive/steps.ts, with loops. The point that they have reached is kept in an array.
import { along } from "../algebra/along.js";
import { type Contribution, gradientOf } from "../algebra/contributions.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { linear, rewriter } from "../algebra/indexed.js";
import { cross, type Rotation } from "../derive/flows.js";
import type { Problem } from "../language/problem.js";
import type { LoopedFlow } from "./flows.js";
import { Kernel } from "./kernels.js";
import { argument, LoopProgram, type Step, type Task } from "./loops.js";
import { cell } from "./storage.js";
import { withTangentContributions, withTangentSite } from "./tangent.js";

/** A step's table has rows of two, from the cell `first` on. */
function frame(
  problem: Problem,
  size: Expr,
  first: number,
): {
  kernel: Kernel;
  /** Sets each cell of some arrays. */
  all: (values: (at: (array: string) => Expr) => Record<string, Expr>) => Step[];
  row: Expr[];
  program: (about: string, before: Step[], inRow: Step[]) => LoopProgram;
} {
  const { graph } = problem;
  const [length, index] = [argument(graph, "length"), argument(graph, "row")];
  const rows = graph.call("floor", linear(graph, [1 / 2, length], [-first / 2, graph.one]));
  const range = { index, from: graph.zero, to: graph.subtract(rows, graph.one) };
  const kernel = new Kernel(problem, "point");
  const cells = kernel.over(size);
  const at = (array: string): Expr => cell(graph, array, cells.index);
  return {
    kernel,
    all: (values) =>
      kernel.steps(Object.entries(values(at)).map(([array, value]) => ({ ranges: [cells], target: at(array), value }))),
    row: [0, 1].map((column) => cell(graph, "table", linear(graph, [2, index], [first + column, graph.one]))),
    program: (about, before, body) =>
      new LoopProgram(about, ["state", "table", "increment", length], [...before, { kind: "loop", range, body }], {
        point: size,
        slope: size,
      }),
  };
}

export function loopedTableau(
  problem: Problem,
  state: readonly Name[],
  size: Expr,
  field: readonly Contribution[],
): LoopProgram {
  const { graph } = problem;
  const { kernel, all, row, program } = frame(problem, size, 0);
  const ahead = (from: Expr, by: Expr, slope: Expr): Expr => graph.add([from, graph.multiply(by, slope)]);
  return program(
    "One step of an explicit Runge–Kutta method.",
    all(() => ({ increment: graph.zero, slope: graph.zero })),
    [
      ...all((at) => ({ point: ahead(at("state"), row[0], at("slope")) })),
      ...kernel.filled(kernel.gathered(state, field, kernel.into("slope"))),
      ...all((at) => ({ increment: ahead(at("increment"), row[1], at("slope")) })),
    ],
  );
}

/** The change of a vector in a turn, by a unit quaternion. Dividing by its norm keeps lengths whatever the rounding. */
function turned(graph: Graph, { vector, axis }: Rotation, time: Expr): Expr[] {
  const w = axis.map((part) => graph.multiply(part, time));
  const square = graph.add(w.map((part) => graph.power(part, 2)));
  const angle = graph.power(square, 1 / 2);
  const half = graph.scale(1 / 2, angle);
  const real = graph.select(square, graph.call("cos", half), graph.one);
  const imaginary = graph.select(square, graph.divide(graph.call("sin", half), angle), graph.number(1 / 2));
  const norm = graph.add([graph.power(real, 2), graph.multiply(square, imaginary, imaginary)]);
  const across = cross(graph, w, vector);
  const inward = cross(graph, w, across);
  const scale = graph.divide(graph.scale(2, imaginary), norm);
  return vector.map((_, i) =>
    graph.multiply(scale, graph.add([graph.multiply(real, across[i]), graph.multiply(imaginary, inward[i])])),
  );
}

/** `work` is there if the model is driven. Each part G of H does ∂G/∂t, which its own flow leaves unchanged. */
export function loopedComposition(
  problem: Problem,
  size: Expr,
  flows: readonly LoopedFlow[],
  work?: Name,
): LoopProgram {
  const { graph, time: clock, shapes } = problem;
  const { kernel, all, row, program } = frame(problem, size, 1);
  const { storage } = kernel;
  const run = (flow: LoopedFlow, time: Expr): Step[] => {
    const { summands, site, timed } = flow;
    const gradient = withTangentContributions(
      problem,
      summands.flatMap(({ ranges, value }) => gradientOf(graph, value, ranges)),
    );
    const { slopes, changes } = withTangentSite(problem, flow.slopes, [
      ...[...site.shifts].map(([name, rate]) => [name, graph.multiply(time, rate)] as const),
      ...site.rotations.flatMap((turn) =>
        turned(graph, turn, time).map((change, i) => [turn.vector[i], change] as const),
      ),
      ...(timed ? [[clock, time] as const] : []),
    ]);
    const cells = new Map<Expr, Expr>(
      [...slopes].map(([name, slope]) => [slope, storage.in("slope", storage.all(name).site)]),
    );
    const inSite = rewriter(
      graph,
      (part) => cells.get(part) ?? (shapes.has(part as Name) ? storage.all(part as Name).site : part),
    );
    const moves = changes.flatMap(([name, change]): Task[] => {
      const { ranges, site: own } = storage.all(name);
      const value = graph.add([storage.in("increment", own), inSite(change)]);
      return [
        { ranges, target: storage.in("increment", own), value },
        { ranges, target: storage.in("point", own), value: graph.add([storage.in("state", own), value]) },
      ];
    });
    const powers = summands.flatMap(({ ranges, value }): Task[] => {
      const [power] = along(graph, [value], new Map([[clock, time]]));
      return work && power !== graph.zero
        ? [{ ranges, target: storage.in("increment", work), value: power, adds: true }]
        : [];
    });
    const { first, then } = kernel.gathered([...slopes.keys()], gradient, kernel.into("slope"));
    return [
      { kind: "note", text: `The exact flow of part ${flows.indexOf(flow) + 1} of H.` },
      ...kernel.filled({ first, then: [...then, ...powers] }),
      ...kernel.steps(moves),
    ];
  };
  const [first, ...others] = flows;
  const [inner, outer] = row;
  const there = others.slice(0, -1).map((flow) => run(flow, graph.scale(1 / 2, inner)));
  return program(
    "One step of a splitting method.",
    [...all((at) => ({ increment: graph.zero, point: at("state") })), ...run(first, cell(graph, "table", 0))],
    [
      ...there,
      ...others.slice(-1).map((flow) => run(flow, inner)),
      ...others
        .slice(0, -1)
        .reverse()
        .map((flow) => run(flow, graph.scale(1 / 2, inner))),
      run(first, outer),
    ].flat(),
  );
}

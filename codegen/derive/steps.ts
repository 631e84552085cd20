// The two fused step programs. Their coefficients are data, from src/methods. Both sum increments, not states.
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { append } from "../algebra/lists.js";
import { assign, type Assignment, type Block, Program, store } from "../ir/program.js";
import type { Problem } from "../language/problem.js";
import { variablesIn } from "./field.js";
import { cross, type Flow, type Rotation } from "./flows.js";
import { currentValues, workOf } from "./work.js";

const SIGNATURE = {
  arrays: ["state", "table", "increment"],
  index: "length",
  rows: { entry: { array: "table", counter: "row" } },
};

/** Runs the body for each row of the table from its cell `from`, with the row in some registers. */
function eachRow(graph: Graph, from: number, columns: readonly Name[], body: readonly Block[]): Block {
  const row = assign(columns.map((column, i) => [column, graph.name("entry", i)]));
  return { kind: "loop", counter: "row", from, to: "length", step: columns.length, body: [row, ...body] };
}

const registers = (graph: Graph, family: string, prefix: string, state: readonly Name[]): Name[] =>
  state.map(({ index, label }) => graph.name(family, index, `${prefix}${label}`));

const zeroed = (graph: Graph, names: readonly Name[]): Block => assign(names.map((name) => [name, graph.zero]));

/** An explicit Runge–Kutta step whose every stage uses the slope before it, as Euler's and the classic one do. */
export function tableauStep(graph: Graph, state: readonly Name[], field: readonly Expr[]): Program {
  const [slope, change] = [registers(graph, "slope", "rate_", state), registers(graph, "change", "d_", state)];
  const [reach, weight] = [graph.name("reach", 0, "reach"), graph.name("weight", 0, "weight")];
  const read = new Set(variablesIn(field));
  const ahead = (from: Expr, by: Name, i: number): Expr => graph.add([from, graph.multiply(by, slope[i])]);
  return new Program("One step of an explicit Runge–Kutta method.", SIGNATURE, [
    zeroed(graph, [...slope.filter((_, i) => read.has(state[i])), ...change]),
    eachRow(
      graph,
      0,
      [reach, weight],
      [
        assign(state.map((variable, i) => [variable, ahead(graph.name("state", i), reach, i)])),
        assign(field.map((rate, i) => [slope[i], rate])),
        assign(change.map((sum, i) => [sum, ahead(sum, weight, i)])),
      ],
    ),
    store(graph, change, "increment"),
  ]);
}

/** Up to this squared angle, the Padé approximant of exp(iθ) of this degree is exact to round-off. */
const SMALL_TURN = 4;
const PADE_DEGREE = 9;

/** The real part, and the imaginary part over θ, of the approximant's numerator, whose argument is θ/2. */
function padeHalves(graph: Graph, square: Expr): Expr[] {
  const m = PADE_DEGREE;
  const coefficients = [1];
  for (let k = 0; k < m; k++) coefficients.push((coefficients[k] * (m - k)) / ((2 * m - k) * (k + 1)));
  const half = (parity: number): Expr =>
    graph.sum(coefficients.filter((_, k) => k % 2 === parity).map((c, j) => [(-1) ** j * c, graph.power(square, j)]));
  return [half(0), half(1)];
}

/**
 * Turns vectors about one axis for a time, by the quaternion (real, imaginary·axis·time). Dividing by its norm makes the
 * map orthogonal whatever the rounding of its coefficients, so lengths do not creep.
 */
function turn(graph: Graph, rotations: readonly Rotation[], time: Name, change: readonly Name[], id: number): Block[] {
  const register = (label: string): Name => graph.name(label, id, `${label}${id}`);
  const [square, real, imaginary] = ["angleSquared", "real", "imaginary"].map(register);
  const { axis } = rotations[0];
  const parts = ["turnX", "turnY", "turnZ"].map(register);
  const w = parts.map((part, i) => (axis[i] === graph.zero ? graph.zero : part));
  const [padeReal, padeImaginary] = padeHalves(graph, square);
  const angle = graph.power(square, 1 / 2);
  const half = graph.scale(1 / 2, angle);
  const norm = graph.add([graph.power(real, 2), graph.multiply(square, imaginary, imaginary)]);
  const [once, twice] = [real, imaginary].map((part) =>
    graph.divide(graph.multiply(graph.number(2), part, imaginary), norm),
  );
  return [
    assign(parts.map((part, i) => [part, graph.multiply(axis[i], time)])),
    assign([[square, graph.add(w.map((part) => graph.power(part, 2)))]]),
    assign([
      [real, padeReal],
      [imaginary, padeImaginary],
    ]),
    {
      kind: "if",
      register: square,
      bound: SMALL_TURN,
      body: [
        assign([
          [real, graph.call("cos", half)],
          [imaginary, graph.divide(graph.call("sin", half), angle)],
        ]),
      ],
    },
    assign(
      rotations.flatMap(({ vector }) => {
        const across = cross(graph, w, vector);
        const inward = cross(graph, w, across);
        return vector.map(({ index }, i): Assignment => [
          change[index],
          graph.add([change[index], graph.multiply(once, across[i]), graph.multiply(twice, inward[i])]),
        ]);
      }),
    ),
  ];
}

/**
 * Exact flows nested as in Strang's step: the first flow, then for each row [inner, outer] the others there and back
 * for the time `inner`, and the first again for `outer`. That is a fifth faster than branching on a list of flows.
 */
export function compositionStep(problem: Problem, state: readonly Name[], flows: readonly Flow[]): Program {
  const { graph } = problem;
  const change = registers(graph, "change", "d_", state);
  const work = state.length > problem.time.index + 1 ? workOf(problem, change) : undefined;
  const [opening, inner, half, outer] = ["opening", "inner", "half", "outer"].map((label) =>
    graph.name(label, 0, label),
  );
  let turns = 0;
  const run = (flow: Flow, time: Name): Block[] => {
    const { shifts, rotations } = flow;
    const reads = [...shifts.values(), ...rotations.flatMap(({ vector, axis }) => [...vector, ...axis])];
    const aboutSameAxis = new Map<string, Rotation[]>();
    for (const rotation of rotations) append(aboutSameAxis, rotation.axis.map(({ id }) => id).join(), rotation);
    const shifted = (v: Name): Assignment => [
      change[v.index],
      graph.add([change[v.index], graph.multiply(time, shifts.get(v)!)]),
    ];
    const moved = [...shifts.keys()].sort((a, b) => a.index - b.index);
    // V8 puts off what is not stored until after a turn's branch, where it no longer overlaps the turn: a third slower.
    const stored = moved.map(({ index }): Assignment => [graph.name("increment", index), change[index]]);
    return [
      ...(work?.before(flow, time) ?? []),
      assign(currentValues(graph, reads, change), `The exact flow of part ${flows.indexOf(flow) + 1} of H.`),
      assign(moved.map(shifted)),
      assign(rotations.length > 0 ? stored : []),
      ...[...aboutSameAxis.values()].flatMap((group) => turn(graph, group, time, change, turns++)),
      ...(work?.after(flow, time) ?? []),
    ];
  };
  const [first, ...others] = flows;
  const prologue = [assign([[opening, graph.name("table", 0)]]), ...run(first, opening)];
  const middle = others.slice(0, -1);
  const body = [
    assign([[half, graph.scale(1 / 2, inner)]]),
    ...middle.flatMap((flow) => run(flow, half)),
    ...others.slice(-1).flatMap((flow) => run(flow, inner)),
    ...middle.toReversed().flatMap((flow) => run(flow, half)),
    ...run(first, outer),
  ];
  return new Program("One step of a splitting method.", SIGNATURE, [
    zeroed(graph, change),
    ...prologue,
    eachRow(graph, 1, [inner, outer], body),
    ...(work?.atEnd ?? []),
    store(graph, change, "increment"),
  ]);
}

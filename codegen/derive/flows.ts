// Finds the parts of H whose flows are exact: each variable is shifted, or turned with one or two others, at a rate
// that the flow itself leaves unchanged.
import { degree } from "../algebra/degree.js";
import { gradients } from "../algebra/derivative.js";
import { type Expr, factorsOf, type Name } from "../algebra/graph.js";
import { append } from "../algebra/lists.js";
import { cancels, multiplyOut } from "../algebra/polynomial.js";
import { walk } from "../algebra/walk.js";
import type { Problem } from "../language/problem.js";
import { flowsOf, type Rates, variablesIn } from "./field.js";

/** v̇ = axis × v. A turn in a plane has two variables, and its axis only a third component. */
export interface Rotation {
  readonly vector: readonly Name[];
  readonly axis: readonly Expr[];
}

export interface Flow {
  readonly terms: readonly Expr[];
  readonly shifts: Rates;
  readonly rotations: readonly Rotation[];
  readonly moves: ReadonlySet<Name>;
  readonly reads: ReadonlySet<Name>;
}

/** A term whose flow is not exact is multiplied out, at most this many levels deep. */
const DEEPEST = 4;
/** With more flows than this, an implicit method is the better choice. */
const MOST_FLOWS = 32;

/** The rotations that make up the rates of the turning variables, if they are nothing else. */
function rotationsOf({ graph }: Problem, rates: Rates, turning: readonly Name[]): Rotation[] | undefined {
  const rows = gradients(
    graph,
    turning.map((variable) => rates.get(variable)!),
    [...rates.keys()],
  );
  const matrix = new Map(turning.map((variable, i) => [variable, rows[i]]));
  const entry = (row?: Name, column?: Name): Expr => (row && column && matrix.get(row)?.get(column)) ?? graph.zero;

  const rotations: Rotation[] = [];
  const left = new Set(turning);
  for (const first of left) {
    const linked = new Set([first]);
    for (const variable of linked) for (const other of matrix.get(variable)?.keys() ?? []) linked.add(other);
    if (linked.size > 3 || ![...linked].every((variable) => left.delete(variable))) return undefined;
    const vector = [...linked].sort((a, b) => a.index - b.index);
    const [x, y, z] = vector;
    const axis = [entry(z, y), entry(x, z), entry(y, x)];
    const turned = cross(graph, axis, vector);
    const exact = vector.every((variable, i) => cancels(graph, graph.subtract(rates.get(variable)!, turned[i])));
    if (!exact || variablesIn(axis).some((variable) => rates.has(variable))) return undefined;
    rotations.push({ vector, axis });
  }
  return rotations;
}

export function cross(graph: Problem["graph"], a: readonly Expr[], b: readonly Expr[]): Expr[] {
  const product = (i: number, j: number): Expr => graph.multiply(a[i % 3], b[j % 3] ?? graph.zero);
  return [0, 1, 2].map((i) => graph.subtract(product(i + 1, i + 2), product(i + 2, i + 1)));
}

function exactFlow(problem: Problem, terms: readonly Expr[], rates: Rates): Flow | undefined {
  const reads = new Set(variablesIn(problem.canonical ? terms : rates.values()));
  const moves = new Set(rates.keys());
  if (![...reads].some((variable) => moves.has(variable))) return { terms, shifts: rates, rotations: [], moves, reads };
  if (problem.canonical) return undefined;
  const turning = [...moves].filter((variable) => variablesIn([rates.get(variable)!]).some((v) => moves.has(v)));
  const rotations = rotationsOf(problem, rates, turning);
  const shifts = new Map([...rates].filter(([variable]) => !turning.includes(variable)));
  return rotations && { terms, shifts, rotations, moves, reads };
}

/** An exact flow for each list of terms, or undefined for those that have none. */
function exactFlows(problem: Problem, lists: readonly (readonly Expr[])[]): (Flow | undefined)[] {
  const rates = flowsOf(
    problem,
    lists.map((terms) => problem.graph.add(terms)),
  );
  return lists.map((terms, i) => exactFlow(problem, terms, rates[i]));
}

/** Terms with the same constant factor may turn as one, as Lx² + Ly² + Lz² does. */
function alike({ graph }: Problem, terms: readonly Expr[]): Expr[][] {
  const lists = new Map<string, Expr[]>();
  for (const term of terms) {
    const [weight, unit] = graph.splitScale(term);
    const varying = factorsOf(unit).filter(([base]) => base.varies);
    const constant = graph.divide(unit, graph.product(varying));
    append(lists, `${weight} ${constant.id} ${varying.map(([, exponent]) => exponent).join()}`, term);
  }
  return [...lists.values()];
}

function pieces(problem: Problem, terms: readonly Expr[], depth = 0): Flow[] | undefined {
  const { graph } = problem;
  const lists = problem.canonical ? [] : alike(problem, terms).filter((list) => list.length > 1);
  const together = exactFlows(problem, lists).filter((flow): flow is Flow => Boolean(flow?.rotations.length));
  const taken = new Set(together.flatMap((flow) => flow.terms));
  const single = terms.filter((term) => !taken.has(term));
  const flows = exactFlows(
    problem,
    single.map((term) => [term]),
  );
  const found = [...together, ...flows.filter((flow) => flow !== undefined)];
  const opened: Expr[] = [];
  for (const [weight, term] of single.filter((_, i) => !flows[i]).map((term) => graph.splitScale(term))) {
    const parts = depth < DEEPEST && multiplyOut(graph, term, (sum) => sum.varies);
    if (!parts) return undefined;
    for (const [inner, part] of parts) opened.push(graph.scale(weight * inner, part));
  }
  const rest = opened.length === 0 ? [] : pieces(problem, opened, depth + 1);
  return rest && [...found, ...rest];
}

/** Flows that touch nothing that the other reads run as one. */
function merge({ graph }: Problem, flows: readonly Flow[]): Flow[] {
  const groups: { members: Flow[]; moves: Set<Name>; reads: Set<Name> }[] = [];
  for (const flow of flows) {
    const [moves, reads] = [[...flow.moves], [...flow.reads]];
    let group = groups.find((g) => !moves.some((v) => g.reads.has(v)) && !reads.some((v) => g.moves.has(v)));
    if (!group) groups.push((group = { members: [], moves: new Set(), reads: new Set() }));
    group.members.push(flow);
    for (const variable of moves) group.moves.add(variable);
    for (const variable of reads) group.reads.add(variable);
  }
  return groups.map(({ members, moves, reads }) => {
    const rates = new Map<Name, Expr[]>();
    for (const { shifts } of members) for (const [variable, rate] of shifts) append(rates, variable, rate);
    const shifts = new Map([...rates].map(([variable, list]) => [variable, graph.add(list)]));
    return {
      terms: members.flatMap((m) => m.terms),
      shifts,
      rotations: members.flatMap((m) => m.rotations),
      moves,
      reads,
    };
  });
}

/**
 * Runge–Kutta–Nyström coefficients rest on {V, {V, {V, T}}} = 0. That holds where V only shifts some variables, and
 * T is quadratic in them. (A drift that reads `t` cannot be one of two flows unless V advances the clock.)
 */
function isNystrom(problem: Problem, drift: Flow, kick: Flow): boolean {
  return kick.rotations.length === 0 && !kick.moves.has(problem.time) && degree(drift.terms, kick.moves) <= 2;
}

/** The exact flows in the order in which a step should nest them, or undefined if the motion does not split. */
export function splitIntoFlows(
  problem: Problem,
  terms: readonly Expr[],
): { flows: Flow[]; nystrom: boolean } | undefined {
  const { graph, time, variables, canonical } = problem;
  if (problem.rates.size > 0) return undefined;
  const found = pieces(problem, terms)?.filter((flow) => flow.moves.size > 0);
  if (!found) return undefined;
  if (found.length === 0 || problem.power !== graph.zero || found.some((flow) => flow.reads.has(time))) {
    found.push({
      terms: [],
      shifts: new Map([[time, graph.one]]),
      rotations: [],
      moves: new Set([time]),
      reads: new Set(),
    });
  }

  // Like goes with like if the flows come in this order: kinetic terms, potential terms, mixed ones, the clock.
  const isMomentum = ({ index }: Name): boolean => index >= variables.length / 2 && index < variables.length;
  const rank = ({ reads, moves }: Flow): number => {
    if (moves.has(time)) return 3;
    if (!canonical) return -moves.size - reads.size;
    return [...reads].every(isMomentum) ? 0 : [...reads].some(isMomentum) ? 2 : 1;
  };
  const ranked = found.map((flow) => ({ flow, rank: rank(flow) })).sort((a, b) => a.rank - b.rank);
  const flows = merge(
    problem,
    ranked.map(({ flow }) => flow),
  );
  if (flows.length > MOST_FLOWS) return undefined;

  const cost = (flow: Flow): number => walk([...flow.shifts.values()]).length + 50 * flow.rotations.length;
  flows.sort((a, b) => cost(a) - cost(b));
  if (flows.length === 2) {
    const pair = [flows, flows.toReversed()].find(([drift, kick]) => isNystrom(problem, drift, kick));
    return { flows: pair ?? flows, nystrom: pair !== undefined };
  }
  // A symmetric step runs its first and last flow once and the others twice, so the two dearest go at the ends.
  return { flows: flows.length > 2 ? [flows.at(-2)!, ...flows.toSpliced(-2, 1)] : flows, nystrom: false };
}

// From a Lagrangian to equations of motion: Hamilton's where L is quadratic in the velocities, so that the symplectic
// methods stay symplectic, and otherwise Lagrange's own.
import { along } from "../algebra/along.js";
import { degree, homogeneities } from "../algebra/degree.js";
import { gradients } from "../algebra/derivative.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { Factors } from "../algebra/ldl.js";
import { walk } from "../algebra/walk.js";
import type { Problem } from "./problem.js";
import { samplePoints } from "./samples.js";

type Values = ReadonlyMap<Name, Expr>;

const pairs = (names: readonly Name[], values: readonly Expr[]): Map<Name, Expr> =>
  new Map(names.map((name, i) => [name, values[i]]));

/** Replaces names all at once. What several expressions share is rebuilt only once. */
function substitution(graph: Graph, replacements: Values): (root: Expr) => Expr {
  const results = new Map<Expr, Expr>(replacements);
  return (root) => {
    for (const expr of walk([root], (node) => results.has(node))) {
      const args = expr.args.map((arg) => results.get(arg)!);
      results.set(expr, args.every((arg, i) => arg === expr.args[i]) ? expr : graph.rebuild(expr, args));
    }
    return results.get(root)!;
  };
}

/** Σ v·∂L/∂v − L, which is constant if L has no `t`. By Euler's theorem, a term of degree k in v gives k − 1 times itself. */
export function jacobiEnergy(graph: Graph, lagrangian: Expr, velocities: readonly Name[]): Expr {
  const degrees = homogeneities(lagrangian, new Set(velocities));
  const terms = graph.termsOf(lagrangian).map(([weight, term]) => ({ weight, term, k: degrees.get(term) ?? 0 }));
  const mixed = graph.sum(terms.filter(({ k }) => Number.isNaN(k)).map(({ weight, term }) => [weight, term]));
  return graph.sum([
    ...terms.map(({ weight, term, k }) => [weight * ((k || 0) - 1), term] as const),
    [1, along(graph, [mixed], pairs(velocities, velocities))[0]],
  ]);
}

/** What both forms of the equations are made of, in the coordinates and velocities. */
interface Mechanics {
  readonly lagrangian: Expr;
  readonly coordinates: readonly Name[];
  readonly velocities: readonly Name[];
  /** ∂L/∂v */
  readonly momenta: readonly Expr[];
  /** ∂L/∂q */
  readonly slopes: readonly Expr[];
  /** The model's own, one for each coordinate. */
  readonly forces: readonly Expr[];
  /** ∂²L/∂v² */
  readonly mass: Factors;
}

function nonzero(graph: Graph, variables: readonly Name[], rates: readonly Expr[]): Values {
  return new Map([...pairs(variables, rates)].filter(([, rate]) => rate !== graph.zero));
}

/** With p = M·v + a and L = ½·vᵀ·M·v + a·v + L₀, H is ½·(p − a)ᵀ·M⁻¹·(p − a) − L₀. */
function hamiltonsEquations(written: Problem, mechanics: Mechanics): Problem {
  const { graph, variables } = written;
  const { lagrangian, coordinates, velocities, momenta, slopes, forces, mass } = mechanics;
  const atRest = substitution(graph, new Map(velocities.map((v) => [v, graph.zero])));
  // From here on, the name of a velocity stands for its momentum.
  const { x, form } = mass.solve(velocities.map((p, i) => graph.subtract(p, atRest(momenta[i]))));
  const hamiltonian = graph.subtract(graph.scale(1 / 2, form), atRest(lagrangian));
  const inner = substitution(graph, pairs(velocities, x));

  const toMomenta = [...coordinates, ...momenta];
  const rates = along(graph, toMomenta, written.rates).map((rate, i) =>
    inner(graph.add([rate, forces[i - coordinates.length] ?? graph.zero])),
  );
  const assignments = (set: Values): Values => {
    const after = toMomenta.map(substitution(graph, set));
    return new Map(variables.flatMap((name, i) => (after[i] === toMomenta[i] ? [] : [[name, inner(after[i])]])));
  };
  return {
    ...written,
    canonical: true,
    brackets: coordinates.map((q, i) => [q.index, velocities[i].index, graph.one]),
    hamiltonian,
    energy: hamiltonian,
    rates: nonzero(graph, variables, rates),
    power: inner(written.power),
    legendre: {
      toMomenta,
      toVelocities: [...coordinates, ...x],
      field: [...x, ...slopes.map(inner)],
      inVelocities: () => lagrangesEquations(written, mechanics),
    },
    observables: written.observables.map(({ name, value }) => ({ name, value: inner(value) })),
    events: written.events.map(({ gap, condition, set, ...event }) => ({
      ...event,
      gap: inner(gap),
      ...(condition && { condition: inner(condition) }),
      ...(set && { set: assignments(set) }),
    })),
    singularities: written.singularities.map((singularity) => ({ ...singularity, gap: inner(singularity.gap) })),
    definitions: new Map([...written.definitions].map(([name, value]) => [name, inner(value)])),
  };
}

/** M·v̇ = ∂L/∂q + forces − (∂p/∂q)·v − ∂p/∂t */
function lagrangesEquations(written: Problem, mechanics: Mechanics): Problem {
  const { graph, variables, time } = written;
  const { coordinates, velocities, momenta, slopes, forces, mass } = mechanics;
  const carried = along(graph, momenta, pairs(coordinates, velocities).set(time, graph.one));
  const { x } = mass.solve(slopes.map((slope, i) => graph.subtract(graph.add([slope, forces[i]]), carried[i])));
  const rates = [...velocities, ...x].map((rate, i) =>
    graph.add([rate, written.rates.get(variables[i]) ?? graph.zero]),
  );
  return { ...written, rates: nonzero(graph, variables, rates) };
}

/** Gives its motion to a problem that is `written` in coordinates and velocities, and has only the model's own rates. */
export function fromLagrangian(
  written: Problem,
  lagrangian: Expr,
  applied: Values,
  refuse: (message: string) => never,
): Problem {
  const { graph, variables, time, energy } = written;
  const count = variables.length / 2;
  const [coordinates, velocities] = [variables.slice(0, count), variables.slice(count)];
  const [gradient] = gradients(graph, [lagrangian], [...variables, time]);
  const by = (name: Name): Expr => gradient.get(name) ?? graph.zero;
  const [slopes, momenta] = [coordinates.map(by), velocities.map(by)];

  const matrix = gradients(graph, momenta, velocities).map(
    (row) => new Map([...row].map(([{ index }, entry]) => [index - count, entry])),
  );
  const mass = new Factors(graph, matrix, samplePoints(written));
  if (mass.singularRow !== undefined) {
    const [q, v] = [coordinates, velocities].map((names) => names[mass.singularRow!].label);
    refuse(
      `the mass matrix ∂²L/∂v² is singular: "${q}" has no inertia of its own, so L does not fix its acceleration. ` +
        `Give it a kinetic term such as m*${v}^2/2, with m above 0. If "${q}" follows from the other coordinates, ` +
        "or is the multiplier of a constraint, eliminate it.",
    );
  }

  const forces = coordinates.map((q) => applied.get(q) ?? graph.zero);
  const power = graph.add([
    graph.scale(-1, by(time)),
    ...forces.map((force, i) => graph.multiply(force, velocities[i])),
    ...along(graph, [energy!], written.rates),
  ]);
  const equations = degree([lagrangian], new Set(velocities)) <= 2 ? hamiltonsEquations : lagrangesEquations;
  return equations(
    { ...written, lagrangian, power },
    { lagrangian, coordinates, velocities, momenta, slopes, forces, mass },
  );
}

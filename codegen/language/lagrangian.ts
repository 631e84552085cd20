// From a Lagrangian to equations of motion: Hamilton's where L is quadratic in the velocities, so that the symplectic
// methods stay symplectic, and otherwise Lagrange's own.
import { along } from "../algebra/along.js";
import { derivativesBy } from "../algebra/contributions.js";
import { degree, homogeneities } from "../algebra/degree.js";
import { gradients } from "../algebra/derivative.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { isIndexed, partials, type Shapes, siteOf, substitution, sumOverSites, unwrapped } from "../algebra/indexed.js";
import { Factors } from "../algebra/ldl.js";
import { walk } from "../algebra/walk.js";
import type { Problem } from "./problem.js";
import { samplePoints } from "./samples.js";

type Values = ReadonlyMap<Name, Expr>;

const pairs = (names: readonly Name[], values: readonly Expr[]): Map<Name, Expr> =>
  new Map(names.map((name, i) => [name, values[i]]));

/**
 * Σ v·∂L/∂v − L, which is constant if L has no `t`. By Euler's theorem, a term of degree k in v gives k − 1 times
 * itself.
 */
export function jacobiEnergy(graph: Graph, shapes: Shapes, lagrangian: Expr, velocities: readonly Name[]): Expr {
  const degrees = homogeneities(lagrangian, new Set(velocities));
  const terms = graph.termsOf(lagrangian).map(([weight, term]) => ({ weight, term, k: degrees.get(term) ?? 0 }));
  const mixed = graph.sum(terms.filter(({ k }) => Number.isNaN(k)).map(({ weight, term }) => [weight, term]));
  return graph.sum([
    ...terms.map(({ weight, term, k }) => [weight * ((k || 0) - 1), term] as const),
    [
      1,
      along(
        graph,
        [mixed],
        pairs(
          velocities,
          velocities.map((v) => siteOf(graph, shapes, v)),
        ),
      )[0],
    ],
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
  readonly mass: Pick<Factors, "solve" | "singularRow">;
}

function nonzero(graph: Graph, variables: readonly Name[], rates: readonly Expr[]): Values {
  return new Map([...pairs(variables, rates)].filter(([, rate]) => rate !== graph.zero));
}

/** With p = M·v + a and L = ½·vᵀ·M·v + a·v + L₀, H is ½·(p − a)ᵀ·M⁻¹·(p − a) − L₀. */
function hamiltonsEquations(written: Problem, mechanics: Mechanics): Problem {
  const { graph, variables, shapes } = written;
  const own = (name: Name): Expr => siteOf(graph, shapes, name);
  const { lagrangian, coordinates, velocities, momenta, slopes, forces, mass } = mechanics;
  const atRest = substitution(graph, shapes, new Map(velocities.map((v) => [v, graph.zero])));
  // From here on, the name of a velocity stands for its momentum.
  const { x, form } = mass.solve(velocities.map((p, i) => graph.subtract(own(p), atRest(momenta[i]))));
  const hamiltonian = graph.subtract(graph.scale(1 / 2, form), atRest(lagrangian));
  const inner = substitution(graph, shapes, pairs(velocities, x));

  const toMomenta = [...coordinates.map(own), ...momenta];
  const rates = along(graph, toMomenta, written.rates).map((rate, i) =>
    inner(graph.add([rate, forces[i - coordinates.length] ?? graph.zero])),
  );
  const assignments = (set: Values): Values => {
    const after = toMomenta.map(substitution(graph, shapes, set));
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
      toVelocities: [...coordinates.map(own), ...x],
      field: [...x, ...slopes.map(inner)],
      inVelocities: () => lagrangesEquations(written, mechanics),
    },
    observables: written.observables.map(({ name, value }) => ({ name, value: inner(value) })),
    events: written.events.map(({ indicator, condition, set, ...event }) => ({
      ...event,
      indicator: inner(indicator),
      ...(condition && { condition: inner(condition) }),
      ...(set && { set: assignments(set) }),
    })),
    singularities: written.singularities.map((singularity) => ({
      ...singularity,
      indicator: inner(singularity.indicator),
    })),
    definitions: new Map([...written.definitions].map(([name, value]) => [name, inner(value)])),
  };
}

/** M·v̇ = ∂L/∂q + forces − (∂p/∂q)·v − ∂p/∂t */
function lagrangesEquations(written: Problem, mechanics: Mechanics): Problem {
  const { graph, variables, time, shapes } = written;
  const { coordinates, momenta, slopes, forces, mass } = mechanics;
  const velocities = mechanics.velocities.map((v) => siteOf(graph, shapes, v));
  const carried = along(graph, momenta, pairs(coordinates, velocities).set(time, graph.one));
  const { x } = mass.solve(slopes.map((slope, i) => graph.subtract(graph.add([slope, forces[i]]), carried[i])));
  const rates = [...velocities, ...x].map((rate, i) =>
    graph.add([rate, written.rates.get(variables[i]) ?? graph.zero]),
  );
  return { ...written, momenta, rates: nonzero(graph, variables, rates) };
}

/** Over arrays, each momentum must be linear in its own velocity and free of the others. */
function diagonalMass(
  { graph, shapes }: Problem,
  velocities: readonly Name[],
  momenta: readonly Expr[],
  refuse: (message: string) => never,
): Mechanics["mass"] {
  const moves = (expr: Expr): boolean => walk([expr]).some((part) => velocities.includes(part as Name));
  const masses = velocities
    .map((v, i) => {
      const [[part, mass] = [], other] = partials(graph, unwrapped(graph, momenta[i]), moves);
      if (!part || (!other && part === siteOf(graph, shapes, v) && !moves(mass!)))
        return partials(graph, momenta[i], moves);
      return refuse(
        `over arrays, the mass matrix ∂²L/∂v² must be diagonal and free of velocities, and for "${v.label}" it is not. ` +
          `Write the kinetic energy as in sum(m[i]*v[i]^2/2, i = 1..N), or give a hamiltonian.`,
      );
    })
    .map((slopes) => graph.add(slopes.map(([, slope]) => slope)));
  return {
    singularRow: masses.includes(graph.zero) ? masses.indexOf(graph.zero) : undefined,
    solve(b) {
      const x = b.map((entry, i) => graph.divide(entry, masses[i]));
      const terms = velocities.map((v, i) => sumOverSites(graph, shapes, v, graph.multiply(b[i], x[i])));
      return { x, form: graph.add(terms) };
    },
  };
}

/** Gives its motion to a problem that is `written` in coordinates and velocities, and has only the model's own rates. */
export function fromLagrangian(
  written: Problem,
  lagrangian: Expr,
  applied: Values,
  refuse: (message: string) => never,
): Problem {
  const { graph, variables, time, energy, shapes } = written;
  const count = variables.length / 2;
  const [coordinates, velocities] = [variables.slice(0, count), variables.slice(count)];
  const names = [...variables, time];
  const looped = walk([lagrangian]).some(isIndexed);
  const [gradient] = looped
    ? [pairs(names, derivativesBy(graph, shapes, lagrangian, names))]
    : gradients(graph, [lagrangian], names);
  const by = (name: Name): Expr => gradient.get(name) ?? graph.zero;
  const [slopes, momenta] = [coordinates.map(by), velocities.map(by)];

  const matrix = (): Map<number, Expr>[] =>
    gradients(graph, momenta, velocities).map(
      (row) => new Map([...row].map(([{ index }, entry]) => [index - count, entry])),
    );
  const diagonal = walk(momenta).some(isIndexed);
  const mass = diagonal
    ? diagonalMass(written, velocities, momenta, refuse)
    : new Factors(graph, matrix(), samplePoints(written));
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
    ...forces.map((force, i) =>
      sumOverSites(graph, shapes, velocities[i], graph.multiply(force, siteOf(graph, shapes, velocities[i]))),
    ),
    ...along(graph, [energy!], written.rates),
  ]);
  const equations =
    diagonal || degree([lagrangian], new Set(velocities)) <= 2 ? hamiltonsEquations : lagrangesEquations;
  return equations(
    { ...written, lagrangian, power },
    { lagrangian, coordinates, velocities, momenta, slopes, forces, mass },
  );
}

// The list of derive/equations.ts, for a model with arrays or sums. Its kernels serve every size.
import type { Equations, HalfField, SparseMatrix } from "../../src/system.js";
import { type Contribution, gradientOf } from "../algebra/contributions.js";
import type { Expr, Name } from "../algebra/graph.js";
import { arrayOf, indicesOf, isEntry, isTotal, linear } from "../algebra/indexed.js";
import { walk } from "../algebra/walk.js";
import { conditionsOf } from "../derive/conditions.js";
import { followedIndicators, poissonMatrix } from "../derive/field.js";
import { jumpsOf, mayJump } from "../derive/jumps.js";
import { substitutionsToSolve } from "../derive/substitutions.js";
import type { Problem } from "../language/problem.js";
import { checksOf } from "./checks.js";
import { loopedFlowsOf } from "./flows.js";
import { type Filling, Kernel } from "./kernels.js";
import { loopedLimitsOf } from "./limits.js";
import { argument, type Looped, LoopProgram, type Step, type Task } from "./loops.js";
import { everywhere, hasDiagonalMass, motionOf, roundoffThroughSums, type Summand, summandsOf } from "./motion.js";
import { loopedRecurrences } from "./series.js";
import { loopedComposition, loopedTableau } from "./steps.js";
import { cell, Storage } from "./storage.js";

export type LoopedDerivations = { readonly [Key in keyof Equations]-?: () => Looped<Equations[Key]> };

/** The parameters on which a size or an index depends. */
function sizesOf({ shapes, uses, parameters }: Problem): string[] {
  const ends = [...shapes.values()].flat().flatMap(({ from, to }) => [from, to]);
  const parts = walk(uses.map(({ value }) => value));
  const indices = parts.flatMap((part) => (isEntry(part) || isTotal(part) ? indicesOf(part) : []));
  const used = new Set(walk([...ends, ...indices]));
  return parameters.filter((name) => used.has(name)).map(({ label }) => label);
}

/** `state` has the variables, the time and, if there is any, the work. */
export function loopedDerivations(problem: Problem, state: readonly Name[]): LoopedDerivations {
  const { graph, variables, time, events, singularities, energy, legendre, shapes } = problem;
  const work: Name | undefined = state[time.index + 1];
  const { count } = new Storage(problem);
  const size = linear(graph, [1, count], [state.length - variables.length, graph.one]);
  const indicators = [...events, ...singularities].map(({ indicator }) => indicator);
  let contributions: Contribution[] | undefined;
  const field = (): Contribution[] =>
    (contributions ??= [
      ...motionOf(problem),
      ...everywhere(problem, [[time, graph.one], ...(work ? [[work, problem.power] as const] : [])]),
    ]);
  const jumping = (): Summand[] => summandsOf(graph, energy ?? graph.zero).filter(({ value }) => mayJump(graph, value));

  const ofState = (about: string, write: (kernel: Kernel) => Step[]): LoopProgram =>
    new LoopProgram(about, ["state", "out"], write(new Kernel(problem)));
  const alone = (values: readonly Expr[]): Summand[][] => values.map((value) => [{ ranges: [], value }]);
  const list = (about: string, columns: readonly (readonly Summand[])[]): LoopProgram =>
    ofState(about, (kernel) => kernel.filled(kernel.columns(columns, kernel.into("out"))));
  const rates = (about: string, of: readonly Name[], parts = field()): LoopProgram =>
    ofState(about, (kernel) => kernel.filled(kernel.gathered(of, parts, kernel.into("out"))));
  const assigned = (about: string, values: ReadonlyMap<Name, Expr>): LoopProgram =>
    rates(about, [...values.keys()], everywhere(problem, values));
  const byVariable = (values: readonly Expr[]): Map<Name, Expr> =>
    new Map(variables.map((name, i) => [name, values[i]]));

  /** Dense, since its pattern depends on the size. src/arrays/sized.ts lists the rows and the columns. */
  const matrix = (about: string, entries: readonly (Contribution & { row: Expr })[]): Looped<SparseMatrix> => ({
    rows: [],
    columns: [],
    values: ofState(about, (kernel) => {
      const all = kernel.over(graph.multiply(count, count));
      const added = entries.map(({ row, target, ...rest }): Task => {
        const first = graph.multiply(kernel.storage.address(row), count);
        return { ...rest, target: kernel.into("out", first)(kernel.storage.address(target)), adds: true };
      });
      return kernel.filled({
        first: [{ ranges: [all], target: cell(graph, "out", all.index), value: graph.zero }],
        then: added,
      });
    }),
  });
  const half = (about: string, moving: readonly Name[]): Looped<HalfField> => {
    const unknowns = moving.filter((name) => name !== work);
    const rateOf = (name: Name): Expr =>
      graph.add(field().flatMap(({ target, value }) => (arrayOf(target) === name ? value : [])));
    return { substitutions: substitutionsToSolve(unknowns, unknowns.map(rateOf)), rates: rates(about, moving) };
  };
  const watching = (kernel: Kernel, summands: readonly Summand[], array: string, first: Expr): Filling =>
    kernel.columns(
      summands.map((summand) => [summand]),
      kernel.into(array, first),
    );

  return {
    size: () => state.length - variables.length,
    sizing: () => ({
      dimensions: Object.fromEntries([...shapes].map(([{ label }, bounds]) => [label, bounds.length])),
      sizes: sizesOf(problem),
      lists: problem.lists,
      ends: list(
        "The ends of each index of each array.",
        alone([...shapes.values()].flat().flatMap(({ from, to }) => [from, to])),
      ),
      ...checksOf(problem),
    }),
    field: () => rates("The equations of motion.", state),
    roundoff: () => {
      const bounds = field().map((part) => ({ ...part, value: roundoffThroughSums(graph, part.value) }));
      return rates("A bound on the field's rounding error, in epsilons.", state, bounds);
    },
    jacobian: () => {
      const moving = field().filter(({ target }) => arrayOf(target).index < time.index);
      const entries = moving.flatMap(({ ranges, target: row, value }) =>
        gradientOf(graph, value, ranges).map((part) => ({ ...part, row })),
      );
      return matrix(
        "The field's derivatives, row by row.",
        entries.filter(({ target }) => target !== time),
      );
    },
    guardedField: () => {
      const { columns, breaks, guards, degree } = loopedLimitsOf(graph, [...field(), ...jumping()]);
      const [kernel, at] = [new Kernel(problem), argument(graph, "at")];
      const watched = watching(kernel, [...columns, ...alone([degree])[0]], "out", graph.add([at, size]));
      const steps = kernel.filled(kernel.gathered(state, field(), kernel.into("out", at)), watched);
      return {
        breaks,
        guards,
        values: new LoopProgram("The field, its breaks, its guards and its degree.", ["state", "out", at], steps),
      };
    },
    fieldSeries: () => {
      const [kernel, limits] = [new Kernel(problem), loopedLimitsOf(graph, [...field(), ...jumping()])];
      const steps = kernel.filled(
        kernel.gathered(state, field(), kernel.into("rates")),
        watching(kernel, limits.columns, "watched", graph.zero),
      );
      return loopedRecurrences(graph, size, steps, 0, limits);
    },
    // A series expands each term of a sum anew for every order, so it is never the cheaper choice.
    nonlinearity: () => Infinity,
    tableau: () => loopedTableau(problem, state, size, field()),

    initial: () => {
      const kernel = new Kernel(problem, "start");
      const steps = problem.startOrder.flatMap((i) => {
        const { ranges, site } = kernel.storage.all(variables[i]);
        return kernel.steps([
          { ranges, target: site, value: graph.select(kernel.storage.in("given", site), site, problem.initial[i]) },
        ]);
      });
      return new LoopProgram("The starting values.", ["given", "start"], steps);
    },
    legendre: () =>
      legendre
        ? {
            toMomenta: assigned("The coordinates and momenta, from the velocities.", byVariable(legendre.toMomenta)),
            toVelocities: assigned(
              "The coordinates and velocities, from the momenta.",
              byVariable(legendre.toVelocities),
            ),
          }
        : null,
    observables: () => list("The observables.", alone(problem.observables.map(({ value }) => value))),
    conditions: () => conditionsOf(problem, { list: (about, values) => list(about, alone(values)), assigned }),
    indicatorSeries: () => {
      const [kernel, outputs] = [new Kernel(problem), alone(followedIndicators(problem)).flat()];
      const limits = loopedLimitsOf(graph, outputs);
      const steps = kernel.filled(watching(kernel, [...outputs, ...limits.columns], "watched", graph.zero));
      return loopedRecurrences(graph, size, steps, indicators.length, limits);
    },

    hasEnergy: () => energy !== undefined,
    forced: () => problem.forced,
    energy: () => {
      const terms = summandsOf(graph, energy ?? graph.zero);
      const varying = terms.filter(({ value }) => value.varies);
      const sizes = varying.map(({ ranges, value }) => ({ ranges, value: graph.call("abs", value) }));
      return list("H, the size of its terms, and H without its constant terms.", [terms, sizes, varying]);
    },
    jumps: () => {
      const jumps = jumpsOf(problem);
      if (!jumps) return null;
      const rounding = jumping().map(({ ranges, value }) => ({ ranges, value: roundoffThroughSums(graph, value) }));
      return {
        inTime: list("A checksum of the energy's branches in time.", alone([jumps.inTime])),
        inVariables: list("A checksum of its other branches.", alone([jumps.inVariables])),
        terms: list("Its terms that may jump, and their rounding error.", [jumping(), rounding]),
        parts: jumps.parts,
      };
    },
    brackets: () => {
      const entries = poissonMatrix(problem).map(([row, column, value]) => {
        const [{ target }, part] = everywhere(problem, [
          [variables[row], value],
          [variables[column], value],
        ]);
        return { ...part, row: target };
      });
      return matrix("The Poisson brackets, row by row.", entries);
    },
    halves: () => {
      if (!problem.canonical || problem.rates.size > 0) return null;
      const middle = variables.length / 2;
      return {
        velocity: {
          ...half("The rates of the coordinates and the time.", [...variables.slice(0, middle), time]),
          diagonal: hasDiagonalMass(problem, field()),
        },
        force: half("The rates of the momenta and the work.", [...variables.slice(middle), ...(work ? [work] : [])]),
      };
    },
    splitting: () => {
      const split = loopedFlowsOf(problem);
      return split
        ? {
            flows: split.flows.length,
            nystrom: split.nystrom,
            step: loopedComposition(problem, size, split.flows, work),
          }
        : null;
    },
  };
}

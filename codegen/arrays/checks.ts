// What a run checks once it knows the parameters: that indices are whole and within their arrays, and sums not endless.
import { type Check, MOST_TERMS } from "../../src/system.js";
import type { Expr, Graph } from "../algebra/graph.js";
import { arrayOf, type Bounds, indicesOf, isIndexed, isTotal, isWrap, larger, lengthOf } from "../algebra/indexed.js";
import { changesIn, linear, open, outermost, type Range, smaller, total, unwrapped } from "../algebra/indexed.js";
import { describe } from "../algebra/notation.js";
import type { Problem } from "../language/problem.js";
import { Kernel } from "./kernels.js";
import { affine, LoopProgram, type Step } from "./loops.js";
import { cell } from "./storage.js";

/** Counters are 32-bit integers, and so are the addresses made from them. */
const LARGEST_INDEX = 1e9;
/** An index such as N/3 is whole if it is this close to a whole number, and kernels round it. */
const ROUNDING = 1e-7;

/** Positive where a value is not a whole number within the bounds. */
function fault(graph: Graph, value: Expr, { from, to }: Bounds): Expr {
  const nearest = graph.call("floor", graph.add([value, graph.number(1 / 2)]));
  const miss = graph.call("abs", graph.subtract(value, larger(graph, from, smaller(graph, nearest, to))));
  return graph.select(graph.subtract(graph.number(ROUNDING), miss), graph.zero, graph.one);
}

/** `firstFault` writes the number, from 1, of the first check that fails, and then the value at fault. */
export function checksOf(problem: Problem): { checks: Check[]; firstFault: LoopProgram } {
  const { graph, shapes } = problem;
  const anywhere = { from: graph.number(-LARGEST_INDEX), to: graph.number(LARGEST_INDEX) };
  const kernel = new Kernel(problem);
  const checks: Check[] = [];
  const steps: Step[] = [];
  const [failed, culprit] = [0, 1].map((i) => cell(graph, "out", i));
  /** After a fault, a loop may be endless or read past an array. */
  const unlessFailed = (ranges: readonly Range[]): Range[] =>
    ranges.map((range, i) =>
      i > 0 ? range : { ...range, to: graph.select(failed, graph.subtract(range.from, graph.one), range.to) },
    );

  /** A linear index is at its extremes at the ends of a loop, so the innermost loop need not run. */
  const within = (value: Expr, bounds: Bounds, ranges: readonly Range[], check: Check): void => {
    const last = ranges.at(-1);
    const line = last && affine(graph, value, last.index);
    const ends = line ? [last.from, last.to].map((end) => linear(graph, [1, line.rest], [line.weight, end])) : [value];
    const number = graph.number(checks.push(check));
    for (const end of new Set(ends)) {
      const faulty = graph.select(line ? lengthOf(graph, last) : graph.one, fault(graph, end, bounds), graph.zero);
      if (faulty === graph.zero) continue;
      const loops = unlessFailed(line ? ranges.slice(0, -1) : ranges);
      const tasks = [
        { ranges: loops, target: failed, value: graph.select(failed, failed, graph.multiply(number, faulty)) },
        { ranges: loops, target: culprit, value: graph.select(failed, culprit, end) },
      ];
      steps.push(...kernel.steps(tasks));
    }
  };

  const seen = new Set<string>();
  /** `names` has the name that the model gives to the index of each loop. */
  const visit = (where: string, expr: Expr, loops: readonly Range[], names: ReadonlyMap<Expr, Expr>): void => {
    const text = (part: Expr): string => describe(graph, graph.substitute(unwrapped(graph, part), names));
    for (const part of outermost([expr], isIndexed)) {
      // Such a sum is computed once, outside the loops.
      const ranges = isTotal(part) && !changesIn(part, loops) ? [] : loops;
      const key = [part, ...ranges.flatMap(({ from, to }) => [from, to])].map(({ id }) => id).join();
      if (seen.has(key)) continue;
      seen.add(key);
      if (!isTotal(part)) {
        const array = arrayOf(part);
        indicesOf(part).forEach((index, dimension) => {
          visit(where, index, ranges, names);
          const check = { where, text: text(part), array: array.label, dimension };
          within(
            isWrap(index) ? index.args[0] : index,
            isWrap(index) ? anywhere : shapes.get(array)![dimension],
            ranges,
            check,
          );
        });
        continue;
      }
      const [range, summand] = open(graph, part, ranges.length);
      for (const end of [range.from, range.to]) {
        visit(where, end, ranges, names);
        within(end, anywhere, ranges, { where, text: text(end) });
      }
      const terms = total(graph, larger(graph, graph.zero, lengthOf(graph, range)), unlessFailed(ranges));
      const counted = { where, text: text(part.args[1]), counts: true };
      within(terms, { from: graph.zero, to: graph.number(MOST_TERMS) }, [], counted);
      visit(where, summand, [...ranges, range], new Map(names).set(range.index, part.args[1]));
    }
  };
  for (const { where, value, ranges } of problem.uses) visit(where, value, ranges, new Map());

  return { checks, firstFault: new LoopProgram("The first check of the indices that fails.", ["state", "out"], steps) };
}

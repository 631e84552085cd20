// Where each number lies. A state has the variables one after another, an array row by row, the time and the work. The
// parameters are the scalars, and then the arrays. Addresses are formulas of the sizes, so one kernel serves them all.
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { arrayOf, entry, indicesOf, isEntry, lengthOf, linear, rewriter } from "../algebra/indexed.js";
import { type Range, siteOf, sitesOf } from "../algebra/indexed.js";
import type { Problem } from "../language/problem.js";

/** An entry of one of a kernel's arrays, which count from 0. */
export function cell(graph: Graph, array: string, address: Expr | number): Expr {
  return entry(graph, graph.name(`${array} array`, 0, array), [
    typeof address === "number" ? graph.number(address) : address,
  ]);
}

export class Storage {
  /** The number of variables, with every entry counted. It is also the address of the time. */
  readonly count: Expr;
  private readonly offsets = new Map<Name, Expr>();

  constructor(private readonly problem: Problem) {
    const { graph, variables, parameters, time, shapes } = problem;
    const place = (names: readonly Name[]): Expr =>
      names.reduce((offset, name) => {
        this.offsets.set(name, offset);
        const lengths = (shapes.get(name) ?? []).map((bounds) => lengthOf(graph, bounds));
        return linear(graph, [1, offset], [1, graph.multiply(...lengths)]);
      }, graph.zero);
    this.offsets.set(time, (this.count = place(variables)));
    this.offsets.set(graph.name("variable", time.index + 1, "work"), graph.add([this.count, graph.one]));
    place(parameters.toSorted((a, b) => Number(shapes.has(a)) - Number(shapes.has(b))));
  }

  /** The loops over all of a variable, and its entry in them. */
  all(variable: Name): { ranges: Range[]; site: Expr } {
    const { graph, shapes } = this.problem;
    return { ranges: sitesOf(graph, shapes.get(variable)), site: siteOf(graph, shapes, variable) };
  }

  /** Of a scalar or an entry. */
  address(target: Expr): Expr {
    const { graph, shapes } = this.problem;
    const bounds = shapes.get(arrayOf(target)) ?? [];
    const within = indicesOf(target).reduce((rows, index, i) => {
      const before = graph.multiply(rows, lengthOf(graph, bounds[i]));
      return linear(graph, [1, before], [1, index], [-1, bounds[i].from]);
    }, graph.zero);
    return linear(graph, [1, this.offsets.get(arrayOf(target))!], [1, within]);
  }

  /** The cell for a scalar or an entry, in an array that is laid out as a state is. */
  in(array: string, target: Expr): Expr {
    return cell(this.problem.graph, array, this.address(target));
  }

  /** Turns the variables in an expression into cells of an array, and the entries of parameters likewise. */
  reader(array: string): (expr: Expr) => Expr {
    const { graph, shapes } = this.problem;
    return rewriter(graph, (part) => {
      const name = arrayOf(part);
      const stored = this.offsets.has(name) && (isEntry(part) || (name.varies && !shapes.has(name)));
      return stored ? this.in(name.varies ? array : "parameters", part) : part;
    });
  }
}

// A bond adds to both its ends. To scatter that takes a pass over the array for each end, and one to clear it. So
// wherever it can, an entry gathers what it gets from its own row, in one pass that writes it once.
import type { Contribution } from "../algebra/contributions.js";
import { type Expr, type Graph, numberIn } from "../algebra/graph.js";
import { type Bounds, indicesOf, isWrap, larger, linear, type Range, smaller } from "../algebra/indexed.js";
import type { Task } from "./loops.js";

const sameBounds = (a: Bounds, b: Bounds): boolean => a.from === b.from && a.to === b.to;

/** How far along the row a contribution lands from the index of its last loop, if that is always as far. */
function shiftOf(graph: Graph, sites: readonly Range[], { ranges, target }: Contribution): number | undefined {
  const shifts = indicesOf(target).map((index, i) =>
    numberIn(linear(graph, [1, isWrap(index) ? index.args[0] : index], [-1, sites[i].index])),
  );
  const inRow = (site: Range, i: number): boolean => shifts[i] === 0 && sameBounds(site, ranges[i]);
  if (ranges.length !== sites.length || !sites.slice(0, -1).every(inRow)) return undefined;
  if (sites.length === 0) return 0;
  const [site, range] = [sites.at(-1)!, ranges.at(-1)!];
  // A range that differs by more than a constant, such as that of one entry, would leave little to gather.
  const isNear = (["from", "to"] as const).every(
    (end) => numberIn(linear(graph, [1, site[end]], [-1, range[end]])) !== undefined,
  );
  return isNear ? shifts.at(-1) : undefined;
}

/** Of the contributions to one variable: some that set each entry once, and others to add afterwards. */
export function gathered(
  graph: Graph,
  { ranges: sites, site }: { ranges: readonly Range[]; site: Expr },
  all: readonly Contribution[],
): { sets: Task[]; adds: Task[] } {
  const near = all.flatMap((part) => {
    const shift = shiftOf(graph, sites, part);
    return shift === undefined ? [] : { part, shift, range: part.ranges.at(-1)! };
  });
  const far = all.filter((part) => !near.some((other) => other.part === part));
  const row = sites.at(-1);
  if (!row)
    return { sets: [{ ranges: [], target: site, value: graph.add(near.map(({ part }) => part.value)) }], adds: far };

  const plus = (expr: Expr, step: number): Expr => linear(graph, [1, expr], [step, graph.one]);
  const within = (from: Expr, to: Expr): Range[] => [...sites.slice(0, -1), { index: row.index, from, to }];
  // The entries that get something from each of the near contributions.
  const first = near.reduce((end, { range, shift }) => larger(graph, end, plus(range.from, shift)), row.from);
  const last = near.reduce((end, { range, shift }) => smaller(graph, end, plus(range.to, shift)), row.to);
  /** The rounds of a loop that land before and after those entries. */
  const margins = (part: Contribution, { from, to }: Bounds, shift: number): Task[] => {
    const [before, after] = [plus(first, -shift - 1), plus(last, 1 - shift)];
    const ranges = [
      plus(before, 1) === linear(graph, [1, from]) ? undefined : within(from, smaller(graph, to, before)),
      plus(after, -1) === linear(graph, [1, to]) ? undefined : within(larger(graph, plus(before, 1), after), to),
    ];
    return ranges.flatMap((margin) => (margin ? { ...part, ranges: margin, marginal: true } : []));
  };
  const values = near.map(({ part, shift }) =>
    graph.substitute(part.value, new Map([[row.index, plus(row.index, -shift)]])),
  );
  return {
    sets: [
      { ranges: within(first, last), target: site, value: graph.add(values) },
      ...margins({ ranges: sites, target: site, value: graph.zero }, row, 0),
    ],
    adds: [...near.flatMap(({ part, range, shift }) => margins(part, range, shift)), ...far],
  };
}

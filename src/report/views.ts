// The ways to look at a sweep: along one name, or over two.
import { cellOf, type Spread, Tally } from "./cells.js";
import { whole } from "./facts.js";
import { type Chart, type Column, extent, type Figure, type HeatMap, type Series } from "./page.js";

type Row = readonly string[];

export interface Quantity {
  readonly title: string;
  readonly label: string;
  readonly of: (row: Row) => number;
  readonly log?: boolean;
  readonly isLifetime?: boolean;
  /** It is one of the sweep's `columns`. */
  readonly isAsked?: boolean;
}

interface Varied {
  readonly spread: Spread;
  readonly column: number;
}

/** How the runs ended. A view without them is one of several, in which other names vary within each cell. */
interface Outcomes {
  readonly counts: ReadonlyMap<string, number>;
  readonly of: (row: Row) => string;
}

export interface View {
  add(row: Row): void;
  figures(): Figure[];
}

/** The most cells along a line, and along a side of a map. They bound the size of a page. */
const [LINE, SIDE] = [1024, 256];

/** Lifetimes often span decades, and a linear scale would then show only which runs lasted to the end. */
function isLog({ log, isLifetime }: Quantity, values: Column): boolean {
  const [least, greatest] = extent(values.filter((value) => value !== 0));
  return Boolean(log || (isLifetime && least > 0 && greatest > 30 * least));
}

export function lineView({ spread, column }: Varied, quantities: readonly Quantity[], outcomes?: Outcomes): View {
  const axis = spread.axis(LINE, LINE);
  const [places, failures, ...tallies] = [0, 0, ...quantities].map(() => new Tally(axis.cells));
  const used = (values: Column): Column => values.filter((_, cell) => places.counts[cell] > 0);
  return {
    add(row) {
      const place = Number(row[column]);
      const cell = cellOf(axis, place);
      places.add(cell, place);
      if (outcomes?.of(row) === "failed") failures.add(cell, place);
      quantities.forEach(({ of }, i) => tallies[i].add(cell, of(row)));
    },
    figures() {
      const [x, isShared] = [used(places.means()), extent(places.counts)[1] > 1];
      const spans: { label: string; from: number; to: number }[] = [];
      const [firsts, lasts] = [used(failures.least), used(failures.greatest)];
      firsts.forEach((from, i) => {
        if (from === Infinity) return;
        if (firsts[i - 1] < Infinity) spans.at(-1)!.to = lasts[i];
        else spans.push({ label: "failed", from, to: lasts[i] });
      });
      return quantities.map((quantity, i): Chart => {
        const [least, greatest, means] = [tallies[i].least, tallies[i].greatest, tallies[i].means()].map(used);
        const line: Series = { x, y: means, style: x.length <= 100 ? "joined dots" : "line" };
        const band = { x, y: least, upper: greatest };
        return {
          kind: "chart",
          title: outcomes ? quantity.title : `${quantity.title} along ${spread.name}`,
          caption: isShared && i === 0 ? "A band reaches from the least to the greatest of the runs there." : undefined,
          x: { label: spread.name },
          y: { label: quantity.label, log: isLog(quantity, least) },
          series: !isShared
            ? [line]
            : outcomes
              ? [band]
              : [
                  { ...band, label: "all runs" },
                  { ...line, label: "mean" },
                ],
          spans,
          strip: !(outcomes && (quantity.isLifetime || quantity.isAsked)),
        };
      });
    },
  };
}

export function mapView(across: Varied, up: Varied, quantities: readonly Quantity[], outcomes?: Outcomes): View {
  const [x, y] = [across, up].map(({ spread }) => spread.axis(outcomes ? SIDE : SIDE / 2));
  const [fates, ...tallies] = [0, ...quantities].map(() => new Tally(x.cells * y.cells));
  // The rarest comes last, and so shows in a cell that has several.
  const categories = [...(outcomes?.counts ?? [])].sort((a, b) => b[1] - a[1]).map(([name]) => name);
  return {
    add(row) {
      const cell = cellOf(x, Number(row[across.column])) + x.cells * cellOf(y, Number(row[up.column]));
      if (outcomes) fates.add(cell, categories.indexOf(outcomes.of(row)));
      quantities.forEach(({ of }, i) => tallies[i].add(cell, of(row)));
    },
    figures() {
      const most = extent(fates.counts)[1];
      const caption = (shown: string): string | undefined =>
        most > 1 ? `A cell holds up to ${whole(most)} runs, and shows the ${shown} of them.` : undefined;
      const maps = quantities.map((quantity, i): HeatMap => {
        const values = outcomes ? tallies[i].outliers() : tallies[i].means();
        return {
          kind: "heat map",
          title: outcomes ? quantity.title : `${quantity.title} over ${x.label} and ${y.label}`,
          caption: outcomes ? caption("most unusual") : "The mean over the other names.",
          ...{ x, y, values },
          color: { label: quantity.label, log: isLog(quantity, values) },
        };
      });
      if (!categories.some((name) => name !== "completed")) return maps;
      const color = { label: "outcome", categories };
      const outcome = { kind: "heat map", title: "Outcome", caption: caption("rarest"), x, y, color } as const;
      return maps.toSpliced(1, 0, { ...outcome, values: fates.greatest });
    },
  };
}

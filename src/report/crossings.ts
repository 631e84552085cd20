// The events of a sweep: a Poincaré section of all its starts, and a bifurcation diagram along the name that it varies.
// Their file is read twice, a row at a time: for the ranges, and then into a picture of fixed size.
import type { System } from "../system.js";
import { cellOf } from "./cells.js";
import { freePair } from "./events.js";
import { whole } from "./facts.js";
import type { Axis, Figure, HeatMap, Section } from "./page.js";
import { readRows } from "./rows.js";

/** An events file has these columns before the variables. */
const [RUN, EVENT, TIME, VARIABLES] = [0, 1, 2, 3];
/** The most events that get pictures, the most points that are drawn as dots, and the cells along a side beyond that. */
const [EVENTS, DOTS, SIDE] = [2, 12_000, 400];

type Range = [least: number, greatest: number];
type Scatter = Record<"x" | "y" | "color", Required<Pick<Axis, "label" | "range">>> & Pick<Figure, "title" | "caption">;

/** The one name that a sweep varies, with its value in each run. */
export interface Varied {
  readonly name: string;
  readonly values: readonly number[];
  readonly range: Range;
}

/** Where the events of one name lie. */
class Cloud {
  count = 0;
  /** Of each column. */
  readonly ranges: Range[] = [];

  add(cells: readonly string[]): void {
    this.count++;
    cells.forEach((cell, i) => {
      const [range, value] = [(this.ranges[i] ??= [Infinity, -Infinity]), Number(cell)];
      if (value < range[0]) range[0] = value;
      if (value > range[1]) range[1] = value;
    });
  }
}

interface Picture {
  add(x: number, y: number, color: number): void;
  figure(): Figure;
}

function dots({ x, y, title, caption }: Scatter): Picture {
  const [xs, ys]: number[][] = [[], []];
  return {
    add: (x, y) => void [xs.push(x), ys.push(y)],
    figure() {
      const series = [{ x: Float64Array.from(xs), y: Float64Array.from(ys), style: "dots" } as const];
      return { kind: "chart", title, caption, x, y, series, square: true };
    },
  };
}

function pixels(scatter: Scatter, columns: number): Picture {
  const side = ({ label, range: [from, to] }: Scatter["x"], cells: number): HeatMap["x"] => {
    const half = (to - from) / (cells - 1) / 2 || Math.abs(from) || 1;
    return { label, range: [from - half, to + half], cells };
  };
  const [x, y] = [side(scatter.x, columns), side(scatter.y, SIDE)];
  const values = new Float64Array(x.cells * y.cells).fill(NaN);
  return {
    add: (across, up, color) => void (values[cellOf(x, across) + x.cells * cellOf(y, up)] = color),
    figure: () => ({ ...scatter, kind: "heat map", x, y, values }),
  };
}

interface Plan {
  readonly event: string;
  readonly picture: Picture;
  readonly take: (cells: readonly string[]) => void;
}

/** `isLate` tells the events after the middle of the run, by when a transient should have died away. */
export async function crossingSection(
  system: System,
  path: string,
  isLate: (t: number) => boolean,
  varied?: Varied,
): Promise<Section> {
  const clouds = new Map<string, { all: Cloud; late: Cloud }>();
  let names: string[] = [];
  await readRows(path, (header) => {
    names = header;
    return (cells) => {
      if (!clouds.has(cells[EVENT])) clouds.set(cells[EVENT], { all: new Cloud(), late: new Cloud() });
      const { all, late } = clouds.get(cells[EVENT])!;
      all.add(cells);
      if (varied && isLate(Number(cells[TIME]))) late.add(cells);
    };
  });

  const frequent = [...clouds].sort(([, a], [, b]) => b.all.count - a.all.count).slice(0, EVENTS);
  const plans = frequent.flatMap(([event, { all, late }]): Plan[] => {
    const pair = freePair(system, all.ranges.slice(VARIABLES));
    const [a, b] = pair ? pair.map((i) => VARIABLES + i) : [TIME, names.length - 1];
    const axis = ({ ranges }: Cloud, column: number): Scatter["x"] => ({ label: names[column], range: ranges[column] });
    const colorOf = (cells: readonly string[]): number => varied?.values[Number(cells[RUN]) - 1] ?? Number(cells[RUN]);
    const color = varied ? { label: varied.name, range: varied.range } : axis(all, RUN);
    const caption = `The state at each of ${whole(all.count)} crossings.`;
    const scatter = { title: `Poincaré section at “${event}”`, caption, x: axis(all, a), y: axis(all, b), color };
    const section = all.count <= DOTS ? dots(scatter) : pixels(scatter, SIDE);
    const plan: Plan = {
      event,
      picture: section,
      take: (cells) => section.add(Number(cells[a]), Number(cells[b]), colorOf(cells)),
    };
    if (!varied || late.count === 0) return [plan];

    const shown = pair ? a : b;
    const along = {
      title: `Bifurcation diagram at “${event}”`,
      caption: "The crossings in the second half of each run.",
      x: color,
      y: axis(late, shown),
      color: axis(late, b),
    };
    const diagram = late.count <= DOTS ? dots(along) : pixels(along, Math.min(SIDE, varied.values.length));
    const take: Plan["take"] = (cells) => {
      if (isLate(Number(cells[TIME]))) diagram.add(colorOf(cells), Number(cells[shown]), Number(cells[b]));
    };
    return [plan, { event, picture: diagram, take }];
  });
  await readRows(path, () => (cells) => plans.forEach(({ event, take }) => event === cells[EVENT] && take(cells)));
  return {
    title: "Events",
    text: plans.length === 0 ? "No run had an event." : undefined,
    figures: plans.map(({ picture }) => picture.figure()),
  };
}

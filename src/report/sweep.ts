// The page of a sweep. Its file is read twice, a row at a time: for the ranges, and then into cells.
import type { Options } from "../run/options.js";
import { brief } from "../run/result.js";
import type { System } from "../system.js";
import { Spread } from "./cells.js";
import { crossingSection } from "./crossings.js";
import { settings, whole } from "./facts.js";
import { toHtml } from "./html.js";
import { extent, type Fact } from "./page.js";
import { readRows } from "./rows.js";
import { lineView, mapView, type Quantity, type View } from "./views.js";

/** The most names that get charts, and the most variables. */
const SHOWN = 12;
/** The most maps of lifetimes and of columns that were asked for. */
const MAPS = 4;

interface Survey {
  readonly header: readonly string[];
  /** Of the varied names, which come first. */
  readonly spreads: readonly Spread[];
  /** The count of each: "completed", "failed", or the name of the event that stopped the run. */
  readonly outcomes: ReadonlyMap<string, number>;
}

async function survey(path: string): Promise<Survey> {
  const found = { header: [] as string[], spreads: [] as Spread[], outcomes: new Map<string, number>() };
  await readRows(path, (header) => {
    const count = header.findIndex((_, i) => header.slice(i, i + 3).join() === "status,event,t");
    const spreads = header.slice(0, count).map((name) => new Spread(name));
    Object.assign(found, { header, spreads });
    return (cells) => {
      spreads.forEach((spread, i) => spread.add(Number(cells[i])));
      const outcome = outcomeOf(cells, count);
      found.outcomes.set(outcome, (found.outcomes.get(outcome) ?? 0) + 1);
    };
  });
  return found;
}

const outcomeOf = (cells: readonly string[], at: number): string =>
  cells[at] === "stopped" ? `stopped: ${cells[at + 1]}` : cells[at];

/** What is worth a picture, the most telling first. A failed run has no values. */
function quantitiesOf({ variables, autonomous }: System, { header, spreads, outcomes }: Survey): Quantity[] {
  const at = spreads.length;
  const column = (index: number): Quantity["of"] => {
    return (cells) => (cells[at] === "failed" ? NaN : parseFloat(cells[index]));
  };
  const atEnd = (index: number): Quantity => ({
    title: `${header[index]} at the end`,
    label: header[index],
    of: column(index),
  });
  // After status, event and t come energyDrift if there is an energy, the variables, and the columns that were asked for.
  const hasEnergy = header[at + 3] === "energyDrift";
  const rest = [...header.keys()].slice(at + 3 + Number(hasEnergy));
  const chaos = { title: "Map of chaos", label: "largest Lyapunov exponent" };
  const asked = rest
    .slice(variables.length)
    .map((i) => ({ ...atEnd(i), ...(header[i] === "lyapunov" && chaos), isAsked: true }));
  const lifetime = { title: "Lifetime", label: "end time t", of: column(at + 2), isLifetime: true };
  const title = autonomous ? "Energy drift" : "Change of energy";
  const drift = { title, label: title.toLowerCase(), of: column(at + 3), log: true };
  const stops = [...outcomes.keys()].some((outcome) => outcome.startsWith("stopped"));
  const ends = rest.slice(0, Math.min(variables.length, SHOWN)).map(atEnd);
  return [...asked.slice(0, SHOWN), ...(stops ? [lifetime] : []), ...ends, ...(hasEnergy ? [drift] : [])];
}

/** A map is large. Those of the variables are drawn only where there is nothing better to show. */
function mapped(quantities: readonly Quantity[]): Quantity[] {
  const telling = quantities.filter(({ isAsked, isLifetime }) => isAsked || isLifetime).slice(0, MAPS);
  return [
    ...new Set([...(telling.length > 0 ? telling : quantities.slice(0, 2)), ...quantities.filter(({ log }) => log)]),
  ];
}

function viewsOf(system: System, found: Survey): View[] {
  const { spreads, outcomes } = found;
  const varied = spreads
    .map((spread, column) => ({ spread, column }))
    .filter(({ spread }) => spread.least < spread.greatest);
  const quantities = quantitiesOf(system, found);
  const [first] = quantities;
  const fates = { counts: outcomes, of: (cells: readonly string[]) => outcomeOf(cells, spreads.length) };
  if (varied.length < 2) return [lineView(varied[0] ?? { spread: spreads[0], column: 0 }, quantities, fates)];
  const [a, b, c] = varied;
  if (!c) return [mapView(a, b, mapped(quantities), fates)];
  return [
    ...[
      [a, b],
      [a, c],
      [b, c],
    ].map(([x, y]) => mapView(x, y, [first])),
    ...varied.slice(0, SHOWN).map((name) => lineView(name, [first])),
  ];
}

/** `options` are those of each run, and `path` is the sweep's CSV file. `events` is that of its events, if it kept them. */
export async function sweepHtml(
  system: System,
  options: Options,
  path: string,
  command: string,
  warnings: readonly string[] = [],
  events?: string,
): Promise<string> {
  const found = await survey(path);
  const { spreads, outcomes } = found;
  const views = viewsOf(system, found);
  const [lone, other] = spreads.filter(({ least, greatest }) => least < greatest);
  const values: number[] = [];
  const varied =
    events && lone && !other ? { name: lone.name, values, range: extent([lone.least, lone.greatest]) } : undefined;
  await readRows(path, () => (cells) => {
    for (const view of views) view.add(cells);
    if (varied) values.push(Number(cells[spreads.indexOf(lone)]));
  });
  const { from = 0, until } = options;
  const isLate = (t: number): boolean => Math.abs(t - from) > Math.abs(until - t);
  const crossings = events ? [await crossingSection(system, events, isLate, varied)] : [];
  const runs = [...outcomes.values()].reduce((sum, count) => sum + count, 0);
  const names = spreads.map(({ name }) => name);
  const ranges = spreads.map(({ name, least, greatest }) => `${name} from ${brief(least)} to ${brief(greatest)}`);
  const counts = [...outcomes].map(([outcome, count]) => `${whole(count)} ${outcome.replace(/: (.*)/, " on “$1”")}`);
  return toHtml({
    title: `Sweep of ${system.name}`,
    summary: `${whole(runs)} ${runs === 1 ? "run" : "runs"}: ${counts.join(", ")}.`,
    command,
    facts: [["Varied", ranges.join(", ")] as Fact, ...settings(system, options, names), ["Rows", path]],
    warnings,
    sections: [...crossings, { title: "Results", figures: views.flatMap((view) => view.figures()) }],
  });
}

// The events of a run on its page.
import { eventRow } from "../run/columns.js";
import { brief, type Run, type RunEvent } from "../run/result.js";
import type { System } from "../system.js";
import { whole } from "./facts.js";
import { type Chart, extent, type Section } from "./page.js";

/** The most events that are marked in charts, listed, and drawn as dots. */
const [MARKED, LISTED, DOTS] = [12, 40, 12_000];
/** The most sections, and the most variables in the list. */
const [SECTIONS, COLUMNS] = [3, 6];
/** Over so many events, a variable that moves by less than this share of its peers is fixed by the condition. */
const [SURVEYED, FIXED] = [100, 1e-9];

export function eventSpans({ events }: Pick<Run, "events">): Chart["spans"] {
  return events.length > MARKED ? [] : events.map(({ name, t }) => ({ label: name, from: t, to: t }));
}

/**
 * The indices of a coordinate and its momentum, or else of any two variables, that an event's condition does not hold
 * fixed. `ranges` are those of the variables at the events.
 */
export function freePair(
  { variables, canonical }: System,
  ranges: readonly (readonly number[])[],
): number[] | undefined {
  const half = canonical ? variables.length / 2 : variables.length;
  // Round-off is told from motion by the size of the variables of the same kind.
  const sizes = [ranges.slice(0, half), ranges.slice(half)].map((peers) => extent(peers.flat().map(Math.abs))[1]);
  const isFree = ranges.map(([least, greatest], i) => greatest - least > FIXED * sizes[Number(i >= half)]);
  const conjugate = isFree.findIndex((free, i) => free && isFree[i + half]);
  if (conjugate >= 0) return [conjugate, conjugate + half];
  const free = [...isFree.keys()].filter((i) => isFree[i]);
  return half > 1 && free.length >= 2 ? free : undefined;
}

function section(system: System, name: string, events: readonly RunEvent[], room: number): Chart {
  const shown = events.slice(0, room);
  const rows = shown.map((event) => eventRow(event).slice(1) as number[]);
  const ranges = system.variables.map((_, i) => extent(rows.slice(0, SURVEYED).map((row) => row[i + 1])));
  const [x, y] = freePair(system, ranges) ?? [-1, system.variables.length - 1];
  const column = (i: number): Float64Array => Float64Array.from(rows, (row) => row[i + 1]);
  return {
    kind: "chart",
    title: `The state at each “${name}”`,
    caption: shown.length < events.length ? `The first ${whole(room)} of ${whole(events.length)}.` : undefined,
    x: { label: system.variables[x] ?? "t" },
    y: { label: system.variables[y] },
    series: [{ x: column(x), y: column(y), style: "dots" }],
  };
}

export function eventSection(system: System, run: Run): Section {
  const kinds = Object.entries(system.model.events ?? {}).map(([name, { when }]) => ({
    name,
    when,
    events: run.events.filter((event) => event.name === name),
  }));
  const frequent = kinds.filter(({ events }) => events.length > MARKED).slice(0, SECTIONS);
  const variables = system.variables.slice(0, COLUMNS);
  const totals = {
    header: ["event", "when", "count", "first", "last"],
    rows: kinds.map(({ name, when, events }) => [
      name,
      when.slice(0, 200),
      whole(events.length),
      ...[events[0], events.at(-1)].map((event) => (event ? brief(event.t) : "")),
    ]),
  };
  const list = {
    caption: run.events.length > LISTED ? `The first ${LISTED}. The output of --json has them all.` : undefined,
    header: ["event", "t", ...variables],
    rows: run.events
      .slice(0, LISTED)
      .map((event) => [
        event.name,
        ...(eventRow(event).slice(1, 2 + variables.length) as number[]).map((x) => brief(x)),
      ]),
  };
  return {
    title: "Events",
    figures: frequent.map(({ name, events }) => section(system, name, events, DOTS / frequent.length)),
    tables: [totals, list].filter(({ rows }) => rows.length > 0),
  };
}

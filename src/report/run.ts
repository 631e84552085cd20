// The page of one run.
import { declarationOf } from "../arrays/layout.js";
import { printRange, rangeIn } from "../arrays/words.js";
import { columnsOf, type Sink } from "../run/simulation.js";
import { brief, type Run } from "../run/result.js";
import { accuracyOf, whyEnergyChanges } from "../run/words.js";
import type { System } from "../system.js";
import { ArrayViews } from "./arrays.js";
import { Envelope } from "./envelope.js";
import { eventSection, eventSpans } from "./events.js";
import { settings, whole } from "./facts.js";
import { toHtml } from "./html.js";
import { type Chart, type Curve, extent, type Fact, type Page, type Section } from "./page.js";
import { Trace } from "./trace.js";

/** The variables whose charts are open from the start, and those that have a chart at all. */
const [OPEN, CHARTED] = [24, 1000];

/** The variables to follow, and those of them that each figure shows. */
function viewsOf({ variables, canonical, arrays }: System): { followed: number; views: string } {
  if (arrays && arrays.variables.blocks.length < variables.length) return { followed: 0, views: "" };
  const coordinates = canonical ? variables.length / 2 : variables.length;
  if (coordinates >= 3) return { followed: 3, views: "012 01 02 12" };
  if (canonical && coordinates === 2) return { followed: 4, views: "01 02 13" };
  return variables.length === 2 ? { followed: 2, views: "01" } : { followed: 0, views: "" };
}

/** Takes the samples of a run as they come, in fixed memory, and makes the run's page. */
export class RunReport {
  private readonly system: System;
  private readonly envelope: Envelope;
  private readonly trace: Trace;
  private readonly arrays: ArrayViews | undefined;
  /** What has a chart. The envelope has two columns for an array: its least and its greatest entry. */
  private readonly quantities: { name: string; place: number; length: number; columns: number[] }[];
  private readonly outline: Float64Array;

  constructor(system: System) {
    this.system = system;
    const { variables, observables, equations, arrays } = system;
    const names = columnsOf({ observables, equations, variables: arrays ? [] : variables }).slice(1);
    let [place, width] = [1, 1];
    this.quantities = [
      ...(arrays?.variables.blocks ?? []).map((block) => ({ name: declarationOf(block), length: block.length })),
      ...names.map((name) => ({ name, length: 1 })),
    ].map(({ name, length }) => {
      const columns = length > 1 ? [width++, width++] : [width++];
      return { name, length, columns, place: (place += length) - length };
    });
    this.outline = new Float64Array(width);
    this.envelope = new Envelope(width);
    this.arrays = width > this.quantities.length + 1 ? new ArrayViews(system) : undefined;
    this.trace = new Trace(Array.from({ length: viewsOf(system).followed }, (_, i) => i + 1));
  }

  readonly sink: Sink = (row) => {
    this.envelope.sink(this.arrays ? this.outlineOf(row) : row);
    this.arrays?.sink(row);
    this.trace.sink(row);
  };

  /** `failure` is the message of a run that failed. The run's own samples are not read. */
  html(run: Run, command: string, failure?: string): string {
    return toHtml(this.page(run, command, failure));
  }

  page(run: Run, command: string, failure?: string): Page {
    const { system, envelope } = this;
    const charts = this.overTime(run);
    const count = (system.arrays?.variables.blocks ?? system.variables).length;
    const variables = charts.slice(0, count);
    const observables = charts.slice(count, count + system.observables.length);
    const banded = `Each band reaches from the least to the greatest of ${whole(envelope.stride)} samples, so it shows every peak.`;
    const sections: Section[] = [
      this.path(run),
      ...(this.arrays ? [this.arrays.maps()] : []),
      { title: "Energy", figures: system.equations.hasEnergy ? [this.energy(charts.at(-1)!)] : [] },
      { title: "Variables", text: envelope.stride > 1 ? banded : undefined, figures: variables.slice(0, OPEN) },
      { title: "More variables", folded: true, ...limited(variables.slice(OPEN)) },
      { title: "Observables", folded: observables.length > OPEN, ...limited(observables) },
      eventSection(system, run),
    ];
    return {
      title: `Run of ${system.name}`,
      summary: this.ending(run),
      command,
      facts: [
        ...settings(system, run.options),
        ["Work", `${whole(run.steps)} steps in ${brief(run.seconds, 2)} s, ${whole(envelope.rows)} samples`],
        ...accuracyOf(system, run).map(([name, value]): Fact => [capital(name), value]),
      ],
      warnings: [...(failure ? [failure] : []), ...run.warnings],
      sections: [...sections.filter(({ figures, tables }) => figures?.length || tables?.length), this.ranges(charts)],
    };
  }

  /** The path and its projections, or else phase plots. */
  path({ events }: Pick<Run, "events">): Section {
    if (this.arrays) return this.arrays.paths();
    const { variables, canonical } = this.system;
    const { columns, share, resolved } = this.trace.result();
    const [t, ...values] = columns;
    const figures = (viewsOf(this.system).views.match(/\d+/g) ?? []).map((view): Curve => {
      const shown = [...view].map(Number);
      const [first, second] = shown.map((i) => variables[i]);
      const isPhase = canonical && shown[1] - shown[0] === variables.length / 2;
      return {
        kind: "curve",
        title: shown.length === 3 ? "Path in 3D" : `${isPhase ? "Phase plot: " : ""}${second} against ${first}`,
        t,
        axes: shown.map((i) => ({ label: variables[i], values: values[i] })),
        joined: resolved,
        landmarks: [
          { label: "start", at: shown.map((i) => values[i][0]) },
          { label: this.stop(events) ?? "end", at: shown.map((i) => values[i][t.length - 1]) },
        ],
      };
    });
    const notes = [
      resolved || t.length < 2
        ? ""
        : "The samples lie too far apart to be joined. A smaller --every shows the path between them.",
      share < 1
        ? `The path is too long to draw whole. These stretches are about ${brief(100 * share, 1)}% of it, and include its farthest points.`
        : "",
    ];
    return { title: "Path", text: notes.join(" ").trim(), figures };
  }

  /** A chart for each variable, each observable and the energy. */
  overTime(run: Pick<Run, "events">): Chart[] {
    const [all, spans] = [this.envelope.series(), eventSpans(run)];
    return this.quantities.map(({ name, columns }) => {
      const [series, greatest] = columns.map((column) => all[column - 1]);
      return {
        kind: "chart",
        title: name,
        caption: greatest && "From the least to the greatest entry.",
        x: { label: "t" },
        y: { label: name },
        series: [greatest ? { x: series.x, y: series.y, upper: greatest.upper ?? greatest.y } : series],
        spans,
        strip: true,
      };
    });
  }

  private outlineOf(row: Float64Array): Float64Array {
    const { outline } = this;
    outline[0] = row[0];
    for (const { place, length, columns } of this.quantities)
      outline.set(rangeIn(row, place, length).slice(0, columns.length), columns[0]);
    return outline;
  }

  private stop(events: Run["events"]): string | undefined {
    return events.findLast(({ name }) => this.system.model.events?.[name]?.stop)?.name;
  }

  private ending({ status, t, events }: Run): string {
    const stop = this.stop(events);
    return `The run ${status} at t = ${brief(t)}${status === "stopped" && stop ? `, on the event “${stop}”` : ""}.`;
  }

  private energy(chart: Chart): Chart {
    const start = this.envelope.first.at(-1)!;
    const change = (value: number): number => value - start;
    const why = whyEnergyChanges(this.system);
    return {
      ...chart,
      title: why ? "Change of energy" : "Energy error",
      caption: `H starts at ${brief(start, 12)}. ${why ? `${capital(why)}.` : "It should stay there."}`,
      y: { label: "H − H(start)" },
      series: chart.series.map((series) => ({ ...series, y: series.y.map(change), upper: series.upper?.map(change) })),
      strip: false,
    };
  }

  private ranges(charts: readonly Chart[]): Section {
    const { first, last } = this.envelope;
    const rows = charts.map(({ title, series: [{ y, upper = y }] }, i) => {
      const [least, greatest = least] = this.quantities[i].columns;
      const ends = [first, last].map((row) => printRange(row[least], row[greatest]));
      return [title, ...ends, ...extent(y, upper).map((value) => brief(value, 10))];
    });
    const header = ["name", "start", "end", "least", "greatest"];
    return { title: "Values", folded: rows.length > OPEN, tables: [{ header, rows: rows.slice(0, 5 * CHARTED) }] };
  }
}

const capital = (text: string): string => text[0].toUpperCase() + text.slice(1);

function limited(charts: readonly Chart[]): Pick<Section, "figures" | "text"> {
  const rest = charts.length - CHARTED;
  return { figures: charts.slice(0, CHARTED), text: rest > 0 ? `The last ${whole(rest)} have no chart.` : undefined };
}

// The arrays of a run on its page: a chain over space and time, a lattice at three times, and bodies as paths.
import type { Block } from "../arrays/layout.js";
import { brief } from "../run/result.js";
import type { Sink } from "../run/simulation.js";
import type { System } from "../system.js";
import { whole } from "./facts.js";
import type { Curve, HeatMap, Section } from "./page.js";
import { Trace } from "./trace.js";

/** These bound the size of a page: the cells along a chain and along a lattice's side, and the times and arrays kept. */
const [ALONG, SIDE, FRAMES, MAPS] = [256, 128, 256, 6];
/** Likewise the bodies that are followed, and the points of all their paths. */
const [BODIES, POINTS] = [200, 40_000];

/** The arrays that are the Cartesian coordinates of some bodies, if any are. */
function bodiesOf({ arrays, model }: System): Block[] {
  const { blocks } = arrays!.variables;
  const isCartesian = ({ name }: Block): boolean => /^[qr]?_?[xyz]$/i.test(name);
  const places = model.coordinates ? blocks.slice(0, blocks.length / 2) : blocks.filter(isCartesian);
  const lists = places.filter(({ indices }) => indices.length === 1);
  return lists.length >= 2 && lists.length <= 3 && lists.every(({ length }) => length === lists[0].length) ? lists : [];
}

const cellsOf = ({ indices }: Block): number[] =>
  indices.map(({ length }) => Math.min(length, indices.length === 1 ? ALONG : SIDE));

/** Of the entries that share a cell, the largest in size, so that no peak is lost. */
function picture(block: Block, row: Float64Array): Float64Array {
  const [width, across] = [block.indices.at(-1)!.length, cellsOf(block).at(-1)!];
  const [height, up] = [block.length / width, block.indices.length > 1 ? cellsOf(block)[0] : 1];
  const cells = new Float64Array(across * up);
  for (let i = 0; i < height; i++) {
    const first = Math.floor((i * up) / height) * across;
    for (let j = 0; j < width; j++) {
      const [cell, value] = [first + Math.floor((j * across) / width), row[1 + block.offset + i * width + j]];
      if (Math.abs(value) > Math.abs(cells[cell])) cells[cell] = value;
    }
  }
  return cells;
}

interface Frame {
  readonly t: number;
  readonly pictures: readonly Float64Array[];
}

/** Takes the samples of a sized system as they come, in fixed memory. */
export class ArrayViews {
  private readonly mapped: readonly Block[];
  private readonly bodies: readonly Block[];
  private readonly traces: readonly Trace[];
  /** Every `stride`-th sample, and the latest. */
  private frames: Frame[] = [];
  private stride = 1;
  private count = 0;
  private readonly latest: Float64Array;

  constructor(system: System) {
    const { variables } = system.arrays!;
    this.mapped = variables.blocks.filter(({ indices, length }) => indices.length > 0 && length > 1).slice(0, MAPS);
    this.bodies = bodiesOf(system);
    const length = Math.min(BODIES, this.bodies[0]?.length ?? 0);
    this.traces = Array.from({ length }, (_, i) => new Trace(this.bodies.map(({ offset }) => 1 + offset + i)));
    this.latest = new Float64Array(1 + variables.length);
  }

  readonly sink: Sink = (row) => {
    for (const trace of this.traces) trace.sink(row);
    this.latest.set(row.subarray(0, this.latest.length));
    if (this.count++ % this.stride !== 0 || this.frames.push(this.frameOf(row)) <= FRAMES) return;
    this.frames = this.frames.filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  };

  paths(): Section {
    const results: ReturnType<Trace["result"]>[] = [];
    let points = 0;
    for (const trace of this.traces)
      if (points < POINTS) points += results[results.push(trace.result()) - 1].columns[0].length;
    const joined = (k: number): Float64Array =>
      Float64Array.from(results.flatMap(({ columns }) => [...columns[k], NaN]));
    const [t, ...values] = [0, ...this.bodies].map((_, k) => joined(k));
    const isFlat = (k: number): boolean => values[k].every((value) => !(Math.abs(value - values[k][0]) > 0));
    const axes = this.bodies.map(({ name }, k) => ({ label: name, values: values[k] }));
    const moving = axes.filter((_, k) => !isFlat(k));
    const shown = moving.length === 2 ? moving : axes;
    const views =
      shown.length === 3 ? [shown, shown.slice(0, 2), [shown[0], shown[2]]] : shown.length > 0 ? [shown] : [];
    const resolved = results.filter((result) => result.resolved).length >= results.length / 2;
    const figures = views.map((view): Curve => ({
      kind: "curve",
      title: view.length === 3 ? "Paths in 3D" : `Paths: ${view[1].label} against ${view[0].label}`,
      ...{ t, axes: view, joined: resolved, landmarks: [] },
    }));
    const all = this.bodies[0]?.length ?? 0;
    const notes = [
      results.length < all && `These are the first ${whole(results.length)} of ${whole(all)} bodies.`,
      results.some(({ share }) => share < 1) && "A path that is too long to draw whole is shown in stretches.",
      !resolved && "The samples lie too far apart to be joined. A smaller --every shows the paths between them.",
    ];
    return { title: "Paths", text: notes.filter(Boolean).join(" "), figures };
  }

  maps(): Section {
    const last = this.frameOf(this.latest);
    const frames = this.frames.at(-1)?.t === last.t ? this.frames : [...this.frames, last];
    if (last.t < frames[0].t) frames.reverse();
    const figures = this.mapped.flatMap((block, k): HeatMap[] => {
      const axes = block.indices.map(({ from, length }, i): HeatMap["x"] => ({
        label: "ij"[i],
        range: [from - 1 / 2, from + length - 1 / 2],
        cells: cellsOf(block)[i],
      }));
      const isShared = axes.some(({ cells }, i) => cells < block.indices[i].length);
      const map = {
        kind: "heat map",
        caption: isShared ? "A cell holds several entries, and shows the largest in size." : undefined,
        color: { label: block.name },
        x: axes.at(-1)!,
      } as const;
      if (axes.length === 2) {
        const shown = new Set([frames[0], frames[frames.length >> 1], frames.at(-1)!]);
        return [...shown].map(({ t, pictures }) => ({
          ...map,
          title: `${block.name} at t = ${brief(t)}`,
          y: axes[0],
          values: pictures[k],
        }));
      }
      if (frames.length < 2) return [];
      // The samples need not be evenly spaced, so each row shows the nearest.
      const [from, to, cells] = [frames[0].t, frames.at(-1)!.t, frames.length];
      const interval = (to - from) / (cells - 1);
      const nearest = (t: number): Frame => frames.reduce((a, b) => (Math.abs(b.t - t) < Math.abs(a.t - t) ? b : a));
      const values = Float64Array.from(frames.flatMap((_, i) => [...nearest(from + i * interval).pictures[k]]));
      const y = { label: "t", range: [from - interval / 2, to + interval / 2], cells } as const;
      return [{ ...map, title: `${block.name} over space and time`, y, values }];
    });
    return { title: "Arrays", folded: this.bodies.length > 0 && this.bodies[0].length < ALONG / 8, figures };
  }

  private frameOf(row: Float64Array): Frame {
    return { t: row[0], pictures: this.mapped.map((block) => picture(block, row)) };
  }
}

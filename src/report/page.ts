// A report as plain data. The builders make one, html.ts writes it down, and browser/ draws it. All text is plain text.

/** Values along a figure. One that is not finite is a gap. A column that several figures share is stored once. */
export type Column = Float64Array;

export interface Axis {
  readonly label: string;
  /** Zeros get a place of their own below the smallest value. */
  readonly log?: boolean;
  /** It counts things, so it has no ticks between whole numbers. */
  readonly whole?: boolean;
  /** By default, the range of the data. */
  readonly range?: readonly [from: number, to: number];
}

export interface Series {
  /** For the legend. Series with one label share their colour. */
  readonly label?: string;
  readonly x: Column;
  readonly y: Column;
  /** With this, the series is a band from `y` up to it. */
  readonly upper?: Column;
  /** By default, a line. */
  readonly style?: "line" | "dots" | "joined dots";
}

interface Framed {
  readonly title: string;
  readonly caption?: string;
}

export interface Chart extends Framed {
  readonly kind: "chart";
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Stretches of x to shade, or single values to mark. */
  readonly spans?: readonly { readonly label: string; readonly from: number; readonly to: number }[];
  /** A low chart, for when there are many. */
  readonly strip?: boolean;
  /** As high as it is wide. */
  readonly square?: boolean;
}

/** A curve in two or three dimensions, coloured by time. */
export interface Curve extends Framed {
  readonly kind: "curve";
  readonly t: Column;
  readonly axes: readonly { readonly label: string; readonly values: Column }[];
  readonly joined: boolean;
  readonly landmarks: readonly { readonly label: string; readonly at: readonly number[] }[];
}

export interface HeatMap extends Framed {
  readonly kind: "heat map";
  /** The ranges reach from the outer edge of the first cell to that of the last. */
  readonly x: Required<Pick<Axis, "label" | "range">> & { readonly cells: number };
  readonly y: HeatMap["x"];
  /** Row by row: x changes fastest. */
  readonly values: Column;
  /** A scale, or else the names that the values index. */
  readonly color: Axis | { readonly label: string; readonly categories: readonly string[] };
}

export type Figure = Chart | Curve | HeatMap;

export interface Table {
  readonly caption?: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface Section {
  readonly title: string;
  readonly text?: string;
  readonly figures?: readonly Figure[];
  readonly tables?: readonly Table[];
  /** Closed, and not drawn, until the reader opens it. */
  readonly folded?: boolean;
}

export type Fact = readonly [label: string, value: string];

export interface Page {
  readonly title: string;
  /** The result in a sentence. */
  readonly summary: string;
  readonly command: string;
  readonly facts: readonly Fact[];
  readonly warnings: readonly string[];
  readonly sections: readonly Section[];
}

/** The least and the greatest finite value, or Infinity and −Infinity if there is none. */
export function extent(...columns: readonly Iterable<number>[]): [least: number, greatest: number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const column of columns) {
    for (const value of column) {
      if (!Number.isFinite(value)) continue;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  }
  return [least, greatest];
}

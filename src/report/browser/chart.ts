import * as Plot from "@observablehq/plot";
import type { Chart, Series } from "../page.js";
import { framed, MUTED, stack, tip } from "./frame.js";
import { type Entry, legend, swatch } from "./legend.js";
import { type Scale, scaleOf, typeset } from "./scale.js";

const COLORS = 7;
const symbols = ["circle", "square", "triangle", "diamond", "star", "cross", "wye"] as const;
const dashes = [undefined, "6 3", "1.5 3", "8 3 1.5 3"];
/** Opacities. */
const [SHADING, BAND] = [0.14, 0.3];
export const colorOf = (k: number): string => `var(--series-${(k % COLORS) + 1})`;

/** The k-th series has its own colour and symbol, and its own dashes once the colours run out. */
function seriesMarks({ label, x, y, upper, style }: Series, k: number): Plot.Markish[] {
  const [color, isDense] = [colorOf(k), x.length > 200];
  if (upper) {
    // A band that is alone stands for a line too dense to draw. One of several lets the others show.
    const look = label ? { fillOpacity: BAND } : { stroke: color, strokeWidth: 1.25, strokeLinejoin: "round" };
    return [Plot.areaY(x, { x, y1: y, y2: upper, fill: color, ...look })];
  }
  const strokeDasharray = dashes[Math.floor(k / COLORS) % dashes.length];
  return [
    style !== "dots" ? Plot.line(x, { x, y, stroke: color, strokeWidth: isDense ? 1.25 : 1.5, strokeDasharray }) : null,
    style?.endsWith("dots")
      ? Plot.dot(x, { x, y, fill: color, r: isDense ? 1.2 : 3.5, symbol: symbols[k % COLORS] })
      : null,
  ];
}

function seriesEntry({ label, upper, style }: Series, k: number): Entry {
  if (upper) return swatch(label!, colorOf(k), BAND);
  const sample = (x: number[], y: number, style: Series["style"]): Plot.Markish =>
    seriesMarks({ x: Float64Array.from(x), y: Float64Array.from(x, () => y), style }, k);
  return {
    label: label!,
    sample: (x, y) => [
      style !== "dots" ? sample([x - 9, x + 9], y, "line") : null,
      style?.endsWith("dots") ? sample([x], y, "dots") : null,
    ],
  };
}

function spanMarks({ spans = [] }: Chart, x: Scale): { marks: Plot.Markish[]; entries: Entry[] } {
  const labels = [...new Set(spans.map(({ label }) => label))];
  const kinds = labels.map((label, k) => {
    const own = spans.filter((span) => span.label === label);
    const color = label === "stable" ? "var(--good)" : label === "failed" ? "var(--bad)" : MUTED;
    const line = { stroke: color, strokeDasharray: dashes[1 + (k % 3)] };
    const [x1, x2] = (["from", "to"] as const).map((end) => own.map((span) => x.at(span[end])));
    const isWide = own.some(({ from, to }) => from !== to);
    const rules = x1.filter((_, i) => x1[i] === x2[i]);
    return {
      marks: [Plot.rect(own, { x1, x2, fill: color, fillOpacity: SHADING }), Plot.ruleX(rules, line)],
      entry: isWide
        ? swatch(label, color, 2 * SHADING)
        : { label, sample: (x: number, y: number) => Plot.ruleY([y], { x1: x - 9, x2: x + 9, ...line }) },
    };
  });
  return { marks: kinds.map(({ marks }) => marks), entries: kinds.map(({ entry }) => entry) };
}

function tipOf(chart: Chart, x: Scale, y: Scale): Plot.Markish {
  const points = chart.series.flatMap(({ label, x, y, upper }) =>
    (upper ? [y, upper] : [y]).flatMap((values) => Array.from(x, (x, i) => ({ label, x, y: values[i] }))),
  );
  const describe = (i: number): string =>
    [points[i].label, `${chart.x.label} = ${typeset(points[i].x, 6)}`, `${chart.y.label} = ${typeset(points[i].y, 6)}`]
      .join("\n")
      .trim();
  return tip(
    Float64Array.from(points, (point) => x.at(point.x)),
    Float64Array.from(points, (point) => y.at(point.y)),
    describe,
  );
}

export function drawChart(chart: Chart, width: number): SVGSVGElement {
  const { series, spans = [], strip, square } = chart;
  const edges = Float64Array.from(spans.flatMap(({ from, to }) => [from, to]));
  const hasDots = series.some(({ style }) => style?.endsWith("dots"));
  const x = scaleOf(
    chart.x,
    [...series.map(({ x }) => x), edges],
    square ? undefined : hasDots || edges.length ? 0.025 : 0,
  );
  const y = scaleOf(
    chart.y,
    series.flatMap(({ y, upper }) => (upper ? [y, upper] : [y])),
  );
  const labels = [...new Set(series.map(({ label }) => label))];
  const placed = series.map((one) => ({ ...one, x: one.x.map(x.at), y: one.y.map(y.at), upper: one.upper?.map(y.at) }));
  const marked = spanMarks(chart, x);
  const svg = framed({ x, y, width, height: square ? undefined : strip ? 100 : Math.min(300, 0.65 * width) }, [
    marked.marks,
    placed.map((one) => seriesMarks(one, labels.indexOf(one.label))),
    strip ? null : tipOf(chart, x, y),
  ]);
  const named = labels.flatMap((label, k) =>
    label
      ? seriesEntry(
          series.find((one) => one.label === label)!,
          k,
        )
      : [],
  );
  return stack(svg, legend([...named, ...marked.entries], width));
}

import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { sweepHtml } from "../../../src/report/sweep.js";
import { project, spring } from "../cli/helpers.js";
import { figureIn, figuresOf, MEGABYTE, pageIn } from "./helpers.js";

const system = compile(spring);

/** `ending` gives status, event, t, energyDrift, x and p for each start. */
function htmlOf(names, starts, ending) {
  const rows = starts.map((start) => `${start},${ending(...start)}\n`);
  const { path } = project({ "map.csv": `${names},status,event,t,energyDrift,x,p\n${rows.join("")}` });
  return sweepHtml(system, { until: 100 }, path("map.csv"), "the command");
}

const pageOf = async (...given) => pageIn(await htmlOf(...given));
const grid = (xs, ys) => xs.flatMap((x) => ys.map((y) => [x, y].flat()));
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const fell = (t) => `stopped,fell,${t},0,0,0`;
const completed = (x) => `completed,,100,1e-9,${x},0`;
const failed = "failed,,0,,,";

test("two names make a map of lifetimes, the first across, whichever way they run", async () => {
  const page = await pageOf("a,b", grid([3, 2, 1], [10, 20]), (a, b) => (a + b === 23 ? failed : fell(a + b)));
  const { x, y, values } = figureIn(page, "Lifetime");
  expect(x).toEqual({ label: "a", cells: 3, range: [0.5, 3.5] });
  expect(y).toEqual({ label: "b", cells: 2, range: [5, 25] });
  expect([...values]).toEqual([11, 12, 13, 21, 22, NaN]);
  const outcome = figureIn(page, "Outcome");
  expect(outcome.color.categories[outcome.values[5]]).toBe("failed");
  expect(page.summary).toBe("6 runs: 5 stopped on “fell”, 1 failed.");
});

test("when every run completes, the maps show the end state and the drift", async () => {
  const page = await pageOf("a,b", grid([1, 2], [1, 3]), (a, b) => completed(a * b));
  expect(figuresOf(page).map(({ title }) => title)).toEqual(["x at the end", "p at the end", "Energy drift"]);
  expect([...figuresOf(page)[0].values]).toEqual([1, 2, 3, 6]);
});

test("one name that varies makes lines, in order, with failures marked", async () => {
  const page = await pageOf("a,b", grid([7], [4, 1, 2.5, 3]), (_, b) => (b >= 3 ? failed : fell(2 * b)));
  const { x, series, spans } = figureIn(page, "Lifetime");
  expect([x.label, [...series[0].x], [...series[0].y]]).toEqual(["b", [1, 2.5, 3, 4], [2, 5, NaN, NaN]]);
  expect(spans).toEqual([{ label: "failed", from: 3, to: 4 }]);
});

test("three names make maps of the mean, and a band along each name", async () => {
  const page = await pageOf("a,b,c", grid(grid([0, 1], [0, 10]), [100, 200]), (a, b, c) => fell(a + b + c));
  expect([...figureIn(page, "Lifetime over a and b").values]).toEqual([150, 151, 160, 161]);
  const [band, mean] = figureIn(page, "Lifetime along c").series;
  expect([...band.y, ...band.upper, ...mean.y]).toEqual([100, 200, 111, 211, 105.5, 205.5]);
});

test("the scattered starts of a table land in their own cells", async () => {
  const starts = [
    [0, 0],
    [0.13, 1],
    [1, 0.77],
  ];
  const { x, y, values } = figureIn(await pageOf("a,b", starts, (a) => fell(1 + a)), "Lifetime");
  const cell = ({ range: [from, to], cells }, value) => Math.floor((cells * (value - from)) / (to - from));
  expect(starts.map(([a, b]) => values[cell(x, a) + x.cells * cell(y, b)])).toEqual([1, 1.13, 2]);
  expect(values.filter(Number.isFinite)).toHaveLength(3);
});

test("a million rows stay small, and a lone fall still shows", async () => {
  const html = await htmlOf("a,b", grid(upTo(1000), upTo(1000)), (a, b) =>
    a === 501 && b === 77 ? fell(3) : completed(0),
  );
  expect(Buffer.byteLength(html)).toBeLessThan(2 * MEGABYTE);
  const { values, x } = figureIn(pageIn(html), "Lifetime");
  expect([x.cells, values.indexOf(3)]).toEqual([250, 125 + 250 * 19]);
});

test("the columns that were asked for come first, with or without an energy", async () => {
  const rows = grid([1, 2], [1, 3]).map(([a, b]) => `${a},${b},completed,,100,0,0,${a + b},${a * b}\n`);
  const { path } = project({ "map.csv": `a,"u[1,2]",status,event,t,x,p,radius,lyapunov\n${rows.join("")}` });
  const figures = figuresOf(pageIn(await sweepHtml(system, { until: 100 }, path("map.csv"), "")));
  expect(figures.map(({ title, y, values }) => [title, y.label, ...values])).toEqual([
    ["radius at the end", "u[1,2]", 2, 3, 4, 5],
    ["Map of chaos", "u[1,2]", 1, 2, 3, 6],
  ]);
});

/** Run k crosses at x = ±k, after a transient far out. */
async function crossingsPage(runs, crossings) {
  const events = grid(upTo(runs), upTo(crossings)).map(([k, i]) => {
    const t = (100 * (i + 1)) / crossings;
    return `${k + 1},turn,${t},${t > 50 ? (-1) ** i * (k + 1) : 1000},${k}\n`;
  });
  const { path } = project({
    "map.csv": `a,status,event,t,energyDrift,x,p\n${upTo(runs)
      .map((k) => `${k / 10},${completed(0)}\n`)
      .join("")}`,
    "events.csv": `run,event,t,x,p\n${events.join("")}`,
  });
  return sweepHtml(system, { until: 100 }, path("map.csv"), "", [], path("events.csv"));
}

test("events make a section, and the late ones a bifurcation diagram", async () => {
  const page = pageIn(await crossingsPage(2, 4));
  const pointsOf = (title) => figureIn(page, title).series.flatMap(({ x, y }) => [[...x], [...y]]);
  expect(pointsOf("Poincaré section at “turn”")[0]).toEqual([1000, 1000, 1, -1, 1000, 1000, 2, -2]);
  expect(pointsOf("Bifurcation diagram at “turn”")).toEqual([
    [0, 0, 0.1, 0.1],
    [1, -1, 2, -2],
  ]);
});

test("very many events become a picture of fixed size, in which each branch still shows", async () => {
  const html = await crossingsPage(50, 1000);
  expect(Buffer.byteLength(html)).toBeLessThan(2 * MEGABYTE);
  expect(figureIn(pageIn(html), "Bifurcation diagram at “turn”").values.filter(Number.isFinite)).toHaveLength(100);
});

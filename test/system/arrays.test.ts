import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { project } from "../src/cli/helpers.js";
import { figureIn, pageIn } from "../src/report/helpers.js";
import { gap, range } from "../systems.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Each site swings alone: u = u₀·cos(√k·t). */
const lattice = {
  coordinates: ["u[0..n-1, 0..n-1]"],
  momenta: ["p[0..n-1, 0..n-1]"],
  parameters: { n: 3, "k[0..n-1, 0..n-1]": 1 },
  hamiltonian: "sum(p[i, j]^2/2 + k[i, j]*u[i, j]^2/2, i = 0..n-1, j = 0..n-1)",
  initial: { u: 1 },
};
/** A circular orbit of radius 1 and period 2π, as a German spreadsheet saves it. */
const binary = "\ufeffName;m;x;y;vx;vy\r\nA;0,75;-0,25;0;0;-0,25\r\nB;0,25;0,75;0;0;0,75\r\n";

describe("--data", () => {
  test("sets the size, the masses and the start, and the page draws the paths", () => {
    const { precess, read } = project({ "binary.csv": binary });
    const { stdout } = precess("simulate n-body --data binary.csv --until pi --json --out binary.html");
    expect(gap(JSON.parse(stdout).state.x, [0.25, -0.75])).toBeLessThan(1e-10);
    const [x, y] = figureIn(pageIn(read("binary.html")), "Paths: y against x").axes.map(({ values }) => [...values]);
    const radii = x.map((value, i) => Math.hypot(value, y[i]).toFixed(3));
    expect(new Set(radii)).toEqual(new Set(["0.250", "0.750", "NaN"]));
  });

  test("fills a lattice row by row, and --set overrides an entry", () => {
    const { precess } = project({ "lattice.json": lattice, "k.csv": "k\n1\n4\n9\n16\n" });
    const { stdout } = precess('simulate lattice.json --data k.csv --set "k[1, 0]=25" --until 1 --json');
    const expected = [1, 2, 5, 4].map(Math.cos);
    expect(gap(JSON.parse(stdout).state.u.flat(), expected)).toBeLessThan(1e-10);
  });

  test.each([
    ["n-body --data binary.csv --set N=3", /has 2 rows, but m has 3 entries.*leave out --set N/],
    ["lattice.json --data three.csv", /has 3 rows, but k has 2 × 2 entries/],
    ["fput --data three.csv", /unknown column "k"/],
    ["kepler --data binary.csv", /has none/],
    ["n-body --data binary.csv --out binary.csv", /reads it/],
    ["fput --set q[32]=1", /q\[1\.\.31\] has no entry q\[32\]/],
    ["fput --set q=1,2", /takes 31 numbers, but its list has 2/],
    ["fput --set N=2.5", /not a whole number/],
  ])("simulate %s is refused", (line, message) => {
    const { precess } = project({ "binary.csv": binary, "lattice.json": lattice, "three.csv": "k\n1\n2\n3\n" });
    expect(precess(`simulate ${line} --until 1`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

test("a chain has one line in the summary, and a map of space and time on its page", () => {
  const { precess, read } = project();
  const { stdout } = precess("simulate fput --set N=5 --set alpha=0 --until 20 --every 0.5 --out chain.html");
  expect(stdout.match(/^q.*/gm)).toEqual([expect.stringMatching(/^q\[1\.\.5\] +0\.5 to 1 /)]);
  const { values } = figureIn(pageIn(read("chain.html")), "q over space and time");
  const mode = (k) => Math.sin((Math.PI * ((k % 5) + 1)) / 6) * Math.cos(Math.floor(k / 5) * Math.sin(Math.PI / 12));
  expect(gap([...values], range(5 * 41).map(mode))).toBeLessThan(1e-4);
});

test("a sweep varies a whole array and an entry, but no size", () => {
  const { precess, read } = project({ "lattice.json": lattice });
  precess("sweep lattice.json --set n=2 --vary k[0,1]=9:16:2 --vary k=1:4:2 --until 1 --out ends.csv");
  const [header, ...rows] = read("ends.csv").trim().split("\n");
  expect(header).toMatch(/^"k\[0,1\]",k,status,event,t,energyDrift,"u\[0,0\]","u\[0,1\]",/);
  const ends = rows.flatMap((row) => row.split(",").slice(6, 8).map(Number));
  expect(gap(ends, [1, 3, 2, 3, 1, 4, 2, 4].map(Math.cos))).toBeLessThan(1e-10);
  expect(precess("sweep lattice.json --vary n=2:3:2 --until 1 --out sizes.csv").stderr).toMatch(/n gives a size/);
});

test("compare measures the orders of methods on a chain", () => {
  const { stdout } = project().precess(
    'compare fput --set N=6 --until 5 --run "verlet step=0.1" --run "rk4 step=0.1" --json',
  );
  expect(JSON.parse(stdout).rows.map(({ order }) => Math.round(order))).toEqual([2, 4]);
});

test("inspect prints what each term adds to the rates", () => {
  const { stdout } = project({ "lattice.json": lattice }).precess("inspect lattice.json");
  expect(stdout).toMatch(/dp\[i, j\]\/dt = -k\[i, j\]\*u\[i, j\], {2}for i = 0\.\.n - 1, j = 0\.\.n - 1/);
});

test("generated code runs at any size, and its types know arrays from scalars", () => {
  const program = `
    import { solve } from "./generated/lattice/index.js";
    const { state, series } = solve({ until: 1, parameters: { n: 40, k: 4, "k[1,2]": 9 } });
    const [corner, samples]: [number, Float64Array] = [state.u[39][39], series.u[1][2]];
    console.log(corner, samples[1]);
    export function wrong(): number {
      // @ts-expect-error A scalar takes no list.
      solve({ until: 1, parameters: { n: [2] } });
      // @ts-expect-error A lattice is no number.
      return state.u;
    }`;
  const { precess, path, write } = project({
    "lattice.json": lattice,
    "main.ts": program,
    "package.json": { type: "module" },
  });
  write("node_modules/.keep", "");
  symlinkSync(root, path("node_modules/precess"));
  precess("codegen lattice.json --out generated");
  const node = (...args) => spawnSync(process.execPath, args, { cwd: path("."), encoding: "utf8" }).stdout;
  const tsc = (...args) => node(`${root}node_modules/typescript/bin/tsc`, ...args);
  tsc("-p", `${root}tsconfig.types.json`);
  expect(tsc("main.ts", "--strict", "--module", "nodenext", "--target", "es2023", "--skipLibCheck")).toBe("");
  expect(gap(node("main.js").split(" ").map(Number), [2, 3].map(Math.cos))).toBeLessThan(1e-10);
});

test.each(["simulate bodies.json --until 0.001", "codegen bodies.json --out generated"])(
  "%s refuses bodies that are written out and do not fit the heap",
  (line) => {
    const bodies = range(200);
    const pair = (i, j) => `1/sqrt((x${i} - x${j})^2 + (y${i} - y${j})^2 + 1)`;
    const coordinates = bodies.flatMap((i) => [`x${i}`, `y${i}`]);
    const model = {
      coordinates,
      momenta: coordinates.map((q) => `p${q}`),
      hamiltonian: [
        ...coordinates.map((q) => `p${q}^2`),
        ...bodies.flatMap((i) => range(i).map((j) => pair(i, j))),
      ].join("+"),
    };
    const { status, stderr } = project({ "bodies.json": model }).precess(line, ["--max-old-space-size=256"]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/too large for the heap.*arrays and sums/)]);
  },
);

// Reports as a reader meets them: written by the command line, and opened from disk in Chromium.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { project, spring } from "../src/cli/helpers.js";
import { useBrowser } from "./browser.js";

const open = useBrowser();

async function report(line, { files = {}, status = 0, ...options } = {}) {
  const { precess, path } = project(files);
  const result = precess(`${line} --out page.html`);
  expect(result.status, result.stderr).toBe(status);
  const page = await open(pathToFileURL(path("page.html")).href, options);
  await page.waitForFunction(() => document.querySelector("main") && !document.querySelector(".drawing:empty"));
  expect(await page.locator("pre").textContent()).toBe(`precess ${line} --out page.html`);
  expect(await page.locator("main").innerHTML()).not.toMatch(/NaN|undefined/);
  return page;
}

const figure = (page, name) => page.locator("figure", { has: page.getByRole("heading", { name, exact: true }) });
const titles = (page) => page.locator("figure h3").allTextContents();
const texts = (page, name) => figure(page, name).locator("svg text").allTextContents();

async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), figure(page, name).getByRole("button").click()]);
  expect(download.suggestedFilename()).toMatch(/^[\w-]+\.svg$/);
  return readFileSync(await download.path(), "utf8");
}

test("a flight shows its path, projections, energy, variables and fall", async () => {
  const page = await report("simulate levitron --until 100 --set spin=4.5");
  expect(await page.locator(".summary").textContent()).toMatch(/stopped at t = 3\.454767.*fell/);
  expect(await titles(page)).toEqual(
    expect.arrayContaining(["Path in 3D", "q2 against q1", "q3 against q1", "Energy error", "p6", "inclination"]),
  );
  expect(await texts(page, "Path in 3D")).toEqual(expect.arrayContaining(["q1", "q2", "q3", "t", "start", "fell"]));
  expect(await texts(page, "q3")).toEqual(expect.arrayContaining(["t", "q3", "1.5", "fell"]));
});

test("the path turns with the arrow keys and by dragging", async () => {
  const page = await report("simulate levitron --until 10");
  const drawing = figure(page, "Path in 3D").getByRole("img", { name: "Path in 3D" });
  const first = await drawing.innerHTML();
  await drawing.press("ArrowLeft");
  const second = await drawing.innerHTML();
  await drawing.dragTo(drawing, { sourcePosition: { x: 300, y: 100 }, targetPosition: { x: 400, y: 150 } });
  expect(new Set([first, second, await drawing.innerHTML()]).size).toBe(3);
});

test("a saved plot stands alone, in the colours of the theme", async () => {
  const page = await report("simulate levitron --until 10", { colorScheme: "dark" });
  const dark = await saved(page, "q3");
  await page.getByRole("button", { name: "Light / dark" }).click();
  const [light, path] = [await saved(page, "q3"), await saved(page, "Path in 3D")];
  expect(dark).toContain("rgb(86, 180, 233)");
  expect(light).toContain("rgb(0, 114, 178)");
  for (const svg of [dark, light, path]) expect(svg).not.toMatch(/var\(|currentColor/);

  const alone = await open(pathToFileURL(project({ "path.svg": path }).path("path.svg")).href);
  expect(await alone.locator("svg text").allTextContents()).toEqual(await texts(page, "Path in 3D"));
});

test("on a phone nothing is wider than the screen, and no label leaves its plot", async () => {
  const viewport = { width: 360, height: 700 };
  const page = await report("simulate levitron --until 10", { viewport, hasTouch: true });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  const clipped = await page.locator("svg text").evaluateAll((labels) =>
    labels.flatMap((label) => {
      const [inner, outer] = [label, label.ownerSVGElement].map((node) => node.getBoundingClientRect());
      return inner.left < outer.left - 1 || inner.right > outer.right + 1 ? label.textContent : [];
    }),
  );
  expect(clipped).toEqual([]);
});

test("a failed run has a page up to its failure, and a user's text stays text", async () => {
  const advice = "</script><b>mine</b> & <!--";
  const model = { ...spring, hamiltonian: "p^2/2 - x^4", singularities: [{ when: "x > 10", advice }] };
  const page = await report("simulate model.json --until 10", { files: { "model.json": model }, status: 1 });
  expect(await page.locator(".summary").textContent()).toMatch(/failed at t = 0\.927/);
  expect(await page.locator(".warning").first().textContent()).toContain(advice);
  expect(await page.locator("b").count()).toBe(0);
});

test.each(["--until 0", "--until 5 --set x=0", "--until -5 --every 5"])("a run with %s has a page", async (flags) => {
  const page = await report(`simulate model.json ${flags}`, { files: { "model.json": spring } });
  expect(await titles(page)).toEqual(["Phase plot: p against x", "Energy error", "x", "p"]);
});

test("the charts of many variables are drawn when their section is opened", async () => {
  const names = Array.from({ length: 15 }, (_, i) => `x${i}`);
  const hamiltonian = names.map((x) => `${x}^2 + p${x}^2`).join(" + ");
  const model = { coordinates: names, momenta: names.map((x) => `p${x}`), hamiltonian, initial: { x14: 1 } };
  const page = await report("simulate model.json --until 5 --every 0.1", { files: { "model.json": model } });
  expect(await titles(page)).not.toContain("px14");
  await page.getByText("More variables").click();
  await expect.poll(() => texts(page, "px14"), { timeout: 30_000 }).toEqual(expect.arrayContaining(["px14", "−1"]));
});

test("a comparison shows error over time, and work against precision", async () => {
  const page = await report("compare kepler --until 5");
  expect(await texts(page, "Error over time")).toEqual(expect.arrayContaining(["t", "error", "taylor", "reference"]));
  expect(await texts(page, "Work against precision")).toEqual(expect.arrayContaining(["seconds", "rk4", "verlet"]));
  const curves = figure(page, "Work against precision").locator('svg > [aria-label="line"] path');
  const corners = await curves.evaluateAll((paths) => paths.map((path) => path.getAttribute("d").split("L").length));
  expect(corners.length).toBeGreaterThanOrEqual(6);
  expect(Math.min(...corners)).toBeGreaterThanOrEqual(3);
});

test("a tuning shows its windows, and the region that flies around the aim", async () => {
  const page = await report("tune --base 100x45x20 --top 28x10x5", { viewport: { width: 360, height: 700 } });
  expect(await page.locator(".summary").textContent()).toMatch(/20\.86 g at 1676 rpm/);
  expect(await page.locator("dl").textContent()).toMatch(/weight20\.54 to 21\.19 g/);
  expect(await texts(page, "Where it flies")).toEqual(
    expect.arrayContaining(["weight, g", "spin, rpm", "flies", "aim"]),
  );
  const isInside = await page.locator(".drawing svg").evaluate((svg) => {
    const [region, aim] = ["area", "dot"].map((mark) => svg.querySelector(`[aria-label=${mark}] path`));
    const { e, f } = aim.transform.baseVal[0].matrix;
    return region.isPointInFill({ x: e, y: f });
  });
  expect([isInside, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([true, 360]);
});

test("a toy that does not fly has a page that says why", async () => {
  const page = await report("tune --base 100x45x5 --top 28x10x5");
  expect(await page.locator(".summary").textContent()).toMatch(/Nothing flies.*thicker base/);
});

test("stability shows frequencies and growth rates along the parameter", async () => {
  const page = await report("stability levitron-vector --vary spin=1:12");
  expect(await page.locator(".summary").textContent()).toMatch(/spin from 4\.845988\d* to 8\.999628/);
  expect(await texts(page, "Frequencies")).toEqual(expect.arrayContaining(["spin", "angular frequency", "stable"]));
  expect(await texts(page, "Growth rates")).toEqual(expect.arrayContaining(["spin", "growth rate", "stable"]));
});

test("a sweep of two names is a heat map, with each run in its place", async () => {
  const files = { "model.json": { ...spring, events: { low: { when: "x < -1", stop: true } } } };
  const page = await report("sweep model.json --vary k=1:4:2 --vary x=0.5:2:2 --until 10", { files });
  expect(await texts(page, "Lifetime")).toEqual(expect.arrayContaining(["k", "initial.x", "end time t"]));
  // At the top left, k = 1 and x = 2 cos t, which passes −1 at 2π/3.
  await figure(page, "Lifetime")
    .locator("image")
    .hover({ position: { x: 110, y: 110 }, force: true });
  await expect
    .poll(() => page.locator('[aria-label="tip"]').first().textContent(), { timeout: 30_000 })
    .toMatch(/k = 1.*x = 2.*2\.0944/);

  const alone = await saved(page, "Outcome");
  expect(alone).toMatch(/data:image\/png.*stopped: low/s);
  const [top, bottom] = await figure(page, "Outcome")
    .locator("image")
    .evaluate(async (image) => {
      const picture = Object.assign(new Image(), { src: image.href.baseVal });
      await picture.decode();
      const canvas = new OffscreenCanvas(2, 2).getContext("2d");
      canvas.drawImage(picture, 0, 0);
      const rows = [0, 1].map((y) => [...canvas.getImageData(0, y, 1, 1).data.slice(0, 3)]);
      return image.getScreenCTM().d < 0 ? rows.reverse() : rows;
    });
  expect({ stopped: top, completed: bottom }).toEqual({ stopped: [230, 159, 0], completed: [43, 140, 196] });
});

test.each([
  ["orbit three-body --period 2.75 --hold y,z", ["Path in 3D", "Floquet multipliers"]],
  ["orbit fput --set N=4 --period 10", ["Floquet multipliers"]],
  ["lyapunov lorenz --until 100 --count 3", ["Convergence", "Sizes"]],
  ["sensitivity pendulum --until 1", ["Sizes of the derivatives"]],
  [
    "sweep duffing --vary gamma=0.2:0.5:8 --until 200 --events points.csv --columns lyapunov",
    ["Poincaré section at “strobe”", "Bifurcation diagram at “strobe”", "Map of chaos"],
  ],
  ["sweep henon-heiles --vary y0=-0.4:0.7:8 --vary py0=0:0.4:8 --until 50 --columns lyapunov", ["Map of chaos"]],
])("%s draws its figures", async (line, expected) => {
  expect(await titles(await report(line))).toEqual(expect.arrayContaining(expected));
});

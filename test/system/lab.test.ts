import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { examples } from "../../src/lab/model/examples.js";
import { project, until } from "../src/cli/helpers.js";
import { useBrowser } from "./browser.js";

async function lab(fields?) {
  const running = project().start("lab --port 0");
  const url = await until(() => /http:\S+/.exec(running.stdout)?.[0]);
  return fields ? `${url}#${new URLSearchParams({ v: 1, ...fields })}` : url;
}

const sees = (page, selector, text) =>
  expect.poll(() => page.textContent(selector), { timeout: 60_000, interval: 100 }).toMatch(text);
const field = (page, name) => page.locator(`form:visible [name=${name}]`);
const oscillator = {
  view: "hamiltonian",
  coordinates: "q",
  momenta: "p",
  hamiltonian: "p^2/2 + q^2/2",
  initial: "q = 1",
};

/** How far down the stage the blue of the top lies, from 0 to 1. */
async function depthOfTop(page) {
  const picture = await page.locator("#stage").screenshot();
  return page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
    pen.drawImage(image, 0, 0);
    const { data } = pen.getImageData(0, 0, image.width, image.height);
    const rows = [];
    for (let i = 0; i < data.length; i += 4) if (data[i] < 20 && data[i + 2] > 120) rows.push(i / data.length);
    return rows.sort((a, b) => a - b)[rows.length >> 1];
  }, picture.toString("base64"));
}

describe.each([
  ["in 3D", ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"], /look around/],
  ["without WebGL", ["--disable-gpu", "--disable-3d-apis"], /no WebGL/],
])("the top %s", (_, flags, hint) => {
  const open = useBrowser(flags);

  test("falls when the spin is turned down", async () => {
    const page = await open(await lab({ speed: 1 }), { viewport: { width: 700, height: 700 } });
    await sees(page, "#clock", /t = \d\d/);
    await page.getByRole("button", { name: "Pause" }).click();
    await sees(page, "#top-status", "Paused");
    await sees(page, "#stage-hint", hint);
    expect(await depthOfTop(page)).toBeLessThan(0.4);

    await page.getByRole("slider", { name: "Spin" }).fill("4.5");
    await page.getByRole("button", { name: "Play" }).click();
    await sees(page, "#top-status", "Fell at t = 3.45477");
    await expect.poll(() => depthOfTop(page), { timeout: 30_000 }).toBeGreaterThan(0.65);
    await expect.poll(() => page.url()).toContain("spin=4.5");
  });
});

describe("the lab", () => {
  const open = useBrowser(["--disable-gpu", "--disable-3d-apis"]);
  const still = { reducedMotion: "reduce" };

  test("marks the stable window, and says when there is no equilibrium", async () => {
    const page = await open(await lab(), still);
    await sees(page, "#window-caption", "Stable from 4.85 to 9.00");
    const [track, band] = await Promise.all(["#window", "#window span"].map((id) => page.locator(id).boundingBox()));
    expect((12 * (band.x - track.x)) / track.width).toBeCloseTo(4.846, 1);
    await page.getByRole("slider", { name: /^M / }).fill("8.15");
    await sees(page, "#window-caption", "M = 8.15 gives no equilibrium");
    expect(await page.locator("#window span").count()).toBe(0);
    expect(page.workers().map((worker) => worker.url())).not.toContainEqual(expect.stringContaining("compiler"));
  });

  test("slows the top with drag until it falls, and keeps the switch in the URL", async () => {
    const page = await open(await lab({ spin: 5, tilt: 0.002, speed: 10 }));
    await sees(page, "#top-status", "Flying");
    await page.getByRole("checkbox", { name: "Air drag" }).check();
    await expect.poll(() => page.url()).toMatch(/drag=on.*method=taylor/);
    await page.goto(page.url().replace("&method=taylor", ""));
    // The closed form of the spin reaches the window's edge, 4.846, after 19.8 s.
    await sees(page, "#top-status", /Fell at .* after (19|20)\.\d s/);
    expect([await page.textContent("#energy-caption"), await page.textContent("#top-details")]).toEqual(["Spin", ""]);
  });

  test.each([
    ["flight.js", {}, "#top-status", "Paused"],
    ["compiler.js", oscillator, "#hamiltonian-status", "1 orbit"],
  ])("runs WebAssembly in %s, under its policy", async (script, fields, status, ready) => {
    const page = await open(await lab(fields), still);
    await sees(page, status, ready);
    const worker = page.workers().find((worker) => worker.url().endsWith(script));
    await worker.evaluate(() => {
      const construct = (target, args) => (globalThis.instance = new target(...args));
      WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct });
    });
    await field(page, "method").selectOption("rk4");
    await expect.poll(() => worker.evaluate(() => "instance" in globalThis), { timeout: 30_000 }).toBe(true);
  });

  test("fits a phone, waits under reduced motion, and works by keyboard", async () => {
    const page = await open(await lab(), { ...still, viewport: { width: 340, height: 700 }, colorScheme: "dark" });
    const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    await sees(page, "#top-status", "Paused");
    expect(await overflow()).toBe(0);
    await page.getByRole("slider", { name: "Spin" }).press("ArrowLeft");
    expect(await field(page, "spin").inputValue()).toBe("6.95");
    await field(page, "method").selectOption("verlet");
    await sees(page, "#chart-name", "Euler angles");
    await page.getByRole("button", { name: "Play" }).press("Enter");
    await sees(page, "#top-status", "Flying");

    await page.getByRole("link", { name: "Any model" }).press("Enter");
    await sees(page, "#hamiltonian-status", "7 orbits");
    expect(await overflow()).toBe(0);
    await page.locator("#portrait").click();
    await sees(page, "#hamiltonian-status", "8 orbits");
    await page.getByRole("link", { name: "Levitron" }).press("Enter");
    await sees(page, "#top-status", "Flying");
    expect(await field(page, "spin").inputValue()).toBe("6.95");
  });

  /** The end states of the page, and of the command that it offers on the model that it offers. */
  async function bothEndStates(page) {
    const { path, precess } = project();
    await page.waitForSelector("#hamiltonian[data-status=done]");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    await download.saveAs(path(download.suggestedFilename()));
    const { stdout } = precess(`${(await page.textContent("#command")).replace("npx precess", "")} --json`);
    const { t, state } = JSON.parse(stdout);
    return [(await page.locator("#end-state td").allTextContents()).map(parseFloat), [t, ...Object.values(state)]];
  }

  test("gives the command line's digits for a typed Hamiltonian, and keeps it in the URL", async () => {
    const page = await open(await lab(oscillator));
    const typed = {
      coordinates: "x, y",
      momenta: "px, py",
      hamiltonian: "(px^2 + py^2)/2 + k*x^2*y^2 + sqrt(1 + x^2 + y^2)",
      parameters: "k = 0.3",
      initial: "x = 1, py = 2*k",
      section: "y > 0",
      until: "300",
    };
    await field(page, "method").selectOption("split");
    for (const [name, text] of Object.entries(typed)) await field(page, name).fill(text);
    await sees(page, "#end-state", /^t300x/);
    const [shown, printed] = await bothEndStates(page);
    expect(shown).toEqual(printed);
    expect(await page.getAttribute("#section .trace", "d")).toMatch(/^(M[\d. ]+h0){20,}$/);

    await page.reload();
    await sees(page, "#end-state", `x${printed[1]}y`);
  });

  test("agrees with the command line to round-off where functions differ between engines", async () => {
    const hamiltonian = "p^2/2 - cos(q) + atan(q)^2 + tanh(q)*asinh(p)/9 + exp(-q^2)*log(2 + tan(q/4))";
    const page = await open(await lab({ ...oscillator, hamiltonian }));
    await sees(page, "#end-state", /^t40q/);
    const [shown, printed] = await bothEndStates(page);
    expect(shown).toEqual(printed.map((value) => expect.closeTo(value, 11)));
  });

  test("points at a mistake, and shows markup as text", async () => {
    const page = await open(await lab({ ...oscillator, hamiltonian: "p^2/2 + mass*q^2" }));
    await sees(page, "#mistake", 'unknown name "mass"');
    expect(await page.textContent("#mistake pre")).toBe("p^2/2 + mass*q^2\n        ^^^^");
    expect(await field(page, "hamiltonian").getAttribute("aria-invalid")).toBe("true");
    await field(page, "parameters").fill("<b>bold</b>");
    await sees(page, "#mistake", "<b>bold</b>");
    await field(page, "parameters").fill("mass = 2");
    await sees(page, "#hamiltonian-status", "1 orbit.");
    expect(await page.textContent("#mistake")).toBe("");
  });

  test("runs every example, and gives the command line's end state for each kind of model", async () => {
    const page = await open(await lab({ view: "hamiltonian" }));
    for (const name of Object.keys(examples).filter((name) => name.includes("("))) {
      await page.selectOption("#examples", name);
      await field(page, "until").fill("12.5");
      await sees(page, "#end-state", /^t12\.5/);
      const [shown, printed] = await bothEndStates(page);
      expect(shown, name).toEqual(printed.map((value) => expect.closeTo([value].flat()[0], 9)));
      await sees(page, "#exponents", /^the first orbit-?\d\S* ± /);
      expect(await page.textContent("#warnings"), name).toBe("");
    }
  });

  test("keeps the link to the model in its place while the exponents come in", async () => {
    const page = await open(await lab(oscillator));
    await sees(page, "#hamiltonian-status", "1 orbit.");
    await page.evaluate(() => {
      const [status, link] = ["hamiltonian-status", "download"].map((id) => document.getElementById(id));
      globalThis.places = [];
      new MutationObserver(() => {
        if (/^(Lyapunov|3 orbits)/.test(status.textContent)) globalThis.places.push(link.offsetTop);
      }).observe(status, { childList: true });
    });
    await field(page, "orbits").fill("q = 2\nq = 3");
    await sees(page, "#hamiltonian-status", "3 orbits.");
    const places = await page.evaluate(() => globalThis.places);
    expect(places).toEqual(Array(4).fill(places[0]));
  });

  test("does not save the model from before the last keystroke", async () => {
    const page = await open(await lab(oscillator));
    await sees(page, "#hamiltonian-status", "1 orbit.");
    await field(page, "hamiltonian").fill("p^2/2 + q^4");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    const { path, read } = project();
    await download.saveAs(path("saved.json"));
    expect(JSON.parse(read("saved.json")).hamiltonian).toBe("p^2/2 + q^4");
  });

  test("tells Lorenz's chaos from a decay", async () => {
    const lorenz = { view: "hamiltonian", ...examples["Lorenz (rates)"] };
    const page = await open(await lab({ ...lorenz, until: 1000 }));
    await sees(page, "#hamiltonian-status", /^2 orbits\.$/);
    const cells = await page.locator("#exponents td").allTextContents();
    // The real part of the eigenvalues of the fixed points at ρ = 14, and the well-known exponent at ρ = 28.
    expect(cells.map((text, i) => (i % 2 ? text : parseFloat(text)))).toEqual([
      ...[expect.closeTo(-0.395, 1), "neighbours close in"],
      ...[expect.closeTo(0.906, 1), "neighbours part"],
    ]);
  });

  test("opens a model's file, saves it whole, and keeps it in the URL", async () => {
    const ball = {
      coordinates: ["y"],
      velocities: ["v"],
      lagrangian: "v^2/2 - y",
      initial: { y: 2 },
      observables: { twice: "2*y" },
      events: { floor: { when: "y < 0", set: { v: "-v/2" }, stop: 2 } },
    };
    const { path, read } = project({ "ball.json": ball, "broken.json": "{ y: 1 }" });
    const page = await open(await lab(oscillator));
    const choose = async (name) => {
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
      await chooser.setFiles(path(name));
    };
    await choose("broken.json");
    await sees(page, "#mistake", "broken.json: not valid JSON");
    expect(await field(page, "hamiltonian").inputValue()).toBe(oscillator.hamiltonian);

    await choose("ball.json");
    await expect.poll(() => page.url(), { timeout: 30_000 }).toContain("kind=lagrangian");
    await page.reload();
    await sees(page, "#hamiltonian-status", "1 orbit");
    // It lands at t = 2 with the speed 2, and again 2 later.
    expect(Number(await page.textContent("#end-state td"))).toBeCloseTo(4, 10);
    expect([await field(page, "events").isVisible(), await field(page, "momenta").isVisible()]).toEqual([true, false]);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    await download.saveAs(path("saved.json"));
    expect(JSON.parse(read("saved.json"))).toEqual(ball);
  });

  test("stops an endless run, and reports one that fails", async () => {
    const page = await open(await lab({ ...oscillator, until: "1e15" }));
    await sees(page, "#hamiltonian-status", "Orbit 1 of 1, t = ");
    await page.getByRole("button", { name: "Stop" }).click();
    await sees(page, "#hamiltonian-status", "Stopped");
    await field(page, "hamiltonian").fill("p^2/2 - q^4");
    await sees(page, "#warnings", "blows up");
    expect(await page.textContent("#end-state")).toBe("");
  });

  test("tunes a toy as the command does, on a phone too", async () => {
    const page = await open(await lab({ view: "tune" }), { viewport: { width: 340, height: 700 } });
    await sees(page, "#tune-status", "Aim for 20.86 g at 1676 rpm");
    await sees(page, "#region", /weight, g.*flies.*aim/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0);

    await field(page, "base").fill("0.1x0.045x0.02");
    await sees(page, "#tune-details", "Give millimetres: 100x45x20");
    await field(page, "base").fill("100 * 45 * 5");
    await sees(page, "#tune-details", /Nothing flies.*thicker base/);
    expect(await page.isVisible("#region")).toBe(false);

    await field(page, "baseMaterial").fill("neodymium");
    await field(page, "square").check();
    await expect.poll(() => page.url()).toContain("square=on");
    await page.reload();
    await sees(page, "#tune-status", "Aim for");
    const { stdout } = project().precess((await page.textContent("#tune-command")).replace("npx precess", ""));
    for (const value of await page.locator("#windows dd").allTextContents()) expect(stdout).toContain(value);
    expect(await field(page, "square").isChecked()).toBe(true);
  });

  test("opens the links of release 0.1.0", async () => {
    const url = await lab();
    const top = "view=top&spin=4.5&tilt=0.02&M=8.2&speed=1&camera=close&method=mpe&step=0.02&order=6";
    const page = await open(`${url}#v=1&${top}`);
    await sees(page, "#top-status", "Fell at t = 3.45477");
    const model =
      "view=hamiltonian&hamiltonian=p%5E2%2F2+%2B+V%28q%29&coordinates=q&momenta=p&parameters=k+%3D+4" +
      "&definitions=V%28s%29+%3D+k*s%5E2%2F2&initial=q+%3D+1&orbits=k+%3D+1%0D%0Aq+%3D+2&section=q+%3E+0&until=10" +
      "&method=split&step=0.01&across=p&up=q&angles=q";
    await page.goto(`${url}#v=1&${model}`);
    await sees(page, "#hamiltonian-status", "3 orbits, 7 crossings");
    expect(Number(await page.locator("#end-state td").nth(1).textContent())).toBeCloseTo(Math.cos(20), 9);
    expect([await field(page, "across").inputValue(), await page.textContent("#notice")]).toEqual(["p", ""]);
  });

  test("explains a broken link, and still works", async () => {
    const url = await lab();
    const page = await open(`${url}#v=7`, still);
    await sees(page, "#notice", "only links that have v=1");
    await sees(page, "#top-status", "Paused");
    await page.goto(`${url}#v=1&method=<i>rk5</i>`);
    await sees(page, "#notice", 'unknown method "<i>rk5</i>"');
    await page.goto(`${url}#v=1&spin=fast`);
    await sees(page, "#top-details", 'spin must be a finite number, but it is "fast"');
  });

  test("works as a static site under a sub-path", async () => {
    const { precess, read } = project();
    expect(precess("lab --out course/lab").status).toBe(0);
    const types = { html: "text/html", css: "text/css", js: "text/javascript" };
    const server = createServer(({ url }, response) =>
      response.writeHead(200, { "Content-Type": types[url.split(".").at(-1)] }).end(read(url)),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const page = await open(`http://127.0.0.1:${server.address().port}/course/lab/index.html#v=1&spin=4.5&speed=1`);
    await sees(page, "#top-status", "Fell at t = 3.45477");
    await page.getByRole("link", { name: "Any model" }).click();
    await sees(page, "#hamiltonian-status", "7 orbits");
  });
});

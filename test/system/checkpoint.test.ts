import { existsSync, readdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { project, spring, until } from "../src/cli/helpers.js";

const files = "--out run.csv --events points.csv";
const textsOf = ({ read }) => ["run.csv", "points.csv"].map(read);
const sizeOf = (path) => (existsSync(path) ? statSync(path).size : 0);

/** Compares without printing megabytes. */
function expectSame(folder, reference) {
  const [found, expected] = [folder, reference].map(textsOf);
  expect(found.map(({ length }) => length)).toEqual(expected.map(({ length }) => length));
  expect(found.every((text, i) => text === expected[i])).toBe(true);
}

function reference(line, given) {
  const folder = project(given);
  expect(folder.precess(line).status).toBe(0);
  return folder;
}

// Duffing's oscillator is chaotic, so a bit that is lost shows in every later row.
const chaos = (end) => `simulate duffing --until ${end} --every 0.7 ${files}`;

test("a run that is interrupted, killed twice and out of room ends in the same files", async () => {
  const folder = project();
  const { start, path, read, shell, precess } = folder;
  // No run gets to this end, so each is sure to be cut short.
  const endless = `${chaos(1e9)} --checkpoint saved`;
  for (const signal of ["SIGTERM", "SIGKILL", "SIGINT", "SIGKILL"]) {
    const size = sizeOf(path("run.csv"));
    const running = start(endless);
    await until(() => sizeOf(path("run.csv")) > size + 20_000);
    running.child.kill(signal);
    expect(await running.status).toBe({ SIGTERM: 143, SIGINT: 130, SIGKILL: null }[signal]);
  }
  const full = shell(`ulimit -f ${Math.ceil(sizeOf(path("run.csv")) / 1024) + 30}; precess ${endless}`);
  expect([full.status, full.stderr]).toEqual([1, expect.stringContaining("no room for run.csv")]);

  const end = Math.ceil(JSON.parse(read("saved")).content.simulation.snapshot.log.t) + 100;
  expect(end).toBeGreaterThan(200);
  expect(precess(`${chaos(end)} --checkpoint saved`).stderr).toContain("goes on from there");
  expectSame(folder, reference(chaos(end)));
  expect(readdirSync(path("")).sort()).toEqual(["points.csv", "run.csv", "saved"]);
});

test.each(["duffing --every 0.7 --step 0.13", "duffing --method dop853", "bouncing-ball --set e=0.95 --times 1,2,2.1"])(
  "a later --until extends %s to the bytes and the summary of one long run",
  (given) => {
    const line = (end) => `simulate ${given} --until ${end} ${files}`;
    const [folder, whole] = [project(), project()];
    const outputs = [2.1, 10.05, 30, 30].map((end) => folder.precess(`${line(end)} --checkpoint saved`));
    expect(outputs.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
    const events = ({ stdout }) => stdout.match(/^event .*|\d+ steps/gm);
    expect(events(outputs[3])).toEqual(events(whole.precess(line(30))));
    expectSame(folder, whole);
  },
);

test("JSON and a page hold the whole of a run that was extended backwards", () => {
  const { precess, read } = project();
  const line = (end) => `simulate duffing --until ${end} --every 0.5 --json --out page.html`;
  const result = ({ stdout }) => ({ ...JSON.parse(stdout), seconds: 0 });
  const whole = result(precess(line(-12)));
  const { length } = read("page.html");
  precess(`${line(-6.2)} --checkpoint saved`);
  expect(result(precess(`${line(-12)} --checkpoint saved`))).toEqual(whole);
  expect(Math.abs(read("page.html").length - length)).toBeLessThan(100);
});

test("a checkpoint that does not fit is refused, and every file is kept", () => {
  const model = { ...spring, events: { rise: { when: "x > 0" } } };
  const { precess, read, write } = project({ "spring.json": model, "other.json": { ...model, initial: { x: 2 } } });
  const line = `simulate spring.json --until 10 --every 1 ${files} --checkpoint saved`;
  precess(line);
  const all = () => ["saved", "run.csv", "points.csv"].map(read);
  const [saved, samples] = all();
  const refused = (command, message) => {
    const before = all();
    expect(precess(command)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(all()).toEqual(before);
  };
  refused(line.replace("spring", "other"), "of another model");
  refused(`${line.replace("--events points.csv", "")} --set k=5 --tolerance 1e-9`, "(--tolerance, --events, --set)");
  refused(line.replace("10", "3"), "so it cannot end at 3");
  refused(line.replace("saved", "run.csv"), "the file of --out too");
  write("run.csv", samples.replace("\n2,", "\n3,"));
  refused(line, "no longer begins with the samples");
  write("saved", saved.slice(0, -50));
  refused(line, "is damaged");
  write("saved", saved.replace('"taken":10', '"taken":9'));
  refused(line, "checksum is wrong");
  write("saved", saved.replace('"version":1', '"version":2'));
  refused(line, "of a later precess");
});

test("a second process is turned away", async () => {
  const { start, precess, path } = project();
  const line = "simulate pendulum --until 1e12 --checkpoint saved";
  const first = start(line);
  await until(() => existsSync(path("saved")));
  first.child.kill("SIGSTOP");
  expect(precess(line)).toMatchObject({ status: 2, stderr: expect.stringContaining("another run is writing saved") });
});

test("--events keeps every crossing, with the entries of arrays", () => {
  const model = {
    ...{ coordinates: ["x[1..2]"], momenta: ["p[1..2]"], initial: { x: [1, 2] } },
    hamiltonian: "sum(p[i]^2 + x[i]^2, i = 1..2)/2",
    events: { zero: { when: "x[1] = 0" } },
  };
  const { precess, read } = project({ "pair.json": model });
  expect(precess("simulate pair.json --until 9 --events points.csv").stdout).toContain("3 times");
  const [header, ...rows] = read("points.csv").trim().split("\n");
  expect(header).toBe("event,t,x[1],x[2],p[1],p[2]");
  const expected = (k) => [(k + 0.5) * Math.PI, 0, 0, -((-1) ** k), -2 * (-1) ** k].map((x) => expect.closeTo(x, 9));
  expect(rows.map((row) => row.split(",").slice(1).map(Number))).toEqual([0, 1, 2].map(expected));
  expect(precess("simulate pendulum --until 1 --events points.csv").stderr).toContain("no events to keep");
});

test("a sweep that is killed ends with the same rows and events", async () => {
  const { precess, start, read, path } = project({
    "spring.json": { ...spring, observables: { square: "x^2" }, events: { rise: { when: "x > 0" } } },
  });
  const line = (name) =>
    `sweep spring.json --vary k=1:2:300 --until 200 --method gauss --step 0.1 --workers 2 --columns square --out ${name}.csv --events ${name}-points.csv`;
  precess(line("whole"));
  const running = start(line("cut"));
  await until(() => existsSync(path("cut.csv")) && statSync(path("cut.csv")).size > 1000);
  running.child.kill("SIGKILL");
  await running.status;
  expect(read("cut.csv").length).toBeLessThan(read("whole.csv").length);
  expect(precess(line("cut")).status).toBe(0);
  expect(read("cut.csv")).toBe(read("whole.csv"));
  expect(read("cut-points.csv") === read("whole-points.csv")).toBe(true);
});

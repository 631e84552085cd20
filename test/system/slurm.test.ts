import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { cli, lineCount, scratch, start, startSweep, textOf, until } from "../src/sweep/helpers.js";
import { startCluster } from "./cluster.js";

const RUNS = 120;
/** Some seconds of work, in batches that are written one by one. */
const slow = ["levitron-vector", "--vary", `spin=6.5:7.5:${RUNS}`, "--until", "2500"];
const quick = ["pendulum", "--vary", "theta=0:3:7", "--until", "10", "--step", "0.1"];

let cluster;
const expected = {};

beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "precess-sweep-"));
  for (const [name, args] of Object.entries({ slow, quick })) {
    execFileSync(process.execPath, [cli, "sweep", ...args, "--out", join(folder, `${name}.csv`)], { stdio: "pipe" });
    expected[name] = textOf(join(folder, `${name}.csv`));
  }
  rmSync(folder, { recursive: true });
  cluster = await startCluster({ maxArraySize: 3 });
});
afterEach(() => cluster?.empty());
afterAll(() => cluster?.stop());

const onSlurm = (args, out, more = [], env = {}) =>
  startSweep([...args, "--out", out, "--slurm", "--workers", "2", ...more], { ...cluster.env, ...env });

const inShards = (out, ending) => {
  const folder = `${out}.sweep/slurm`;
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.filter((name) => name.endsWith(ending)).map((name) => join(folder, name));
};
const begun = (out) => until(() => inShards(out, "_0.csv").find((shard) => lineCount(shard) > 0));

/** Every task that was ever submitted for a file, as [name, index, state, comment]. */
const history = (out) =>
  cluster
    .slurm("squeue", "--states=all", "--array", "--noheader", "--format=%j|%K|%T|%k|%Z")
    .split("\n")
    .filter((line) => line.includes(out))
    .map((line) => line.split("|"));

/** Puts a script in front of one of Slurm's commands. */
function wrap(at, command, script) {
  mkdirSync(at("bin"), { recursive: true });
  writeFileSync(at("bin", command), `#!/bin/sh\n${script}\nexec /usr/bin/${command} "$@"\n`, { mode: 0o755 });
  return { PATH: `${at("bin")}:${process.env.PATH}` };
}

test("shards beyond MaxArraySize merge to the local file, with the user's options and odd paths", async () => {
  const out = scratch("precess 100%a 'é' $HOME;-")("map.csv");
  const more = ["--workers", "7", "--sbatch", "-t 5 --comment='two words; $(id)'", "--json"];
  const { code, stdout } = await onSlurm(quick, out, more, { SQUEUE_PARTITION: "other" });
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ runs: 7, completed: 7 });
  expect(textOf(out)).toBe(expected.quick);
  const tasks = history(out);
  expect(tasks.map(([, index]) => index).sort()).toEqual(["0", "0", "0", "1", "1", "2", "2"]);
  for (const [, , state, comment] of tasks) expect([state, comment]).toEqual(["COMPLETED", "two words; $(id)"]);
  expect(readdirSync(`${out}.sweep`).sort()).toEqual(["marks", "plan.json"]);
});

test("a table reaches the nodes, from the library", async () => {
  const at = scratch();
  writeFileSync(at("starts.csv"), "theta\n0\n0,5\n1\n1,5\n2\n2,5\n3\n");
  const options = { table: at("starts.csv"), out: at("map.csv"), until: 10, step: 0.1, workers: 2, slurm: ["-c", "2"] };
  const script = `import { sweep } from "precess/sweep"; import pendulum from "precess/models/pendulum";
    await sweep(pendulum, ${JSON.stringify(options)});`;
  expect(await start(process.execPath, ["--input-type=module", "-e", script], cluster.env)).toMatchObject({ code: 0 });
  expect(textOf(at("map.csv"))).toBe(expected.quick);
});

test("a task that is killed in mid-shard is submitted again", async () => {
  const out = scratch()("map.csv");
  const sweep = onSlurm(slow, out);
  const shard = await begun(out);
  const task = cluster.queue("%i").find((id) => id.endsWith("_0"));
  cluster.slurm("scancel", "--batch", "--signal=USR2", task);
  expect(lineCount(shard)).toBeLessThan(RUNS / 2);
  const { code, stderr } = await sweep;
  expect(stderr).toMatch(/submitted 1 lost shard/);
  expect(code).toBe(0);
  expect(textOf(out)).toBe(expected.slow);
  expect(history(out)).toHaveLength(3);
});

test("Ctrl-C cancels the jobs, and the sweep can be finished without Slurm", async () => {
  const out = scratch()("map.csv");
  const sweep = onSlurm(slow, out, ["--workers", "4"]);
  await begun(out);
  sweep.child.kill("SIGINT");
  expect(await sweep).toMatchObject({ code: 130 });
  await until(() => cluster.queue().length === 0);
  expect(new Set(history(out).map(([, , state]) => state))).toEqual(new Set(["CANCELLED"]));
  expect(await startSweep([...slow, "--out", out], cluster.env)).toMatchObject({ code: 0 });
  expect(textOf(out)).toBe(expected.slow);
});

test("Ctrl-C in a user's script cancels the jobs, and ends the script", async () => {
  const options = { vary: { g: { from: 1, to: 2, count: 2 } }, out: scratch()("map.csv"), until: 1, slurm: ["--hold"] };
  const script = `import { sweep } from "precess/sweep"; import pendulum from "precess/models/pendulum";
    await sweep(pendulum, ${JSON.stringify(options)});`;
  const sweep = start(process.execPath, ["--input-type=module", "-e", script], cluster.env);
  await until(() => cluster.queue().length === 2);
  sweep.child.kill("SIGINT");
  expect(await sweep).toMatchObject({ signal: "SIGINT", stderr: expect.not.stringMatching(/error/i) });
  expect(cluster.queue()).toEqual([]);
});

test("after kill -9 the same command adopts its jobs, through failures of squeue", async () => {
  const at = scratch();
  const out = at("map.csv");
  const first = onSlurm(slow, out);
  await begun(out);
  first.child.kill("SIGKILL");
  await first;
  const flaky = wrap(
    at,
    "squeue",
    'if rm "$0.up" 2>&-; then :; else touch "$0.up"; echo "Socket timed out" >&2; exit 1; fi',
  );
  const { code, stderr } = await onSlurm(slow, out, [], flaky);
  expect(stderr).toMatch(/waiting for Slurm: Socket timed out/);
  expect(code).toBe(0);
  expect(textOf(out)).toBe(expected.slow);
  expect(history(out)).toHaveLength(2);
});

test("a shard that always dies is given up after four attempts, and taken up by the same command", async () => {
  const out = scratch()("map.csv");
  const broken = ["--workers", "1", "--sbatch=--export=NODE_OPTIONS=--no-such-flag"];
  const { code, stderr } = await onSlurm(quick, out, broken);
  expect(stderr).toMatch(/1 of 1 shards did not finish in 4 attempts/);
  expect(code).toBe(1);
  expect(inShards(out, ".log").map(textOf)).toEqual(Array(4).fill(expect.stringContaining("no-such-flag")));
  expect(await onSlurm(quick, out)).toMatchObject({ code: 0 });
  expect(textOf(out)).toBe(expected.quick);
});

test("what sbatch refuses is wrong input, and can be asked again with fewer tasks", async () => {
  const out = scratch()("map.csv");
  const { code, stderr } = await onSlurm(quick, out, ["--sbatch=--partition=nowhere"]);
  expect(stderr).toMatch(/Slurm refused the job: .*invalid partition/);
  expect(code).toBe(2);
  expect(await onSlurm(quick, out, ["--workers", "1"])).toMatchObject({ code: 0 });
  expect(history(out)).toHaveLength(1);
});

test.each([
  ["--time=60", "PartitionTimeLimit"],
  ["--cpus-per-task=64", "PartitionConfig"],
])("jobs that can never start with %s end the sweep with the reason", async (option, reason) => {
  const { code, stderr } = await onSlurm(quick, scratch()("map.csv"), [`--sbatch=${option}`]);
  expect(stderr).toContain(`never start the jobs, for the reason ${reason}`);
  expect(code).toBe(2);
  expect(cluster.queue()).toEqual([]);
});

test("waiting jobs show their reason, and a rerun with other options replaces them", async () => {
  const out = scratch()("map.csv");
  const first = onSlurm(quick, out, ["--sbatch=--begin=now+1hour"]);
  await until(() => first.output.stderr.includes("waiting in Slurm's queue, for the reason BeginTime"));
  first.child.kill("SIGKILL");
  await first;
  expect(await onSlurm(quick, out, ["--sbatch=--time=5"])).toMatchObject({ code: 0 });
  expect(textOf(out)).toBe(expected.quick);
});

const once = (script) =>
  `if mkdir "$0.done" 2>&-; then ${script}; echo "error: Socket timed out on send/recv operation" >&2; exit 1; fi`;

test.each([
  ["scontrol", "at once", ":"],
  ["sbatch", "at once", ":"],
  ["sbatch", "after the job was taken", '/usr/bin/sbatch "$@" >/dev/null'],
  ["sbatch", "before the job arrives", '(sleep 2; /usr/bin/sbatch "$@") >/dev/null 2>&1 & :'],
])("a first %s that times out %s is tried again, and nothing is submitted twice", async (command, _, script) => {
  const at = scratch();
  const { code, stderr } = await onSlurm(quick, at("map.csv"), [], wrap(at, command, once(script)));
  expect(stderr).toMatch(/waiting for Slurm: .*timed out/);
  expect(code).toBe(0);
  expect(textOf(at("map.csv"))).toBe(expected.quick);
  expect(history(at("map.csv"))).toHaveLength(2);
});

test("scancel of running jobs ends the sweep, and the same command goes on", async () => {
  const out = scratch()("map.csv");
  const sweep = onSlurm(slow, out);
  await begun(out);
  cluster.slurm("scancel", "--partition=main");
  expect(await sweep).toMatchObject({ code: 1, stderr: expect.stringContaining("were cancelled") });
  expect(history(out)).toHaveLength(2);
  expect(await onSlurm(slow, out)).toMatchObject({ code: 0 });
  expect(textOf(out)).toBe(expected.slow);
});

test("a waiting task that is cancelled stays so, and the others finish", async () => {
  const out = scratch()("map.csv");
  const sweep = onSlurm(quick, out, ["--sbatch=--hold"]);
  await until(() => cluster.queue().length === 2);
  const [first, second] = cluster.queue().sort();
  cluster.slurm("scancel", second);
  cluster.slurm("scontrol", "release", first);
  expect(await sweep).toMatchObject({ code: 1, stderr: expect.stringContaining("1 of 2 shards were cancelled") });
  expect(textOf(out)).toBe(expected.quick.split(/(?<=\n)/, 4).join(""));
});

test("a path may hold a backslash", async () => {
  const out = scratch("precess\\100%a-")("map.csv");
  expect(await onSlurm(quick, out)).toMatchObject({ code: 0 });
  expect(textOf(out)).toBe(expected.quick);
});

test("rows that show late, as through NFS's cache, are waited for and not run again", async () => {
  const at = scratch();
  const [out, shards] = [at("map.csv"), at("map.csv.sweep/slurm")];
  mkdirSync(at("late"));
  // From the moment that the tasks are seen to have completed, their files are away for some seconds.
  const hide = `/usr/bin/squeue "$@" >"$0.out"
    if [ "$(/usr/bin/squeue -h -t CD -r -o %Z | grep -cF '${shards}')" = 2 ]; then
      if mkdir "$0.done" 2>&-; then
        mv '${shards}'/*.marks '${at("late")}'
        (sleep 3; mv '${at("late")}'/* '${shards}') >/dev/null 2>&1 &
      fi
      exec /usr/bin/squeue "$@"
    fi
    sed s/COMPLETED/RUNNING/ "$0.out"; exit`;
  const { code, stderr } = await onSlurm(quick, out, [], wrap(at, "squeue", hide));
  expect([code, existsSync(at("bin/squeue.done"))]).toEqual([0, true]);
  expect(stderr).not.toMatch(/lost/);
  expect(textOf(out)).toBe(expected.quick);
  expect(history(out)).toHaveLength(2);
});

test("SBATCH_CLUSTERS and an abbreviation are refused before any job", async () => {
  const out = scratch()("map.csv");
  expect(await onSlurm(quick, out, [], { SBATCH_CLUSTERS: "other" })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("SBATCH_CLUSTERS"),
  });
  expect(await onSlurm(quick, out, ["--sbatch=--test"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--test"),
  });
  expect(history(out)).toEqual([]);
});

test("events and columns have the bytes of a local sweep", async () => {
  const at = scratch();
  const args = (name) => [
    "henon-heiles",
    "--vary",
    "y=0:0.1:9",
    "--until",
    "100",
    "--columns",
    "energy",
    "--events",
    at(name),
  ];
  await startSweep([...args("here.csv"), "--out", at("local.csv")]);
  expect(await onSlurm(args("there.csv"), at("map.csv"))).toMatchObject({ code: 0 });
  expect(lineCount(at("here.csv"))).toBeGreaterThan(100);
  expect([textOf(at("map.csv")), textOf(at("there.csv"))]).toEqual([textOf(at("local.csv")), textOf(at("here.csv"))]);
});

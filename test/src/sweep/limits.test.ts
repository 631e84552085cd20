import { expect, test } from "vitest";
import { cpuQuota } from "../../../src/sweep/cores.js";
import { project } from "../cli/helpers.js";
import { cli, lineCount, scratch, start } from "./helpers.js";

test.each([
  ["no control groups", {}, Infinity],
  ["no limit", { "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n" }, Infinity],
  ["docker --cpus 1.5", { "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "150000 100000\n" }, 1.5],
  [
    "a limit on a parent",
    {
      "proc/self/cgroup": "0::/a/b\n",
      "sys/fs/cgroup/a/cpu.max": "200000 100000\n",
      "sys/fs/cgroup/a/b/cpu.max": "max 100000\n",
    },
    2,
  ],
  [
    "version 1",
    {
      "proc/self/cgroup": "5:memory:/docker/1\n4:cpu,cpuacct:/docker/1\n",
      "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "300000\n",
      "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    },
    3,
  ],
])("the CPU quota with %s", (_, files, quota) => {
  expect(cpuQuota(project(files).path("."))).toBe(quota);
});

test.runIf(process.platform === "linux")("16 workers fit in 8 GB of addresses", async () => {
  const out = scratch()("map.csv");
  const args = [cli, "sweep", "pendulum", "--vary", "theta=0:1:64", "--until", "1", "--workers", "16", "--out", out];
  const ended = await start("sh", ["-c", 'ulimit -v 8000000; exec "$@"', "sh", process.execPath, ...args]);
  expect(ended).toMatchObject({ code: 0 });
  expect(lineCount(out)).toBe(65);
});

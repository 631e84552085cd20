// How many threads can work at once. Before version 22, Node ignores a container's CPU quota.
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";

function textOf(...path: string[]): string {
  try {
    return readFileSync(join(...path), "utf8");
  } catch {
    return "";
  }
}

/** In CPUs. Version 2 of Linux's control groups has one file, and version 1 has two. No limit is "max" or -1. */
function quotaIn(folder: string): number {
  const text = textOf(folder, "cpu.max") || textOf(folder, "cpu.cfs_quota_us") + textOf(folder, "cpu.cfs_period_us");
  const [quota, period] = text.split(/\s+/).map(Number);
  return quota / period > 0 ? quota / period : Infinity;
}

/** The least quota of this process's control group and of those above it. `root` is that of the file system. */
export function cpuQuota(root = "/"): number {
  const folders = textOf(root, "proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (!group || (controllers !== "" && !controllers.split(",").includes("cpu"))) return [];
      const steps = group.split("/");
      const mounts = controllers === "" ? [""] : [controllers, "cpu"];
      return mounts.flatMap((mount) =>
        steps.map((_, i) => join(root, "sys/fs/cgroup", mount, ...steps.slice(0, i + 1))),
      );
    });
  return Math.min(...folders.map(quotaIn));
}

export const availableCores = (): number => Math.min(availableParallelism(), Math.ceil(cpuQuota()));

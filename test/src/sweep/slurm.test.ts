import { expect, test } from "vitest";
import { checkSbatchOptions } from "../../../src/sweep/slurm/reserved.js";
import { canNeverStart } from "../../../src/sweep/slurm/states.js";

test.each([
  "--test",
  "--arr=1",
  "--job=x",
  "--cluster",
  "--wra=ls",
  "--wait",
  "-HW",
  "-va0-3",
  "-Mother",
  "--help",
  "-V",
  "--",
])("sbatch may not take %s", (option) =>
  expect(() => checkSbatchOptions([option], {})).toThrow(`cannot take ${option}.`),
);

test("options that only begin like reserved ones pass", () => {
  const options = ["--wait-all-nodes=1", "--cluster-constraint=a", "--time=5", "-pmain", "-Hv", "-A", "physics"];
  expect(() => checkSbatchOptions(options, { SLURM_CLUSTERS: "one", SBATCH_CLUSTERS: "one" })).not.toThrow();
  expect(() => checkSbatchOptions([], { SLURM_CLUSTERS: "one,two" })).toThrow("SLURM_CLUSTERS");
});

test("a limit on one job will not pass, and a limit on all of a user's will", () => {
  const lasting = ["QOSMaxWallDurationPerJobLimit", "AssocMaxCpuPerJobLimit", "DependencyNeverSatisfied"];
  const passing = [
    "Priority",
    "Dependency",
    "QOSMaxJobsPerUserLimit",
    "AssocMaxJobsLimit",
    "JobHeldUser",
    "PartitionDown",
  ];
  expect([...lasting, ...passing].filter((reason) => canNeverStart({ state: "PENDING", reason }))).toEqual(lasting);
});

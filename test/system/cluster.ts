// A private Slurm of one node on loopback. It needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

export async function startCluster({ maxArraySize }) {
  if (process.getuid() !== 0 || !existsSync("/usr/sbin/slurmctld"))
    throw new Error("The Slurm tests need root, and slurmctld, slurmd, slurm-client and munge. .ci/run installs them.");
  const folder = mkdtempSync(join(tmpdir(), "precess-slurm-"));
  const at = (name) => join(folder, name);
  chmodSync(folder, 0o755); // munged wants its socket within everyone's reach.
  for (const name of ["state", "spool"]) mkdirSync(at(name));
  writeFileSync(at("munge.key"), randomBytes(128), { mode: 0o600 });
  const host = hostname().split(".")[0];
  const [controller, node] = await freePorts(2);
  writeFileSync(
    at("slurm.conf"),
    `ClusterName=precess
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controller}
SlurmdPort=${node}
SlurmUser=root
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=${at("munge.socket")}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MpiDefault=none
MailProg=/bin/true
KillWait=2
StateSaveLocation=${at("state")}
SlurmdSpoolDir=${at("spool")}
SlurmctldPidFile=${at("slurmctld.pid")}
SlurmdPidFile=${at("slurmd.pid")}
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MaxArraySize=${maxArraySize}
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES MaxTime=30
`,
  );

  const env = { ...process.env, SLURM_CONF: at("slurm.conf") };
  const slurm = (command, ...args) => execFileSync(command, args, { env, encoding: "utf8", stdio: "pipe" }).trim();
  const daemons = [];
  let log = "";
  function launch(name, ...args) {
    const daemon = spawn(`/usr/sbin/${name}`, args, { env, stdio: ["ignore", "ignore", "pipe"] });
    daemon.stderr.on("data", (text) => (log += text));
    daemons.unshift({ daemon, ended: new Promise((resolve) => daemon.on("exit", resolve).on("error", resolve)) });
  }
  const wait = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 200 });

  /** The lines of squeue for what waits or runs. */
  const queue = (format = "%i") =>
    slurm("squeue", "--array", "--noheader", `--format=${format}`).split("\n").filter(Boolean);
  async function empty() {
    slurm("scancel", "--partition=main");
    await wait(() => queue().length === 0);
  }
  async function stop() {
    for (const { daemon, ended } of daemons) {
      daemon.kill();
      await ended;
    }
    rmSync(folder, { recursive: true, force: true });
  }

  try {
    const paths = {
      socket: "munge.socket",
      "key-file": "munge.key",
      "pid-file": "munge.pid",
      "seed-file": "munge.seed",
    };
    launch("munged", "--foreground", ...Object.entries(paths).map(([flag, name]) => `--${flag}=${at(name)}`));
    await wait(() => existsSync(at("munge.socket")));
    launch("slurmctld", "-D");
    launch("slurmd", "-D");
    await wait(() => slurm("sinfo", "--noheader", "--format=%T") === "idle");
  } catch (error) {
    await stop();
    throw new Error(`Slurm did not start:\n${log}`, { cause: error });
  }
  return { env: { SLURM_CONF: env.SLURM_CONF }, slurm, queue, empty, stop };
}

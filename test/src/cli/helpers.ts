// Runs the built command line, as `npm test` leaves it in dist/.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const main = fileURLToPath(new URL("../../../dist/src/cli/main.js", import.meta.url));

/** x = cos 2t */
export const spring = {
  coordinates: ["x"],
  momenta: ["p"],
  parameters: { k: 4 },
  hamiltonian: "p^2/2 + k*x^2/2",
  initial: { x: 1 },
};

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 25 });

/** A user's folder with some files, which lasts for one test. An object is saved as JSON. */
export function project(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "precess-cli-"));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const path = (name) => join(cwd, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), typeof content === "string" ? content : JSON.stringify(content));
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const words = (line) => (line.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^"(.*)"$/, "$1"));
  const argv = (line, nodeFlags) => [...nodeFlags, main, ...words(line)];
  return {
    path,
    write,
    read: (name) => readFileSync(path(name), "utf8"),
    precess: (line, nodeFlags = []) =>
      spawnSync(process.execPath, argv(line, nodeFlags), { cwd, encoding: "utf8", maxBuffer: 2 ** 28 }),
    /** Runs a line of the shell, in which `precess` is a command. */
    shell: (line) =>
      spawnSync("bash", ["-c", `precess() { "$0" "${main}" "$@"; }; ${line}`, process.execPath], {
        cwd,
        encoding: "utf8",
      }),
    /** Leaves the command running. `stdout` and `stderr` grow as it prints. */
    start(line) {
      const child = spawn(process.execPath, argv(line, []), { cwd });
      const running = { child, stdout: "", stderr: "", status: once(child, "close").then(([status]) => status) };
      for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (running[name] += text));
      onTestFinished(() => void child.kill("SIGKILL"));
      return running;
    },
  };
}

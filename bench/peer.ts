import { execFile } from "node:child_process";
import { existsSync, mkdirSync, statSync } from "node:fs";
import { promisify } from "node:util";

const execute = promisify(execFile);

export interface PeerResult {
  /** The best of several runs. */
  readonly seconds: number;
  readonly position: readonly number[];
  /** From many.cpp, in place of the position. */
  readonly ends: readonly number[];
}

/** Runs one of the C++ programs in this folder, building it first if need be. */
export async function runCpp(
  program: "levitron" | "classics" | "many",
  args: readonly (string | number)[],
): Promise<PeerResult> {
  const [source, binary] = [`bench/${program}.cpp`, `out/${program}-peer`];
  if (!existsSync(binary) || statSync(binary).mtimeMs < statSync(source).mtimeMs) {
    mkdirSync("out", { recursive: true });
    await execute("g++", ["-O3", "-march=native", source, "-o", binary]).catch((error: Error) => {
      throw new Error(`The C++ peer needs g++ and Boost's headers (Debian: libboost-dev).\n${error.message}`);
    });
  }
  const { stdout } = await execute(binary, args.map(String));
  // A run that blew up prints numbers that JSON does not have.
  return JSON.parse(stdout.replace(/-?\b(nan|inf)\b/g, "1e999")) as PeerResult;
}

/** The yardstick, flying the standard case to t = 100: `peer("vector", "rkf78", 1e-10)`. */
export function peer(
  chart: "euler" | "vector",
  method: "rk4" | "rkf78" | "bulirsch-stoer",
  setting: number,
): Promise<PeerResult> {
  return runCpp("levitron", [chart, method, setting]);
}

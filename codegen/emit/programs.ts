// The build's one use of the compiler: the runtime's programs as WebAssembly, and its elementary functions as routines.
import { LANES } from "../../src/primitives.js";
import { readPrograms } from "../ir/read.js";
import { printPrograms } from "./wasm/print.js";

/** The files of build/, by name, from the source files of src/ by path. */
export function buildFiles(sources: ReadonlyMap<string, string>): Map<string, string> {
  const { programs, routines } = readPrograms(sources);
  const actions = programs.filter(({ result }) => !result);
  const binary = (lanes: number): string => {
    const base64 = Buffer.from(printPrograms(actions, lanes, routines)).toString("base64");
    return `export const programs = "${base64}";\n`;
  };
  const elementary = readPrograms(
    new Map([...sources].filter(([path]) => /^src\/(functions\/|primitives)/.test(path))),
  );
  const routine = 'import type { Routine } from "../codegen/ir/code.js";';
  const json = JSON.stringify(elementary.routines, (_, value) => (value === Infinity ? "Infinity" : value));
  return new Map([
    ["programs.ts", binary(1)],
    ["lanes.ts", binary(LANES)],
    [
      "elementary.ts",
      `${routine}\nexport const elementary: Routine[] = ${json.replaceAll('"Infinity"', "Infinity")};\n`,
    ],
  ]);
}

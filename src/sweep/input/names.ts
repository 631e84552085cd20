// A varied quantity goes by its column's name: "spin" for a parameter, "initial.x" for a starting value.
import { declarationOf } from "../../arrays/layout.js";
import { unknownName } from "../../suggest.js";
import type { System } from "../../system.js";

export const INITIAL = "initial.";

/** Of a sized system, whole arrays as well as their entries. */
function namesOf({ parameters, variables, arrays }: System): (readonly string[])[] {
  if (!arrays) return [Object.keys(parameters), variables];
  return [arrays.parameters, arrays.variables].map(({ blocks, names }) => [
    ...new Set([...blocks.map(({ name }) => name), ...names]),
  ]);
}

/** The column for each way to write a name. */
export function spellings(system: System): Map<string, string> {
  const [parameters, variables] = namesOf(system);
  return new Map([
    ...parameters.map((name) => [name, name] as const),
    ...variables.flatMap((name) => [[name, INITIAL + name] as const, [INITIAL + name, INITIAL + name] as const]),
  ]);
}

export function unknownQuantity({ parameters, variables, arrays }: System, name: string): string {
  if (arrays) {
    const blocks = [...arrays.parameters.blocks, ...arrays.variables.blocks];
    const block = blocks.find((known) => known.name === name.replace(INITIAL, "").split("[")[0]);
    if (block) return `${declarationOf(block)} has no entry ${name}.`;
    return unknownName(
      "parameter or variable",
      name,
      blocks.map((known) => known.name),
    );
  }
  if (name.startsWith(INITIAL)) return unknownName("variable", name.slice(INITIAL.length), variables);
  return unknownName("parameter or variable", name, [...Object.keys(parameters), ...variables]);
}

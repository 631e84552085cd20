import type { Name } from "../algebra/graph.js";

const reserved = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield Infinity NaN Math Float64Array
  memory parameters math`.split(/\s+/),
);

/** The compiler's own names: values, constants and parts of a kernel. */
const printed = /^(v|k|part)\d+$/;

/** Gives each register and parameter an identifier: its label where that is plain and free, so that text is never code. */
export function identifiers(taken: readonly string[]): (name: Name) => string {
  const given = new Map<Name, string>();
  const used = new Set(taken);
  return (name) => {
    if (!given.has(name)) {
      const { label } = name;
      const plain = /^[A-Za-z][A-Za-z0-9_]{0,40}$/.test(label);
      const free = plain && !reserved.has(label) && !printed.test(label) && !used.has(label);
      given.set(name, free ? label : `${plain ? label : name.family}$${given.size}`);
      used.add(given.get(name)!);
    }
    return given.get(name)!;
  };
}

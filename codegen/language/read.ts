import { interpret } from "./interpret.js";
import type { Problem } from "./problem.js";
import { checkShape } from "./schema.js";

/** Checks a model and reads its formulas. `origin`, such as a file's name, begins each message. */
export function readModel(data: unknown, origin?: string): Problem {
  const prefix = origin ? `${origin}: ` : "";
  return interpret(checkShape(data, prefix), prefix);
}

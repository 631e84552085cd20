import type { Expr, Name } from "../algebra/graph.js";
import { walk } from "../algebra/walk.js";
import { inOrderOfUse } from "./order.js";
import type { Scope } from "./scope.js";

/** The indices of the variables, each after those whose starts its own start reads. */
export function startOrderOf(scope: Scope, initial: readonly Expr[]): number[] {
  const reads = (variable: Name): Name[] => {
    const names = walk([initial[variable.index]], (expr) => !expr.varies).filter((expr) => expr.kind === "name");
    if (names.includes(scope.time)) {
      scope.refuse(`initial.${variable.label}`, 'a start cannot use "t". Write the starting time in its place.');
    }
    return names;
  };
  const order = inOrderOfUse(scope.variables, reads, ([first], path) =>
    scope.refuse(
      `initial.${first.label}`,
      `this start depends on itself: ${path(({ label }) => label)}. Write one of them without the others.`,
    ),
  );
  return order.map(({ index }) => index);
}

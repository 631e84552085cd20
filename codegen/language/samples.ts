import { evaluate } from "../algebra/evaluate.js";
import type { Name } from "../algebra/graph.js";
import type { Problem } from "./problem.js";

/** A number in [0, 1) with no special relation to any other, the same on every run. */
export function scatter(index: number, round: number): number {
  return (Math.SQRT2 * (index + 1) ** 2 + Math.PI * (index + 1) * (round + 1) + Math.E * round) % 1;
}

/** Points in general position for numerical checks: close to the start, in the model's own units, and further off. */
export function samplePoints({ initial, startOrder, model }: Problem): ((name: Name) => number)[] {
  const defaults = Object.values(model.parameters ?? {}).map((value) => [value].flat(2)[0]);
  const start = initial.map(() => 0);
  const valueOf = ({ family, index }: Name): number => (family === "parameter" ? defaults : start)[index];
  // A run may replace a start that is not real, so the checks go on without it.
  for (const i of startOrder) start[i] = evaluate([initial[i]], valueOf)[0] || 0;
  return [1e-9, 1e-3, 0.3, -0.3].map((offset, round) => ({ family, index }) => {
    if (family === "parameter") return defaults[index];
    const jitter = 0.5 + scatter(index, round);
    return (start[index] ?? 0) * (1 + jitter / 100) + (start[index] && round === 0 ? 0 : offset * jitter);
  });
}

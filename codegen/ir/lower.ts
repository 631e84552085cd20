// The passes from a program to code, in order.
import type { Graph } from "../algebra/graph.js";
import { reserveHeap } from "../algebra/heap.js";
import { walk } from "../algebra/walk.js";
import type { Code } from "./code.js";
import { lowerExpressions } from "./expressions.js";
import { factorOut } from "./factor.js";
import { type Op, Operations } from "./operations.js";
import { assignmentsIn, type Block, flatten, isCell, type Program, rewrite, type Signature } from "./program.js";
import { writeStatements } from "./statements.js";

/** What an operation takes on its way to text or WebAssembly. */
const BYTES_TO_PRINT = 500;

/** Takes common factors out of sums, and turns the expressions into machine operations that share their products. */
function toOperations(graph: Graph, body: readonly Block[]): Block<Op>[] {
  const ops = new Operations();
  return rewrite(body, (assignments) => {
    ops.forgetVarying();
    const values = assignments.map(([, value]) => value);
    const lowered = lowerExpressions(graph, ops, factorOut(graph, values));
    return assignments.map(([target], i) => [target, lowered[i]]);
  });
}

function withoutUnreadRegisters(body: Block<Op>[], signature: Signature): Block<Op>[] {
  const operations = walk(assignmentsIn(body).map(([, value]) => value));
  reserveHeap(operations.length, BYTES_TO_PRINT);
  const read = new Set(operations.filter((op) => op.kind === "read").map(({ name }) => name));
  for (const block of flatten(body)) if (block.kind === "if") read.add(block.register);
  let dropped = false;
  const kept = rewrite(body, (assignments) => {
    const needed = assignments.filter(([target]) => read.has(target) || isCell(signature, target));
    dropped ||= needed.length < assignments.length;
    return needed;
  });
  return dropped ? withoutUnreadRegisters(kept, signature) : kept;
}

export function lower(graph: Graph, { about, signature, body }: Program): Code {
  const operations = withoutUnreadRegisters(toOperations(graph, body), signature);
  return { about, ...writeStatements(operations, signature) };
}

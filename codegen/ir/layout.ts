// Which values get a line of their own, and where a long run of lines is cut.
import type { Name } from "../algebra/graph.js";
import { append, tally } from "../algebra/lists.js";
import { walk } from "../algebra/walk.js";
import type { Op } from "./operations.js";
import { type Assignment, assignmentsIn, type Block, isCell, type Signature } from "./program.js";

/** V8 never optimises a function above 61,440 bytes of bytecode, so a kernel with more operations is cut into parts. */
const LARGE = 2000;
const PART = 400;
/** A value that is used once is written in place, up to this many operations. */
const INLINE = 8;

/** `target = value`, or the definition of a value that has a name. */
export interface Line {
  readonly target?: Name;
  readonly value: Op;
}

export class Layout {
  readonly large: boolean;
  readonly named = new Set<Op>();
  /** The registers that are assigned in more than one place. */
  readonly mutable = new Set<Name>();
  /** The lines that depend on parameters alone. */
  readonly setup: readonly Line[];
  /** How many operations the text of each one spells out, by its id. */
  private readonly lengths: Int32Array;

  constructor(
    body: readonly Block<Op>[],
    private readonly signature: Signature,
  ) {
    const assignments = assignmentsIn(body);
    const results = assignments.map(([, value]) => value);
    const operations = walk(results);
    this.large = operations.length + assignments.length > LARGE;
    for (const [name, count] of tally(assignments.map(([target]) => target))) if (count > 1) this.mutable.add(name);

    const ids = operations.reduce((most, { id }) => Math.max(most, id + 1), 0);
    const [uses, usedInKernel] = [new Int32Array(ids), new Uint8Array(ids)];
    const use = ({ id }: Op, inKernel: boolean): void => {
      uses[id]++;
      if (inKernel) usedInKernel[id] = 1;
    };
    for (const op of results) use(op, true);
    for (const op of operations) for (const arg of op.args) use(arg, op.varies);

    this.lengths = new Int32Array(ids);
    for (const op of operations) {
      const length = op.args.reduce((sum, arg) => sum + (this.named.has(arg) ? 0 : this.lengths[arg.id]), 1);
      this.lengths[op.id] = op.args.length === 0 ? 0 : length;
      const isRegister = op.kind === "read" && op.varies && !isCell(signature, op.name);
      if (op.kind === "number" || isRegister) continue;
      const hoisted = !op.varies && (op.kind === "read" || usedInKernel[op.id] === 1);
      if (hoisted || uses[op.id] > 1 || length > INLINE) this.named.add(op);
    }
    this.setup = operations.filter((op) => !op.varies && this.named.has(op)).map((value) => ({ value }));
  }

  /** The named values in the order of their need. Each goes to its cells at once, which frees its register sooner. */
  lines(assignments: readonly Assignment<Op>[]): Line[] {
    const seen = new Set<Op>();
    const isEarly = ([target, value]: Assignment<Op>): boolean =>
      isCell(this.signature, target) && value.varies && this.named.has(value);
    const early = new Map<Op, Line[]>();
    for (const [target, value] of assignments.filter(isEarly)) append(early, value, { target, value });
    return assignments.flatMap((assignment): Line[] => {
      const [target, value] = assignment;
      const fresh = walk([value], (op) => !op.varies || seen.has(op));
      for (const op of fresh) seen.add(op);
      const lines = fresh.filter((op) => this.named.has(op)).flatMap((op) => [{ value: op }, ...(early.get(op) ?? [])]);
      return isEarly(assignment) ? lines : [...lines, { target, value }];
    });
  }

  /** The lines in parts, and the values that are used outside the part that defines them. */
  cut(lines: readonly Line[]): { parts: Line[][]; outliving: Set<Op> } {
    const parts: Line[][] = [];
    const outliving = new Set<Op>();
    let local = new Set<Op>();
    const use = (op: Op): void => {
      if (!this.named.has(op)) op.args.forEach(use);
      else if (!local.has(op)) outliving.add(op);
    };
    let room = 0;
    for (const line of lines) {
      if (room <= 0) {
        parts.push([]);
        [room, local] = [PART, new Set()];
      }
      parts[parts.length - 1].push(line);
      room -= this.lengths[line.value.id] + 1;
      (line.target ? [line.value] : line.value.args).forEach(use);
      if (!line.target) local.add(line.value);
    }
    return { parts, outliving };
  }
}

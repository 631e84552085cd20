// Prints statements. Where the halves of a vector may take different branches, the
// branch runs if any of them takes it, and a mask keeps the others' values.
import { type Loop, number, type Place, type Routine, type Statement, statementsIn, sumsOf } from "../../ir/code.js";
import { type Value, type Variable, visitValue } from "../../ir/code.js";
import * as w from "./instructions.js";
import { ARGUMENTS } from "./module.js";
import { type Binding, isVector, Values } from "./values.js";

/** What a function may call. */
export interface Callees {
  readonly routines: ReadonlyMap<string, Routine>;
  /** The number of an imported function. */
  readonly imported: (name: string) => number;
  /** Prints a part as a function of its own, and gives its number. */
  readonly part: (body: readonly Statement[]) => number;
  /** The number of a routine's function on plain numbers, if it has one. */
  readonly apart: (routine: Routine) => number | undefined;
}

export class Statements extends Values {
  private mask: readonly number[] | undefined;
  /** The counted loops around this place. Their rounds are too short to pay for a call. */
  private depth = 0;

  constructor(
    lanes: number,
    inputs: readonly number[],
    private readonly callees: Callees,
  ) {
    super(lanes, inputs);
  }

  block(body: readonly Statement[]): void {
    const outer = this.scope;
    this.scope = new Map(outer);
    for (const statement of body) this.statement(statement);
    this.scope = outer;
  }

  declare({ name, type }: Variable, value?: Value): void {
    this.scope.set(name, this.bind(value ?? { kind: "number", type, value: 0 }));
  }

  statement(s: Statement): void {
    switch (s.kind) {
      case "declare":
        return this.declare(s.variable, s.value);
      case "set":
        return this.assign(s.target, s.value);
      case "if":
        return this.branch(s.test, () => this.block(s.body));
      case "while":
        return this.repeat(s.test, s.body);
      case "for":
        this.depth++;
        this.loop(s);
        return void this.depth--;
      case "run":
        return typeof s.callee === "string"
          ? void this.call(
              s.callee,
              s.args.map((arg) => this.bind(arg)),
            )
          : this.runKernel(s.callee, s.args);
      case "part":
        for (let i = 0; i < ARGUMENTS.length; i++) this.emit(w.local(i));
        return this.emit(w.call(this.callees.part(s.body)));
    }
  }

  private bind(value: Value): Binding {
    this.makeCalls(value);
    return this.copy(value);
  }

  /** The calls in the value must have been made. */
  private copy(value: Value): Binding {
    const locals = this.keep(value.type, (part) => this.value(value, part));
    return { locals, strided: value.type === "index" && this.isStrided(value), mask: this.mask };
  }

  private assign(target: Place, value: Value): void {
    this.makeCalls(value);
    const binding = target.kind === "variable" ? this.scope.get(target.name)! : undefined;
    const place = binding?.place ?? target;
    const mask = isVector(target.type) && this.mask !== binding?.mask ? this.mask : undefined;
    for (let part = 0; part < (isVector(target.type) ? this.vectors : 1); part++) {
      const write = (): void => {
        this.value(value, part);
        if (!mask) return;
        this.value(target, part);
        this.read(mask, part);
        this.emit(w.onVectors.select!);
      };
      if (place.kind !== "variable") this.store(place, part, write);
      else {
        write();
        this.emit(w.setLocal(binding!.locals[part]));
      }
    }
  }

  private branch(test: Value, writeBody: () => void): void {
    this.makeCalls(test);
    const outer = this.mask;
    if (!isVector(test.type)) this.value(test);
    else {
      const mask = this.keep("mask", (part) => {
        this.value(test, part);
        if (outer) this.emit(w.local(outer[part % outer.length]), w.onVectors["&&"]!);
      });
      this.some((part) => this.read(mask, part));
      if (!this.plain) this.mask = mask;
    }
    this.emit(w.IF);
    writeBody();
    this.emit(w.END);
    this.mask = outer;
  }

  private repeat(test: Value, body: readonly Statement[]): void {
    this.emit(w.LOOP);
    this.branch(test, () => {
      this.block(body);
      this.emit(w.repeatFromBranch);
    });
    this.emit(w.END);
  }

  /** A parallel loop takes as many rounds at once as it may, then half as many, and so on down to one. */
  private loop(loop: Loop): void {
    const { locals } = this.bind(loop.from);
    const [end, step] = [this.bind(loop.to).locals[0], this.bind(loop.step).locals[0]];
    const widest = Math.max(1, (2 * loop.parallel) / this.lanes);
    // The odd rounds' part of each sum.
    const odd = new Map(sumsOf(loop).map(({ name }) => [name, this.bind(number(0)).locals[0]]));
    for (let rounds = widest; rounds >= 1; rounds /= 2) {
      const test = [
        w.local(locals[0]),
        w.whole(rounds - 1),
        w.onIndices["+"]!,
        w.local(end),
        w.onIndices[loop.relation]!,
      ];
      this.emit(...test, w.IF);
      this.inRounds(rounds, loop.body, odd, () => {
        this.scope.set(loop.counter.name, { locals, strided: rounds > 1 });
        if (rounds === widest) this.emit(w.LOOP);
        this.block(loop.body);
        this.emit(
          w.local(locals[0]),
          rounds > 1 ? w.whole(rounds) : w.local(step),
          w.onIndices["+"]!,
          w.setLocal(locals[0]),
        );
        if (rounds === widest) this.emit(...test, w.repeatIf, w.END);
      });
      this.emit(w.END);
    }
    for (const [name, part] of odd) {
      const [total] = this.scope.get(name)!.locals;
      this.emit(w.local(total), w.local(part), w.onDoubles["+"]!, w.setLocal(total));
    }
  }

  /** Widens reals to so many rounds. An outer variable that the body changes gets a copy for each, joined afterwards. */
  private inRounds(
    rounds: number,
    body: readonly Statement[],
    odd: ReadonlyMap<string, number>,
    write: () => void,
  ): void {
    const { scope, vectors, spread } = this;
    const reductions = new Map<string, w.Instruction>();
    this.scope = new Map(scope);
    if (rounds > 1) {
      [this.vectors, this.spread] = [(rounds * this.lanes) / 2, true];
      for (const s of statementsIn(body)) {
        if (s.kind !== "set" || s.target.kind !== "variable" || !scope.has(s.target.name)) continue;
        if (s.value.kind !== "operation") throw new Error(`A parallel loop cannot assign ${s.target.name}.`);
        if (!reductions.has(s.target.name))
          this.scope.set(s.target.name, { ...this.bind(s.target), mask: scope.get(s.target.name)!.mask });
        reductions.set(s.target.name, w.onVectors[s.value.operator]!);
      }
      for (const name of odd.keys()) {
        const [copy] = this.scope.get(name)!.locals;
        this.emit(w.local(copy), w.double(0), w.replaceSecond, w.setLocal(copy));
      }
    }
    write();
    for (const [name, join] of reductions) {
      const [totals, copies] = [scope.get(name)!.locals, this.scope.get(name)!.locals];
      if (odd.has(name)) {
        [totals[0], odd.get(name)!].forEach((sum, half) =>
          this.emit(w.local(copies[0]), w.half(half), w.setLocal(sum)),
        );
        continue;
      }
      totals.forEach((total, part) => {
        const own = copies.filter((_, i) => i % totals.length === part);
        own.forEach((copy, i) => this.emit(w.local(copy), i > 0 ? join : []));
        const all = w.local(own[0]);
        if (this.lanes === 1) this.emit(w.setLocal(own[0]), all, all, all, w.swapHalves, join, w.half(0));
        this.emit(w.setLocal(total));
      });
    }
    [this.scope, this.vectors, this.spread] = [scope, vectors, spread];
  }

  /** Makes the calls in a value, and the loads that its vectors share. */
  private makeCalls(root: Value): void {
    visitValue(root, (value) => {
      if (this.isRepeated(value)) this.results.set(value, this.loadOnce(value));
      if (value.kind !== "call") return;
      const [name, args] = [value.callee, value.args.map((arg) => this.copy(arg))];
      this.results.set(value, this.callees.routines.has(name) ? this.call(name, args) : this.import(name, args));
    });
  }

  private call(name: string, args: readonly Binding[]): readonly number[] {
    const routine = this.callees.routines.get(name)!;
    const apart = this.plain && this.depth === 0 ? this.callees.apart(routine) : undefined;
    if (apart === undefined) return this.inline(routine, args);
    this.emit(...args.map(({ locals }) => w.local(locals[0])), w.call(apart));
    return routine.result ? this.keep(routine.result.type, () => {}) : [];
  }

  /** Writes a routine out in place, and gives the locals of its result. */
  inline(routine: Routine, args: readonly Binding[]): readonly number[] {
    const outer = this.scope;
    this.scope = new Map(routine.args.map((arg, i) => [arg.name, args[i]]));
    for (const statement of routine.body) this.statement(statement);
    const result = routine.result ? this.bind(routine.result).locals : [];
    this.scope = outer;
    return result;
  }

  /** Calls JavaScript, which takes no vectors. */
  private import(name: string, args: readonly Binding[]): readonly number[] {
    return this.keep("real", (part) => {
      for (const half of this.plain ? [0] : [0, 1]) {
        for (const { locals } of args) this.emit(w.local(locals[part]), this.plain ? [] : w.half(half));
        this.emit(w.call(this.callees.imported(name)), this.plain ? [] : half === 0 ? w.twice : w.replaceSecond);
      }
    });
  }

  /** A kernel is the address of its closure, whose first cell has its place in the table. */
  private runKernel(kernel: Value, args: readonly Value[]): void {
    for (const arg of [kernel, ...args]) this.value(arg);
    for (let i = args.length + 1; i < ARGUMENTS.length; i++) this.emit(w.whole(0));
    this.value({ kind: "field", type: "index", record: kernel, slot: 0 });
    this.emit(w.callKernel);
  }
}

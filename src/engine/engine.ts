// An engine holds the memory of one run, and runs its kernels and programs: in WebAssembly, or else as the TypeScript
// that they are. Both give the same bits.
import type { Factory } from "../system.js";

export interface Engine {
  /** Zeros that are part of the run's state. */
  array(length: number): Float64Array;
  /** Zeros for work within a step, or for constants that all runs share. */
  scratch(length: number): Float64Array;
  /** Numbers, arrays, kernels, programs and other records of this engine, as programs see them. Numbers can be changed. */
  record<R extends object>(fields: R): R;
  /** The arguments of a kernel must be arrays of the same engine. */
  kernel<K>(factory: Factory<K>): K;
  /** Binds a program to its record. It is given as `{ name }`, since bundlers rename functions but not keys. */
  program<R, A extends unknown[]>(
    named: Record<string, (record: R, ...args: A) => void>,
    record: R,
  ): (...args: A) => void;
  /** Says that nothing of this engine is used any more. Without this, the garbage collector finds that out. */
  release(): void;
}

/** Small arrays share a buffer of so many numbers, as making buffers is most of the cost of starting a run. */
const SHARED_LENGTH = 512;

export class ScriptEngine implements Engine {
  private readonly kernels = new Map<unknown, unknown>();
  private spare = new Float64Array();

  constructor(private readonly parameters: Float64Array) {}

  array(length: number): Float64Array {
    if (length > this.spare.length) this.spare = new Float64Array(Math.max(length, SHARED_LENGTH));
    const array = this.spare.subarray(0, length);
    this.spare = this.spare.subarray(length);
    return array;
  }

  scratch(length: number): Float64Array {
    return this.array(length);
  }

  record<R extends object>(fields: R): R {
    return fields;
  }

  kernel<K>(factory: Factory<K>): K {
    if (!this.kernels.has(factory)) this.kernels.set(factory, factory(this.parameters));
    return this.kernels.get(factory) as K;
  }

  program<R, A extends unknown[]>(
    named: Record<string, (record: R, ...args: A) => void>,
    record: R,
  ): (...args: A) => void {
    return Object.values(named)[0].bind(undefined, record);
  }

  release(): void {}
}

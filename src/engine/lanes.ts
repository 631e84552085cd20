// Several runs side by side. Their memory is that of one engine with every cell widened, so a run moves between the
// engine and a lane by copying its cells, and the lanes know nothing of methods.
import { programs } from "../../build/lanes.js";
import { LANES } from "../primitives.js";
import { type Binary, decode, type Entry, Slab } from "./slab.js";
import { addressOf, cellOf, type WasmEngine } from "./wasm.js";

const lanesBinary: Binary = () => decode(programs);

export class Lanes {
  private readonly slab: Slab;
  /** The cells that make up a run's state, in the engine's own memory and in the wide one. */
  private readonly state: Int32Array;
  private readonly own: Float64Array;
  private readonly wide: Float64Array;

  /** The engine must have its slab to itself, and all its kernels and programs. */
  constructor(private readonly engine: WasmEngine) {
    const { cells, top } = engine.slab;
    const slab = (this.slab = new Slab(8 * LANES * top));
    [this.own, this.wide] = [cells, slab.cells];
    this.state = Int32Array.from(
      engine.state.flatMap(([from, to]) => Array.from({ length: to - from }, (_, i) => from + i)),
    );
    engine.linked.forEach((source, place) => {
      const entry =
        typeof source === "string" ? slab.exportsOf(lanesBinary)[source] : slab.exportsOf(source.lanesBinary!).run;
      slab.table.set(place, entry);
    });
    for (let cell = 0; cell < top; cell++) slab.cells.fill(cells[cell], LANES * cell, LANES * (cell + 1));
  }

  /** Copies the engine's run into a lane. */
  enter(lane: number): void {
    const { state, own, wide } = this;
    for (let i = 0; i < state.length; i++) wide[LANES * state[i] + lane] = own[state[i]];
  }

  /** Copies a lane's run into the engine. */
  leave(lane: number): void {
    const { state, own, wide } = this;
    for (let i = 0; i < state.length; i++) own[state[i]] = wide[LANES * state[i] + lane];
  }

  /** A field of one of the engine's records, in every lane. */
  field<R extends object>(record: R, key: keyof R & string): Float64Array {
    const cell = cellOf(record, key);
    return this.slab.cells.subarray(LANES * cell, LANES * (cell + 1));
  }

  /** One of the engine's bound programs or kernels, for all the lanes at once. It takes indices and widened addresses. */
  program(bound: (index: number) => void): (...args: number[]) => void {
    const closure = addressOf(bound);
    const entry = this.slab.table.get(this.engine.slab.integers[closure / 4]) as Entry;
    return (a, b, c) => void entry(LANES * closure, a, b, c);
  }
}

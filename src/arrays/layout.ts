// Where scalars and arrays lie in a row of numbers, and the way between that row and the lists that users see.
import { show } from "../check.js";
import { InputError } from "../errors.js";

/** A scalar, which has no indices, or an array, which is stored row by row. */
export interface Block {
  readonly name: string;
  readonly indices: readonly { readonly from: number; readonly length: number }[];
  readonly offset: number;
  readonly length: number;
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

/** As the model declares it, with numbers: q[1..31]. */
export function declarationOf({ name, indices }: Block): string {
  const ranges = indices.map(({ from, length }) => `${from}..${from + length - 1}`);
  return ranges.length === 0 ? name : `${name}[${ranges.join(", ")}]`;
}

/** A block's values as a scalar, a list or a list of rows. */
export function nested<T>({ indices, offset }: Block, valueAt: (place: number) => T): T | T[] | T[][] {
  const row = (first: number, length: number): T[] => {
    const values = new Array<T>(length);
    for (let i = 0; i < length; i++) values[i] = valueAt(first + i);
    return values;
  };
  const [outer, inner] = indices.map(({ length }) => length);
  if (inner === undefined) return outer === undefined ? valueAt(offset) : row(offset, outer);
  return Array.from({ length: outer }, (_, i) => row(offset + i * inner, inner));
}

export class Layout {
  readonly blocks: readonly Block[];
  readonly length: number;
  private readonly byName: ReadonlyMap<string, Block>;

  constructor(shapes: readonly Pick<Block, "name" | "indices">[]) {
    let end = 0;
    this.blocks = shapes.map(({ name, indices }) => {
      const length = indices.reduce((product, index) => product * index.length, 1);
      return { name, indices, length, offset: (end += length) - length };
    });
    this.length = end;
    this.byName = new Map(this.blocks.map((block) => [block.name, block]));
  }

  /** The name of the entry at a place, as the model has it: u[2,1]. */
  nameAt(place: number): string {
    const { name, indices, offset } = this.blocks.findLast((block) => block.offset <= place)!;
    const inner = indices.at(-1)?.length ?? 1;
    const steps =
      indices.length === 2 ? [Math.floor((place - offset) / inner), (place - offset) % inner] : [place - offset];
    return indices.length === 0 ? name : `${name}[${indices.map(({ from }, i) => from + steps[i]).join(",")}]`;
  }

  /** The name of each entry. A million strings would cost more than a run, so each is made when it is read. */
  get names(): readonly string[] {
    const placeOf = (key: string | symbol): number =>
      typeof key === "string" && Number(key) < this.length ? Number(key) : -1;
    return new Proxy<string[]>([], {
      get: (list, key) =>
        key === "length" ? this.length : placeOf(key) >= 0 ? this.nameAt(placeOf(key)) : Reflect.get(list, key),
      has: (list, key) => placeOf(key) >= 0 || key in list,
    });
  }

  /** The block that a key names, or the one entry that a key such as q[3] does. Undefined if there is no such name. */
  find(key: string): Block | undefined {
    const [, name = key, inside] = /^([^[]+)\[(.*)\]$/.exec(key) ?? [];
    const block = this.byName.get(name);
    if (!block || inside === undefined) return block;
    const steps = inside.split(/,|\]\[/).map((text, i) => (text.trim() ? Number(text) : NaN) - block.indices[i]?.from);
    if (
      steps.length !== block.indices.length ||
      !steps.every((step, i) => Number.isInteger(step) && step >= 0 && step < block.indices[i].length)
    ) {
      const fix =
        block.indices.length > 0
          ? `Name one such as ${this.nameAt(block.offset)}, or give ${name} a list.`
          : `Write ${name}.`;
      throw new InputError(`${declarationOf(block)} has no entry ${key}. ${fix}`);
    }
    const within = steps.reduce((rows, step, i) => rows * block.indices[i].length + step, 0);
    return { name: this.nameAt(block.offset + within), indices: [], offset: block.offset + within, length: 1 };
  }

  /** Writes one number to all of a block, or a list to its entries. `hint` says how to change the block's size. */
  write(values: Float64Array, block: Block, given: unknown, hint = ""): void {
    const fill = (value: unknown, offset: number, depth: number): void => {
      const lengths = block.indices.slice(depth).map(({ length }) => length);
      if (lengths.length === 0 || (depth === 0 && !isList(value))) {
        if (Number.isFinite(value))
          return void values.fill(value as number, offset, offset + (depth === 0 ? block.length : 1));
        const kind = lengths.length > 0 ? "a finite number or a list of them" : "a finite number";
        throw new InputError(
          `${depth === 0 ? block.name : this.nameAt(offset)} must be ${kind}, but it is ${isList(value) ? "a list" : show(value)}.`,
        );
      }
      if (!isList(value) || value.length !== lengths[0]) {
        const wanted = block.indices.map(({ length }) => length).join(" lists of ");
        const found = isList(value)
          ? `${depth > 0 ? "one of its lists" : "its list"} has ${value.length}`
          : "its list is flat";
        throw new InputError(
          `${declarationOf(block)} takes ${wanted} numbers, but ${found}. Give ${wanted}, or one number for all${hint}.`,
        );
      }
      for (let i = 0; i < value.length; i++) {
        if (lengths.length === 1 && Number.isFinite(value[i])) values[offset + i] = value[i] as number;
        else fill(value[i], offset + i * (lengths[1] ?? 1), depth + 1);
      }
    };
    fill(given, block.offset, 0);
  }

  /** The values by name, with a list for each array. */
  read(values: ArrayLike<number>): Record<string, number | number[] | number[][]> {
    return Object.fromEntries(this.blocks.map((block) => [block.name, nested(block, (place) => values[place])]));
  }
}

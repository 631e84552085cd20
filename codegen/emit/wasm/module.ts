// The binary format of a module (WebAssembly Core Specification 2.0, chapter 5).

export const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];
/** Every kernel and every program takes its closure and four arguments, so that one table holds them all. */
export const ARGUMENTS: readonly number[] = [I32, I32, I32, I32, I32];

/** LEB128 of a 32-bit integer. Without a sign it reads the same signed or unsigned. */
export function integer(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...integer(value >> 7)];
}

export interface Body {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  /** The types of the locals after the inputs. */
  readonly locals: readonly number[];
  readonly bytes: readonly number[];
  readonly exported?: string;
}

type Bytes = ArrayLike<number>;

function join(parts: readonly Bytes[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

const sized = (bytes: Bytes): Bytes => join([integer(bytes.length), bytes]);
const list = (items: readonly Bytes[]): Bytes => join([integer(items.length), ...items]);
const text = (name: string): Bytes => sized(new TextEncoder().encode(name));
const section = (id: number, items: readonly Bytes[]): Bytes => join([[id], sized(list(items))]);

const signature = (inputs: Bytes, outputs: Bytes): Bytes => join([[0x60], sized(inputs), sized(outputs)]);

function encodeBody({ locals, bytes }: Body): Bytes {
  const starts = locals.flatMap((type, i) => (type === locals[i - 1] ? [] : i));
  const runs = starts.map((start, i) => [...integer((starts[i + 1] ?? locals.length) - start), locals[start]]);
  return sized(join([list(runs), bytes, [0x0b]]));
}

/** Function numbers count the imports, given by name with their numbers of arguments, and then the bodies. */
export function encodeModule(imports: ReadonlyMap<string, number>, bodies: readonly Body[]): Uint8Array<ArrayBuffer> {
  // Calls through the table name the first type.
  const types = [signature(ARGUMENTS, [])];
  const typeOf = (inputs: Bytes, outputs: Bytes): Bytes => {
    const type = signature(inputs, outputs);
    const known = types.findIndex((other) => String(other) === String(type));
    return integer(known < 0 ? types.push(type) - 1 : known);
  };
  const imported = [...imports].map(([name, count]) =>
    join([text("math"), text(name), [0], typeOf(Array(count).fill(F64), [F64])]),
  );
  const functions = bodies.map(({ inputs, outputs }) => typeOf(inputs, outputs));
  return join([
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, types),
    section(2, [
      ...imported,
      join([text("engine"), text("memory"), [2, 0, 0]]),
      join([text("engine"), text("table"), [1, 0x70, 0, 0]]),
    ]),
    section(3, functions),
    section(
      7,
      bodies.flatMap(({ exported }, i) => (exported ? join([text(exported), [0], integer(imports.size + i)]) : [])),
    ),
    section(10, bodies.map(encodeBody)),
  ]);
}

function* jsonPieces(value: unknown): Generator<string> {
  if (value instanceof Float64Array) {
    yield "[";
    for (let i = 0; i < value.length; i += 4096) {
      yield (i > 0 ? "," : "") + JSON.stringify([...value.subarray(i, i + 4096)]).slice(1, -1);
    }
    yield "]";
  } else if (typeof value === "object" && value !== null) {
    const isList = Array.isArray(value);
    const entries = Object.entries(value).filter(([, item]) => isList || item !== undefined);
    yield isList ? "[" : "{";
    for (const [i, [key, item]] of entries.entries()) {
      yield (i > 0 ? "," : "") + (isList ? "" : `${JSON.stringify(key)}:`);
      yield* jsonPieces(item);
    }
    yield isList ? "]" : "}";
  } else yield JSON.stringify(value ?? null);
}

/** JSON with plain arrays, in chunks, as a long run does not fit in one string. */
export function* json(value: unknown): Generator<string> {
  let chunk = "";
  for (const piece of jsonPieces(value)) {
    if ((chunk += piece).length < 65536) continue;
    yield chunk;
    chunk = "";
  }
  yield `${chunk}\n`;
}

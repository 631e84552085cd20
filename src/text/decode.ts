import { InputError } from "../errors.js";

/** By the byte-order mark, or else by which half of each pair is zero, as it is for ASCII in UTF-16. */
export function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "UTF-16LE";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "UTF-16BE";
  const sample = bytes.subarray(0, 4096);
  const [even, odd] = [0, 1].map((half) => sample.filter((byte, i) => byte === 0 && i % 2 === half).length);
  if (Math.max(even, odd) <= sample.length / 16) return "UTF-8";
  return odd > even ? "UTF-16LE" : "UTF-16BE";
}

/** A file's text, from UTF-8 or UTF-16, with no byte-order mark and with \n at the ends of lines. */
export function decodeText(bytes: Uint8Array, origin: string): string {
  const encoding = encodingOf(bytes);
  const decode = (fatal: boolean): string =>
    new TextDecoder(encoding, { fatal })
      .decode(bytes)
      .replace(/^\ufeff+/, "")
      .replace(/\r\n?/g, "\n");
  let text: string;
  try {
    text = decode(true);
  } catch {
    const line = decode(false).split("\ufffd", 1)[0].split("\n").length;
    throw new InputError(`${origin}, line ${line}: this is not valid ${encoding} text. Save the file as UTF-8.`);
  }
  if (text.includes("\0"))
    throw new InputError(`${origin} is not text in UTF-8 or UTF-16. Save it as plain text, in UTF-8.`);
  return text;
}

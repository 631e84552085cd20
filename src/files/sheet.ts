// A table's file as people save it, read as rows of text. The encoding, the separator and the header are found.
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { InputError } from "../errors.js";
import { encodingOf } from "../text/decode.js";
import { opensFence, unfence } from "../text/fence.js";
import { cellsOf, dialect, isFiller, lineEnd, SPACES } from "./dialect.js";
import { type Header, headerByNames, headerByNumbers } from "./header.js";
import { noteInput } from "./inputs.js";

export interface Row {
  /** As a spreadsheet counts, from 1. */
  readonly number: number;
  readonly cells: readonly string[];
  /** If quotation marks hold several lines together, the cells that each line would have by itself. */
  readonly lines?: readonly (readonly string[])[];
}

export interface Sheet {
  /** The lines above the header. */
  readonly title: readonly string[];
  readonly header: Header;
  /** The rows below the header that are not blank. */
  readonly rows: AsyncIterable<Row>;
}

/** The header is sought in so many lines, of so many characters in all. */
const TOP_LINES = 100;
const TOP_LENGTH = 2 ** 19;

/** Bytes of a legacy code page become U+FFFD, which does no harm in a title and is refused in a name or a number. */
async function* textOf(path: string): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  try {
    for await (const bytes of createReadStream(path)) {
      yield (decoder ??= new TextDecoder(encodingOf(bytes))).decode(bytes, { stream: true });
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : message;
    throw new InputError(`cannot read the table ${path}: ${cause}.`);
  }
  yield decoder?.decode() ?? "";
}

async function* rowsOf(path: string, text: AsyncIterable<string>, header: Header): AsyncGenerator<Row> {
  const { separator } = header;
  const parser = parse({ ...dialect(separator), raw: true, max_record_size: 2 ** 24 });
  let number = header.number;
  try {
    for await (const parsed of pipeline(text, parser, () => {})) {
      const { record, raw } = parsed as { record: string[]; raw: string };
      const cells = separator === SPACES ? cellsOf(record[0], SPACES) : record.map((cell) => cell.trim());
      const lines = record.some((cell) => lineEnd.test(cell))
        ? raw
            .split(lineEnd)
            .map((line) => cellsOf(line, separator))
            .filter((line) => !isFiller(line))
        : undefined;
      number++;
      if (lines || !isFiller(cells)) yield { number, cells, lines };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(
      `${path}, row ${header.number + Number(error.records) + 1}: a quotation mark is never closed.`,
    );
  }
}

const isOnlyNumbers = (line: string): boolean => /^[-+−–\d\s.,;|"e]+$/i.test(line) && /\d/.test(line);

/** Reads the file once, in flat memory. The header has the most known names; without `isKnown`, it may be absent. */
export async function openSheet(path: string, isKnown?: (cell: string) => boolean): Promise<Sheet> {
  noteInput(path);
  const chunks = textOf(path);
  const refuse = async (cause: string): Promise<never> => {
    await chunks.return(undefined);
    throw new InputError(`${path}${cause}`);
  };
  let top = "";
  for (let chunk; top.length < TOP_LENGTH && !(chunk = await chunks.next()).done;) top += chunk.value;
  if (top.includes("\0")) await refuse(" is not text. Save the sheet as CSV.");
  if (opensFence(top)) {
    for await (const chunk of chunks) top += chunk;
    const { inside, outside } = unfence(top, path);
    const lost = outside.split(lineEnd).findIndex(isOnlyNumbers);
    if (lost >= 0) await refuse(`, row ${lost + 1}: these numbers are outside the fence. Move or delete them.`);
    top = inside;
  }

  const lines = top.split(lineEnd, TOP_LINES);
  const header = isKnown ? headerByNames(lines, isKnown) : headerByNumbers(lines);
  if (!header)
    return refuse(
      isKnown || top.trim() === ""
        ? " is empty. It needs a header of names, and rows of numbers."
        : " has no rows with two numbers.",
    );
  const stray = lines.slice(0, header.number).findIndex(isOnlyNumbers);
  if (stray >= 0) await refuse(`, row ${stray + 1}: these numbers have no header. Put their names in a row above.`);

  async function* below(): AsyncGenerator<string> {
    yield top.replace(new RegExp(`^(?:[^\r\n]*(?:${lineEnd.source}|$)){${header!.number}}`), "");
    yield* chunks;
  }
  return { title: lines.slice(0, Math.max(0, header.number - 1)), header, rows: rowsOf(path, below(), header) };
}

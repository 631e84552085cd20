// A file as a spreadsheet saves it: the encoding, the separator and the place of the header are all found here.
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseText } from "csv-parse/sync";
import { InputError } from "../errors.js";
import { encodingOf } from "../text/decode.js";

export interface Row {
  /** As a spreadsheet counts, from 1. */
  readonly number: number;
  readonly cells: readonly string[];
}

export interface Sheet {
  readonly separator: string;
  readonly header: Row;
  /** The rows below the header that are not blank. */
  readonly rows: AsyncIterable<Row>;
}

/** The header is sought in so many lines. */
const TOP_LINES = 100;
const lineEnd = /\r\n?|\n/;

const dialect = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  // Lets a quotation mark follow a space. Between tabs it would swallow empty cells.
  ltrim: delimiter.trim() !== "",
});
const tidy = (cell: string): string => cell.trim();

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

function cellsOf(line: string, separator: string): string[] {
  try {
    return (parseText(line, dialect(separator))[0] ?? []).map(tidy);
  } catch {
    return [line];
  }
}

/** The line and the separator that give the most known names, or else the most cells. */
function findHeader(lines: readonly string[], isKnown: (cell: string) => boolean): Row & { separator: string } {
  const declared = /^"?sep=(.)/i.exec(lines[0])?.[1];
  let [best, most] = [{ number: 0, cells: [] as string[], separator: "" }, 0];
  for (const [i, line] of lines.entries()) {
    // A lone column is split at semicolons, so that its decimal commas stay whole.
    for (const separator of declared ? [declared] : [";", "\t", ","]) {
      const cells = cellsOf(line, separator);
      const score = cells.filter(isKnown).length + (cells.some(Boolean) ? 1 - 1 / (1 + cells.length) : 0);
      if (score > most) [best, most] = [{ number: i + 1, cells, separator }, score];
    }
  }
  return best;
}

async function* rowsOf(
  path: string,
  text: AsyncIterable<string>,
  separator: string,
  above: number,
): AsyncGenerator<Row> {
  let number = above;
  try {
    for await (const record of pipeline(text, parse({ ...dialect(separator), max_record_size: 2 ** 24 }), () => {})) {
      const row = { number: ++number, cells: (record as string[]).map(tidy) };
      if (row.cells.some(Boolean)) yield row;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`${path}, row ${above + Number(error.records) + 1}: a quotation mark is never closed.`);
  }
}

/** Reads the file once, in flat memory. What stands above the header is taken for a title. */
export async function openSheet(path: string, isKnown: (cell: string) => boolean): Promise<Sheet> {
  const chunks = textOf(path);
  let top = "";
  for (let chunk; top.length < 2 ** 19 && !(chunk = await chunks.next()).done;) top += chunk.value;
  const refuse = async (cause: string): Promise<never> => {
    await chunks.return(undefined);
    throw new InputError(`${path}${cause}`);
  };
  if (top.includes("\0")) await refuse(" is not text. Save the sheet as CSV.");

  const lines = top.split(lineEnd, TOP_LINES);
  const { separator, ...header } = findHeader(lines, isKnown);
  if (header.number === 0) await refuse(" is empty. It needs a header of names, and a row for each run.");
  const stray = lines.slice(0, header.number).findIndex((line) => /^[-+−–\d\s.,;"e]+$/i.test(line) && /\d/.test(line));
  if (stray >= 0) await refuse(`, row ${stray + 1}: these numbers have no header. Put their names in a row above.`);

  async function* below(): AsyncGenerator<string> {
    yield top.replace(new RegExp(`^(?:[^\r\n]*(?:${lineEnd.source}|$)){${header.number}}`), "");
    yield* chunks;
  }
  return { separator, header, rows: rowsOf(path, below(), separator, header.number) };
}

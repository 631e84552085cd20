// How a line of a table is cut into cells.
import type { Options } from "csv-parse";
import { parse } from "csv-parse/sync";

/** As a separator, this stands for any run of spaces and tabs, as NumPy, R and Fortran write them. */
export const SPACES = " ";

export const lineEnd = /\r\n?|\n/;

export const dialect = (separator: string): Options => ({
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  // Between spaces the parser only finds the lines.
  ...(separator === SPACES ? { delimiter: "\0", quote: false } : { delimiter: separator, relax_quotes: true }),
  // Lets a quotation mark follow a space. Between tabs it would swallow empty cells.
  ltrim: separator.trim() !== "",
});

const unquoted = (cell: string): string => cell.trim().replace(/^"(.*)"$/, "$1");

/** The cells of one line. A quotation mark that the line does not close is only a character. */
export function cellsOf(line: string, separator: string): string[] {
  if (separator === SPACES) return (line.match(/"(?:[^"\\]|\\.|"")*"(?!\S)|\S+/g) ?? []).map(unquoted);
  try {
    return (parse(line, dialect(separator))[0] ?? []).map((cell) => cell.trim());
  } catch {
    return line.split(separator).map(unquoted);
  }
}

/** Whether a row is blank, or is a line drawn with - or =, as under the header of a Markdown table. */
export const isFiller = (cells: readonly string[]): boolean =>
  cells.every((cell) => /^([-=:+]{3,}|:-+:?|-+:)?$/.test(cell));

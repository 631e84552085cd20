// Finds a table's header and separator in the first lines of its file.
import { isNumeric } from "../text/numbers.js";
import { cellsOf, isFiller, SPACES } from "./dialect.js";

export interface Header {
  readonly separator: string;
  /** The line, counted from 1. The rows begin below it. */
  readonly number: number;
  /** Empty if the table has no header. */
  readonly cells: readonly string[];
}

/** On a tie the first wins, so a lone column is split at semicolons and its decimal commas stay whole. */
const SEPARATORS = [";", "\t", ",", "|"];

function declaredSeparator(lines: readonly string[]): string[] | undefined {
  const declared = /^"?sep=(.)/i.exec(lines[0])?.[1];
  return declared ? [declared] : undefined;
}

/** NumPy and gnuplot begin a header with "# ". */
function headerAt(lines: readonly string[], i: number, separator: string): Header {
  const line = separator === SPACES ? lines[i].replace(/^\s*[#%!]+/, "") : lines[i];
  return { separator, number: i + 1, cells: cellsOf(line, separator) };
}

/** R and pandas print a name or a number before each row, and nothing above it. That column gets an empty header. */
function withRowNames(lines: readonly string[], header: Header): Header {
  const { separator, number, cells } = header;
  // The last line may be cut short.
  const rows = lines.slice(number, lines.length - 1 > number + 1 ? -1 : undefined).filter((line) => line.trim());
  const split = rows.map((line) => cellsOf(line, separator));
  const areQuoted =
    rows.every((line) => /^"[^",.]*"/.test(line)) && !rows.some((line) => /^"[^"]*"."[-\d.,]+"/.test(line));
  const areCounted =
    separator.trim() === "" && [0, 1].some((from) => split.every(([name], i) => name === `${from + i}`));
  const areLonger = split.length > 0 && split.every((row) => row.length === cells.length + 1 && row.at(-1) !== "");
  return areLonger && (areQuoted || areCounted) ? { ...header, cells: ["", ...cells] } : header;
}

/** The line and the separator that give the most known names, or else the most cells. Undefined if all is blank. */
export function headerByNames(lines: readonly string[], isKnown: (cell: string) => boolean): Header | undefined {
  // A name with a number beside it is more likely a setting than a header.
  const names = ({ cells }: Header): number =>
    cells.reduce((count, cell, i) => count + (isKnown(cell) ? (isNumeric(cells[i + 1]) ? 1 / cells.length : 1) : 0), 0);
  const best = (headers: Header[]): Header | undefined =>
    headers
      .filter(({ cells }) => cells.some(Boolean))
      .map((header) => ({ header, score: names(header) }))
      .sort((a, b) => b.score - a.score || b.header.cells.length - a.header.cells.length)[0]?.header;

  const declared = declaredSeparator(lines);
  const marked = best(lines.flatMap((_, i) => (declared ?? SEPARATORS).map((mark) => headerAt(lines, i, mark))));
  if (!marked) return undefined;
  // Prose has spaces too, so they count as a separator only where no other one explains the table.
  const from = names(marked) >= 1 ? marked.number - 1 : 0;
  const spaced = best(lines.flatMap((line, i) => (i < from || /[,;|]/.test(line) ? [] : headerAt(lines, i, SPACES))));
  const isLoneColumn = marked.cells.length === 1 && spaced?.number === marked.number;
  const isSpaced =
    !declared &&
    spaced &&
    (names(spaced) > names(marked) ||
      (isLoneColumn && !isNumeric(lines[marked.number]?.trim()) && withRowNames(lines, spaced) !== spaced));
  return withRowNames(lines, isSpaced ? spaced : marked);
}

/** For any names: the rows begin at two lines with two numbers each, and the lines of as many words above name them. */
export function headerByNumbers(lines: readonly string[]): Header | undefined {
  const filled = [...lines.keys()].filter((i) => !isFiller(cellsOf(lines[i].replaceAll("|", " "), SPACES)));
  for (const [at, first] of filled.entries()) {
    const hasNumbers = (i: number, separator: string): boolean =>
      !/^\s*#/.test(lines[i]) && cellsOf(lines[i], separator).filter(isNumeric).length >= 2;
    const candidates = declaredSeparator(lines) ?? [...SEPARATORS, SPACES];
    const separator =
      candidates.find((mark) => hasNumbers(first, mark) && cellsOf(lines[first], mark).every(isNumeric)) ??
      candidates.find((mark) => hasNumbers(first, mark) && hasNumbers(filled[at + 1] ?? first, mark));
    if (!separator) continue;
    // A row with a gap must not pass for a header or a title.
    const above = at > 0 && cellsOf(lines[filled[at - 1]], separator);
    if (above && above.length === cellsOf(lines[first], separator).length && isNumeric(above[0]))
      return headerByNumbers(lines.with(filled[at - 1], lines[first]));
    const width = cellsOf(lines[first], separator).length;
    const [upper, lower] = [2, 1].map((up) => {
      const header = at >= up ? withRowNames(lines, headerAt(lines, filled[at - up], separator)) : undefined;
      return header?.cells.length === width ? header : undefined;
    });
    // Of two such lines, the lower holds units, unless the upper is a title.
    const hasUnits = lower && upper && separator !== SPACES && upper.cells.every((cell, i) => cell || !lower.cells[i]);
    return (hasUnits ? upper : lower) ?? { separator, number: first, cells: [] };
  }
}

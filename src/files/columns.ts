// The numbers of a table, by column. Whatever might be misread is refused by its row and column, or gets a warning.
import { InputError } from "../errors.js";
import { unknownName } from "../suggest.js";
import { CellReader, isNumeric } from "../text/numbers.js";
import { openSheet, type Row, type Sheet } from "./sheet.js";

export interface Vocabulary {
  /** The column for each way to write its name. */
  readonly spellings: ReadonlyMap<string, string>;
  /** The message for a header that is none of these. */
  readonly unknown: (header: string) => string;
}

type Warn = (text: string) => void;

/** Headers under which numbers are only labels. */
const LABEL = /^(#|id|index|run|label|name|(note|comment|remark).*)$/i;
/** Such as kg, m/s^2, 1/s, [1] or a dash. */
const UNIT = /^([[(].*[\])]|[-–—]|(1\/)?[\p{L}°%].*)$/u;
/** Words that stand for a value, and so are no units. */
const VALUE = /^(nan?|n\/a|null|none|inf(inity)?|true|false)$|\bpi\b|π|\w\(/i;
/** A model may well have these names, and they are still units. */
const SI_SYMBOL = /^[mgslhAKNJWVTCHFL]$/;
/** The label of a row that a spreadsheet works out from the others. */
const SUMMARY = /^((grand |sub)?totals?|sum|mean|average):?$/i;
/** A spreadsheet's #N/A, #DIV/0! and ### are bad values, not comments. */
const COMMENT = /^#(?![A-Z#])/;

const quoted = (cell: string): string => JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}…` : cell);

/** The columns that a header may mean: its exact match, or else all that differ in letter case. */
function matcher(exact: Vocabulary["spellings"]): (header: string) => string[] {
  const folded = new Map<string, string[]>();
  for (const [typed, name] of exact)
    folded.set(typed.toLowerCase(), [...(folded.get(typed.toLowerCase()) ?? []), name]);
  return (header) => {
    const typed = header.replace(/^#\s*/, ""); // As NumPy writes it.
    return exact.has(typed) ? [exact.get(typed)!] : (folded.get(typed.toLowerCase()) ?? []);
  };
}

export class Columns {
  /** The name of each column of the sheet, or undefined for one that is not read. */
  private columns: (string | undefined)[] = [];
  private readonly numbers = new CellReader<[Row, number]>();
  private count = 0;
  private hasUnits = false;
  private hasFractions = false;
  /** The first place where a label may be the decimals of the number before it. */
  private split: [Row, number] | undefined;
  private summary: [Row, number] | undefined;

  private constructor(
    private readonly path: string,
    private readonly sheet: Sheet,
    private readonly warn: Warn,
    private readonly match: (header: string) => string[],
    private readonly unknown?: Vocabulary["unknown"],
  ) {}

  /** Without a vocabulary, the columns are all those that begin with a number and are not labels. */
  static async open(path: string, warn: Warn, vocabulary?: Vocabulary): Promise<Columns> {
    const match = matcher(vocabulary?.spellings ?? new Map());
    const sheet = await openSheet(path, vocabulary && ((cell) => match(cell).length > 0));
    return new Columns(path, sheet, warn, match, vocabulary?.unknown);
  }

  /** Known once there is a row. */
  get names(): string[] {
    return this.columns.filter((name) => name !== undefined);
  }

  /** The numbers of each row, in flat memory. The table has proved good only when they end. */
  async *rows(): AsyncGenerator<number[]> {
    if (this.unknown) this.matchHeader(this.unknown);
    for await (const row of this.sheet.rows) {
      if (!this.unknown && this.count === 0) this.columns = this.numericColumns(row);
      if (row.lines) this.checkQuotes(row, row.lines);
      if (this.holdsNoValues(row)) continue;
      const values = [];
      for (let i = 0; i < Math.max(this.columns.length, row.cells.length); i++) {
        if (this.columns[i]) values.push(this.valueAt(row, i));
        else if (row.cells[i]) this.checkUnused(row, i);
      }
      this.count++;
      yield values;
    }
    this.checkWhole();
  }

  private at(row: Row, i: number, text: string): string {
    const name = this.sheet.header.cells[i];
    return `${this.path}, row ${row.number}, column ${i + 1}${name ? ` (${name})` : ""}: ${text}`;
  }

  private refuse(row: Row, i: number, cause: string): never {
    throw new InputError(this.at(row, i, cause));
  }

  private matchHeader(unknown: Vocabulary["unknown"]): void {
    const { header } = this.sheet;
    const columns = (this.columns = header.cells.map((cell): string | undefined => this.match(cell)[0]));
    for (const [i, cell] of header.cells.entries()) {
      if (this.match(cell).length > 1)
        this.refuse(header, i, `this may be ${this.match(cell).join(" or ")}. Write it exactly.`);
      if (columns[i] && columns.indexOf(columns[i]) < i)
        this.refuse(header, i, `${columns[i]} has two columns. Keep one.`);
      if (cell && !columns.some(Boolean)) this.refuse(header, i, unknown(cell));
    }
  }

  private isLabel(i: number): boolean {
    const name = this.sheet.header.cells[i];
    return (i === 0 && name === "") || LABEL.test(name); // pandas and R give their index no name.
  }

  private numericColumns({ cells }: Row): (string | undefined)[] {
    const names = this.sheet.header.cells;
    const hasNumbers = cells.some(isNumeric);
    return cells.map((cell, i) => {
      const isRead =
        (hasNumbers
          ? isNumeric(cell) || (cell === "" && names.length === 0 && i < 2) || VALUE.test(cell)
          : cell !== "") &&
        !this.isLabel(i) &&
        (names.length === 0 || names[i]);
      return isRead ? (names[i]?.replace(/^#\s*/, "") ?? `column ${i + 1}`) : undefined;
    });
  }

  private fits(cells: readonly string[]): boolean {
    return this.columns.every((name, i) => !name || isNumeric(cells[i]));
  }

  /** A note may have several lines. If they look like rows, a stray quotation mark has probably swallowed them. */
  private checkQuotes(row: Row, lines: NonNullable<Row["lines"]>): void {
    const rows = lines.filter((cells) => this.fits(cells)).length;
    if (rows < 2) return;
    const cause = `${this.path}, row ${row.number}: quotation marks make one row of ${lines.length} lines`;
    const fix = 'Remove the stray ", or write it as """".';
    if (rows === lines.length) throw new InputError(`${cause}, which all look like rows. ${fix}`);
    this.warn(`${cause}, of which ${rows} look like rows. If they are: ${fix}`);
  }

  /** Whether the row is a comment, the header again, or the units under the header. */
  private holdsNoValues(row: Row): boolean {
    const { cells } = row;
    if (COMMENT.test(cells[0]) && !this.fits(cells)) return !cells.some((cell, i) => this.renames(cell, i));
    const header = this.sheet.header.cells;
    if (
      this.columns.every((name, i) => (this.unknown ? this.match(cells[i] ?? "")[0] === name : cells[i] === header[i]))
    )
      return true;
    if (this.count > 0 || this.hasUnits) return false;
    const units = cells.filter((cell, i) => cell && this.columns[i]);
    const isUnit = (cell: string): boolean =>
      UNIT.test(cell) && !VALUE.test(cell) && (SI_SYMBOL.test(cell) || this.match(cell).length === 0);
    if (units.length === 0 || !units.every(isUnit)) return false;
    this.warn(
      `${this.path}, row ${row.number}: took ${units.map(quoted).join(", ")} for units. No number is converted.`,
    );
    return (this.hasUnits = true);
  }

  /** Whether a cell of a comment is part of another header, as when two of NumPy's files are joined. */
  private renames(cell: string, i: number): boolean {
    const [name] = this.match(cell);
    return name !== undefined && name !== this.columns[i];
  }

  private valueAt(row: Row, i: number): number {
    const cell = row.cells[i];
    if (!cell) this.refuse(row, i, "the cell is empty. Give a number, or delete the row.");
    const value = this.numbers.read(cell, () => [row, i]);
    this.hasFractions ||= /[.,]/.test(cell);
    if (Number.isFinite(value)) return value;
    this.refuse(row, i, `${quoted(cell)} is not a finite number. Write it like 10, -0.5 or 1e-3.`);
  }

  /** Other columns may hold notes, but numbers there were probably meant to be used. */
  private checkUnused(row: Row, i: number): void {
    const { header } = this.sheet;
    const [name, cell] = [header.cells[i], row.cells[i]];
    if (SUMMARY.test(cell) && this.count > 1) this.summary ??= [row, i];
    if (this.isLabel(i)) {
      const isSerial = cell === `${this.count}` || cell === `${this.count + 1}`;
      const mayBeDecimals = header.separator === "," && this.columns[i - 1] && /^\d+(e[+-]?\d+)?$/i.test(cell);
      if (mayBeDecimals && !isSerial) this.split ??= [row, i];
    } else if (isNumeric(cell)) {
      if (name && this.unknown) this.refuse(header, i, `${this.unknown(name)} To ignore the column, name it "note".`);
      if (name) this.refuse(row, i, "the column has numbers, but none in its first row. Give one there.");
      const fix =
        header.separator === "," ? "If commas are decimal marks here, separate the cells with semicolons." : "Name it.";
      this.refuse(row, i, `${quoted(cell)} is in a column with no name. ${fix}`);
    }
  }

  private checkWhole(): void {
    const { path, columns } = this;
    const { header, title } = this.sheet;
    if (this.count === 0) throw new InputError(`${path} has no rows below its header. Give at least one.`);
    const [row, i = 0] = this.numbers.doubt(header.separator !== ";" || columns.length === 1) ?? [];
    if (row) {
      const cell = row.cells[i];
      this.refuse(
        row,
        i,
        `${quoted(cell)} is ambiguous. Write ${cell}0 for a fraction, or ${cell.replace(/[.,]/, "")}.`,
      );
    }
    if (this.split && !this.hasFractions) {
      const [row, i] = this.split;
      const cells = quoted(row.cells.slice(i - 1, i + 1).join(","));
      this.warn(
        this.at(
          row,
          i,
          `read ${cells} as two cells. If commas are decimal marks here, separate the cells with semicolons.`,
        ),
      );
    }
    if (this.summary)
      this.warn(this.at(...this.summary, "read like any other row. If it sums up the others, delete it."));
    const unused = header.cells.filter((cell, i) => cell && !columns[i] && !LABEL.test(cell));
    if (unused.length > 0)
      this.warn(
        `${path}: ignored ${unused.map(quoted).join(", ")}, which ${this.unknown ? "the model does not know" : "has no numbers"}.`,
      );
    const settings = new Set(title.flatMap((line) => this.settingsIn(line)));
    if (settings.size > 0)
      this.warn(
        `${path}: ignored the value of ${[...settings].join(", ")} above the header. Give each a column, or use --set.`,
      );
  }

  /** The known names that a line gives a number, as in "mass,2.5", "# g = 1.62" or "mass (kg): 2.5". */
  private settingsIn(line: string): string[] {
    const words = line.replace(/\(.*?\)|\[.*?\]/g, "").split(/[\s,;:=|"#]+/);
    return words.flatMap((word, i) => (/^[-+−]?\.?\d/.test(words[i + 1] ?? "") ? this.match(word).slice(0, 1) : []));
  }
}

/** A whole table. With `known`, its header must use those names; otherwise it may have any, or none. */
export async function readColumns(
  path: string,
  { known, warn }: { readonly known?: readonly string[]; readonly warn: Warn },
): Promise<{ names: string[]; columns: number[][] }> {
  const vocabulary = known && {
    spellings: new Map(known.map((name) => [name, name])),
    unknown: (header: string) => unknownName("column", header, known),
  };
  const table = await Columns.open(path, warn, vocabulary);
  const columns: number[][] = [];
  for await (const row of table.rows()) row.forEach((value, i) => (columns[i] ??= []).push(value));
  return { names: table.names, columns };
}

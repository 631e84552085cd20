// Numbers as people type them and as spreadsheets write them.

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const withPlainMinus = (text: string): string => text.replace(/[−–]/g, "-");

/** A decimal number with a point, such as -0.5 or 1e-3. NaN for any other text. */
export function readNumber(text: string): number {
  const plain = withPlainMinus(text.trim());
  return DECIMAL.test(plain) ? Number(plain) : NaN;
}

/** 1.250 and 1,250 are one and a quarter in some countries, and over a thousand in others. */
const DOUBTFUL = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?$/;

/** Fortran writes 1.5D-03, and Mathematica 1.5*^-3. */
const FOREIGN_EXPONENT = /(?<=[.,]\d*)d(?=[+-]?\d+$)|d(?=[+-]\d+$)|\*\^/i;

type Mark = "." | ",";
const opposite = { ".": ",", ",": "." } as const;

/** Reads the cells of one table. A doubtful cell is read as a decimal, and `doubt` then tells if the rest agree. */
export class CellReader<Place> {
  private readonly certain = new Set<string | undefined>();
  private readonly doubtful = new Map<Mark, Place>();

  /** NaN if the text is not a number. */
  read(text: string, place: () => Place): number {
    const cell = withPlainMinus(text).replace(FOREIGN_EXPONENT, "e");
    const mark = cell.includes(",") ? "," : cell.includes(".") ? "." : undefined;
    const value = readNumber(mark === "," ? cell.replace(",", ".") : cell);
    if (!Number.isNaN(value)) {
      if (!DOUBTFUL.test(cell)) this.certain.add(mark);
      else if (!this.doubtful.has(mark!)) this.doubtful.set(mark!, place());
      return value;
    }
    const [, whole, separator, decimalMark, fraction = ""] = GROUPED.exec(cell) ?? [];
    if (!whole) return NaN;
    this.certain.add(decimalMark ?? opposite[separator as Mark]);
    return Number(`${whole.replaceAll(separator, "")}.${fraction}`);
  }

  /** The first cell whose mark may separate thousands, given all that were read. */
  doubt(pointIsUsual: boolean): Place | undefined {
    const isDecimal = (mark: Mark): boolean =>
      !this.certain.has(opposite[mark]) && (this.certain.has(mark) || (mark === "." && pointIsUsual));
    return [...this.doubtful].find(([mark]) => !isDecimal(mark))?.[1];
  }
}

export const isNumeric = (cell = ""): boolean => !Number.isNaN(new CellReader().read(cell, () => {}));

/** A number for a message. */
export function brief(value: number, digits = 9): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : `${rounded}`;
}

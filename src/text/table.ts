/** Aligns the columns: to the left, or to the right where `align` has an "r", as in "lrr". */
export function table(rows: readonly (readonly string[])[], align = ""): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  const pad = (cell: string, i: number): string => cell[align[i] === "r" ? "padStart" : "padEnd"](widths[i]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

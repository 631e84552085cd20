/** A line of CSV, with its line end. Numbers keep every digit, and a spreadsheet takes no text for a formula. */
export function csvLine(cells: readonly (string | number)[]): string {
  const quoted = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return `${cells.map((cell) => (typeof cell === "number" ? cell : quoted(cell.replace(/^[=+\-@\t\r]/, "'$&")))).join(",")}\n`;
}

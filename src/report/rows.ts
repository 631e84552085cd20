import { createReadStream } from "node:fs";

/** Only a name can be quoted, as u[1,2] is. Most lines have none, and just split at their commas. */
function cellsOf(line: string): string[] {
  if (!line.includes('"')) return line.split(",");
  return [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map(
    ([, quoted, plain]) => plain ?? quoted.replaceAll('""', '"'),
  );
}

/** Reads a sweep's CSV file in flat memory. `begin` takes the header, and returns what takes the cells of each row. */
export async function readRows(path: string, begin: (header: string[]) => (cells: string[]) => void): Promise<void> {
  let rest = "";
  let take: ((cells: string[]) => void) | undefined;
  for await (const chunk of createReadStream(path, { encoding: "utf8", highWaterMark: 2 ** 18 })) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop()!;
    for (const line of lines) {
      if (take) take(cellsOf(line));
      else take = begin(cellsOf(line));
    }
  }
}

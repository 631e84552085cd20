import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";

/** Writes a text, or `json(value)`, and makes the folder if need be. */
export async function saveOutput(path: string, content: string | Iterable<string>): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, content);
}

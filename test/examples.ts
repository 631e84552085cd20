// The fenced blocks of the manual. One whose first line is a comment such as `// name.ts` is a file of that name.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const FENCED = /^( *)```(\w*)\n(.*?)^\1```$/gms;

/** The `output` of each is the text block right after it. */
export function examplesOf(page) {
  const text = readFileSync(new URL(`../${page}`, import.meta.url), "utf8");
  const blocks = [...text.matchAll(FENCED)];
  return blocks.map(({ 0: block, 2: language, 3: code, index }, i) => {
    const next = blocks[i + 1];
    const output = next?.[2] === "text" && !text.slice(index + block.length, next.index).trim() ? next[3] : "";
    const line = text.slice(0, index).split("\n").length;
    const name = code.match(/^\s*\/\/ ([\w./-]+\.\w+)\n/)?.[1];
    return { language, code, line, name, output, file: name ?? `example-${line}.${language}` };
  });
}

export function save(folder, { file, language, code }) {
  const path = join(folder, file);
  mkdirSync(dirname(path), { recursive: true });
  // Only code can keep its name as a comment.
  writeFileSync(path, ["ts", "json"].includes(language) ? code : code.replace(/^.*\n/, ""));
  return path;
}

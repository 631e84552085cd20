// The fenced blocks of the manual. One whose first line is a comment such as `// name.ts` is a file of that name.
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";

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

const root = fileURLToPath(new URL("..", import.meta.url));
const env = { ...process.env, PRECESS: join(root, "dist/src/cli/main.js") };
async function run(cwd, command, ...args) {
  const { stdout, stderr } = await promisify(execFile)(command, args, {
    cwd,
    env,
    maxBuffer: 2 ** 28,
    timeout: 110_000,
  });
  return stdout + stderr;
}

export function folderFor(scratch, name) {
  const folder = join(scratch, name);
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/precess"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
}

export async function runModule(folder, example) {
  const [entry, outfile] = [save(folder, example), join(folder, `example-${example.line}.mjs`)];
  await build({ entryPoints: [entry], outfile, bundle: true, packages: "external", format: "esm", platform: "node" });
  return run(folder, process.execPath, outfile);
}

/** `precess lab` serves until it is stopped, unless it writes a site. */
export function commandsIn(code) {
  const lines = code.replaceAll("\\\n", " ").match(/(?<=^ *)npx precess .*/gm) ?? [];
  return lines.filter((line) => !/^npx precess lab\b(?!.*--out)/.test(line));
}

/** npx would only add its own start to each line. */
export const runCommand = (folder, command) =>
  run(folder, "bash", "-o", "pipefail", "-c", command.replaceAll("npx precess", `"${process.execPath}" "$PRECESS"`));

// Runs the examples of the README and docs/ against dist/: each page's in order, in a folder that has the package.
// A ts block is run as a module, a json block is compiled as a model, and the `npx precess` lines of an sh block are run.
// A text block right after an example, or a comment after a console.log, is what it must print: see printed.ts.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { compile } from "../../codegen/index.js";
import { loadModel } from "../../codegen/language/file.js";
import reference from "../data/outer-solar-system.json";
import { commandsIn, examplesOf, FENCED, folderFor, runCommand, runModule, save } from "../examples.js";
import { expectFigures, expectPrinted } from "../printed.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "precess-docs-"));
const pages = readdirSync(join(root, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`)
  .concat(["README.md"].filter((name) => existsSync(join(root, name))));

const textOf = (path) => readFileSync(path, "utf8");

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe.each(pages)("%s", (page) => {
  const folder = folderFor(scratch, page);
  for (const example of examplesOf(page)) {
    const { language, line, code, name, output } = example;
    if (language === "ts") {
      test(`the module at line ${line} prints what the page says`, async () => {
        const printed = await runModule(folder, example);
        expectPrinted(printed, output);
        expectFigures(printed, (code.match(/(?<=console\.log\(.*\); \/\/ ).*/g) ?? []).join("\n"));
      });
    } else if (language === "json") {
      test(`the model at line ${line} compiles`, async () => {
        expect(compile(await loadModel(save(folder, example))).variables).not.toEqual([]);
      });
    } else if (language === "sh") {
      let printed = "";
      for (const command of commandsIn(code)) {
        test(command, async () => {
          printed += await runCommand(folder, command);
        });
      }
      if (output) test(`the commands at line ${line} print what the page says`, () => expectPrinted(printed, output));
    } else if (name) save(folder, example);
  }

  test("its links lead somewhere", () => {
    const prose = (path) => textOf(path).replace(FENCED, "");
    const anchor = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-");
    const links =
      prose(join(root, page))
        .replace(/`.*?`/g, "")
        .match(/(?<=\]\()(?!\w+:)[^)\s]+/g) ?? [];
    const broken = links.filter((link) => {
      const [file, section] = link.split("#");
      const path = file ? join(root, dirname(page), file) : join(root, page);
      return (
        !existsSync(path) ||
        (section &&
          !prose(path)
            .match(/(?<=^#+ ).*/gm)
            .map(anchor)
            .includes(section))
      );
    });
    expect(broken).toEqual([]);
  });
});

test("the N-body example ends within 1e-8 AU of the reference", async () => {
  const [folder, examples] = [folderFor(scratch, "planets"), examplesOf("docs/arrays.md")];
  save(
    folder,
    examples.find(({ name }) => name === "planets.csv"),
  );
  const command = examples.flatMap(({ code }) => commandsIn(code)).find((line) => line.includes("planets.csv"));
  const { state } = JSON.parse(await runCommand(folder, command.replace(/--out \S+/, "--json")));
  ["Sun", "Jupiter", "Saturn", "Uranus", "Neptune", "Pluto"].forEach((name, i) => {
    const misses = ["x", "y", "z"].map((axis, k) => state[axis][i] - reference.end[name][k]);
    expect(Math.hypot(...misses), name).toBeLessThan(1e-8);
  });
});

// The programs and commands of the first release's manual, as its users copied them. Never edit them.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { commandsIn, examplesOf, folderFor, runCommand, runModule, save } from "../examples.js";
import { expectFigures } from "../printed.js";

const scratch = mkdtempSync(join(tmpdir(), "precess-release-"));
const node = (cwd, ...args) => execFileSync(process.execPath, args, { cwd, encoding: "utf8", stdio: "pipe" });
const tsc = join(process.cwd(), "node_modules/typescript/bin/tsc");
const strict = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2023"];
const types = ["--typeRoots", join(process.cwd(), "node_modules/@types"), "--types", "node"];

const modules = [];

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test.each(readdirSync("test/data/manual-v1"))("the examples of %s still run", async (page) => {
  const folder = folderFor(scratch, page);
  for (const example of examplesOf(`test/data/manual-v1/${page}`)) {
    const { language, code, file } = example;
    if (language === "sh") for (const command of commandsIn(code)) await runCommand(folder, command);
    else if (language === "json") await runCommand(folder, `npx precess inspect "${save(folder, example)}"`);
    else if (language !== "ts") save(folder, example);
    else {
      const printed = await runModule(folder, example);
      expectFigures(printed, (code.match(/(?<=console\.log\(.*\); \/\/ ).*/g) ?? []).join("\n"));
      if (file.endsWith(".ts")) modules.push(join(folder, file));
    }
  }
});

test("their types still hold", () => {
  node(".", tsc, "-p", "tsconfig.types.json");
  expect(modules).toHaveLength(16);
  expect(node(scratch, tsc, ...strict, ...types, ...modules)).toBe("");
});

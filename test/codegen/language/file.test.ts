import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { loadModel } from "../../../codegen/language/file.js";
import { readModel } from "../../../codegen/language/read.js";
import { InputError } from "../../../src/errors.js";

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "precess-"))));
afterEach(() => rmSync(folder, { recursive: true }));

function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const model = { coordinates: ["θ"], momenta: ["p"], hamiltonian: "p²/2 − cos(θ)" };
const json = JSON.stringify(model, null, 2);
const script = `import { defineModel } from "precess/codegen";\nexport default defineModel(${json});\n`;
const utf16 = (text) => Buffer.from(text, "utf16le");

describe.each([
  ["swing.json", json],
  ["swing.ts", script.replace("export", "const unused: number = 1;\nexport")],
  ["swing.mts", script],
  ["swing.js", script],
  ["swing.mjs", script],
])("%s", (name, text) => {
  test.each([
    ["UTF-8", text],
    ["a byte-order mark", `\ufeff${text}`],
    ["a Markdown fence", `Here is {your} model:\n\n\`\`\`js\n${text}\n\`\`\`\nIt swings.`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["UTF-16LE", utf16(`\ufeff${text}`)],
    ["UTF-16BE", utf16(`\ufeff${text}`).swap16()],
    ["unmarked UTF-16LE", utf16(text)],
    ["unmarked UTF-16BE", utf16(text).swap16()],
  ])("reads the same with %s, and leaves nothing behind", async (_, bytes) => {
    expect(await loadModel(save(name, bytes))).toEqual({ name: "swing", ...model });
    expect(readdirSync(folder)).toEqual([name]);
  });
});

test("JSON may have comments, trailing commas, a schema and its own name", async () => {
  const text = `// A pendulum\n{ "$schema": "x", "name": "mine", /* angle */ "coordinates": ["θ",], "momenta": ["p"],
    "hamiltonian": "${model.hamiltonian}", }`;
  expect(await loadModel(save("a.json", text))).toEqual({ name: "mine", ...model });
});

test.each([
  ["a.ts", "b.ts", (m) => `export default ${m} as number`],
  ["a.ts", "b.ts", (m) => utf16(`\ufeffexport default ${m}`)],
  ["a.mjs", "b.mjs", (m) => `export default ${m}`],
  ["a.js", "b.js", (m) => `export default ${m}`],
  ["a.ts", "b.cjs", (m) => `module.exports = ${m}`],
  ["a.ts", "b.json", (m) => `${m}`],
])("edits to %s and to the %s that it imports are seen", async (name, imported, content) => {
  save("package.json", '{ "type": "module" }');
  const wrap = imported.endsWith(".json") ? (m) => `{ "m": ${m} }` : (m) => `{ m: ${m} }`;
  for (const m of [1, 2]) {
    save(imported, content(wrap(m)));
    const text = `import b from "./${imported}"; export default { hamiltonian: "${m}", parameters: { m: b.m } }`;
    expect(await loadModel(save(name, text))).toMatchObject({ hamiltonian: `${m}`, parameters: { m } });
  }
});

test("a script may await, or be CommonJS", async () => {
  for (const h of ["1", "2"]) {
    const text = `export default { hamiltonian: await Promise.resolve("${h}") }`;
    expect((await loadModel(save("a.mjs", text))).hamiltonian).toBe(h);
  }
  expect(await loadModel(save("a.js", `module.exports = ${json}`))).toEqual({ name: "a", ...model });
});

test.each([
  ["my model (2).json", "my model (2)"],
  ["Hénon.v2.json", "Hénon.v2"],
  ["...json", "model"],
  ["-x.json", "x"],
  ["con.json", "model-con"],
])("the file %s gives the name %s", async (file, name) => {
  expect(readModel(await loadModel(save(file, json))).model.name).toBe(name);
});

test.each([
  ["a.json", '{\n"parameters": { "m": 1,\n "m": 2 } }', /a\.json, line 3: the key "m" is given twice/],
  ["a.json", '{\n"momenta": ["p"]\n"hamiltonian": "p" }', /line 3: not valid JSON: comma expected\n.*\n {4}\^{13} /],
  ["a.json", "{ “momenta”: [] }", /straight double quotes/],
  ["a.json", '{ "hamiltonian": "\\cos q" }', /backslash twice/],
  ["a.json", '{ "parameters": { "__proto__": 1 } }', /reserved/],
  ["a.json", '{ "hamiltonain": "p" }', /Did you mean "hamiltonian"/],
  ["a.json", script, /not valid JSON/],
  ["a.json", "[]", /a model must be an object/],
  ["a.json", " \n", /is empty/],
  ["a.json", "[".repeat(100_000), /limit of 256/],
  ["a.json", Buffer.alloc(32_000_001, " "), /limit of 32,000,000 bytes/],
  ["a.json", Buffer.from('{\n"name": "Hénon" }', "latin1"), /line 2: this is not valid UTF-8.*Save/],
  ["a.json", Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), /not text in UTF-8 or UTF-16/],
  ["a.yaml", json, /must end in/],
  ["a.ts", `export const model = ${json}`, /no default export/],
  ["a.ts", "export default undefined", /no default export/],
  ["a.ts", "const a = 1;\nexport default {{", /a\.ts:2:\d+/],
  ["a.ts", "export default { hamiltonian: H }", /a\.ts: H is not defined/],
  ["a.ts", 'export { default } from "./absent.js"', /Cannot find module '.\/absent.js'$/],
])("refuses a faulty file (%#)", async (name, content, message) => {
  const error = await loadModel(save(name, content)).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("refuses a missing file and a folder", async () => {
  await expect(loadModel(join(folder, "a.ts"))).rejects.toThrow(/no such file/);
  mkdirSync(join(folder, "a.json"));
  await expect(loadModel(join(folder, "a.json"))).rejects.toThrow(/is a folder/);
});

test("a fence in a script's comment is only a comment", async () => {
  const text = `/*\n\`\`\`sh\nprecess inspect swing.ts\n\`\`\`\n*/\n${script}`;
  expect(await loadModel(save("swing.ts", text))).toEqual({ name: "swing", ...model });
});

test("a script's extension may be in capitals, and a table's columns are found under the names y and x", async () => {
  save("drive.csv", "y,x\n5,0\n6,1\n");
  const path = save("A.TS", `const F: string = "drive.csv"; export default { ...${json}, tables: { F } };`);
  expect((await loadModel(path)).tables).toEqual({ F: { x: [0, 1], y: [5, 6] } });
});

test("a parameter may be a constant in quotes", async () => {
  const parameters = { a: "1.5", b: "1/3", c: " −2e-3 ", d: "2π", "m[1..2]": ["1/4", 2] };
  const path = save("a.json", JSON.stringify({ ...model, parameters }));
  const numbers = { a: 1.5, b: 1 / 3, c: -0.002, d: 2 * Math.PI, "m[1..2]": [0.25, 2] };
  expect((await loadModel(path)).parameters).toEqual(numbers);
  for (const a of ["1,5", "1 500", "1/0", "", "1.5 kg"])
    expect(() => readModel({ ...model, parameters: { a } }), a).toThrow("parameters.a must be a finite number");
});

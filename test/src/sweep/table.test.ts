import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError } from "../../../src/errors.js";
import { readTable } from "../../../src/sweep/input/table.js";
import samples from "../../data/tables.json";
import { scratch } from "./helpers.js";

const system = { parameters: { spin: 7, tilt: 0, M: 1, m: 1, Ab: 1, aB: 1 }, variables: ["x", "θ"] };

async function read(content, model = system) {
  const [at, warnings] = [scratch(), []];
  writeFileSync(at("t.csv"), content);
  const table = await readTable(model, at("t.csv"), at("copy"), { warn: (text) => warnings.push(text) });
  return { ...table, values: [...new Float64Array(new Uint8Array(readFileSync(at("copy"))).buffer)], warnings };
}

const plain = "spin,tilt\n4.5,-0.02\n1250,1.125\n";

test.each([
  ["a byte-order mark", `\ufeff${plain}`],
  ["UTF-16 with tabs", Buffer.from(`\ufeff${plain.replaceAll(",", "\t")}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(plain, "utf16le").swap16()],
  ["mixed line ends", "spin,tilt\r\n4.5,-0.02\r1250,1.125"],
  ["semicolons and decimal commas", "spin;tilt\n4,5;-0,02\n1250;1,125\n"],
  ["quoted decimal commas", 'spin,tilt\n"4,5","-0,02"\n1250, "1,125"\n'],
  ["a sep line", "sep=|\nspin|tilt\n4.5|-0.02\n1250|1.125\n"],
  ["blank rows and cells", "\nspin,tilt,\n4.5,-0.02,\n  \n,,\n1250,1.125\n\n"],
  ["a title in a legacy code page", Buffer.from(`Läufe, spin and 5" tops\n"open\n\n${plain}`, "latin1")],
  ["another letter case, and spaces", " SPIN , Tilt \n 4.5 , -0.02 \n1250,1.125\n"],
  ["NumPy's header and exponents", "# spin,tilt\n4.5e+00,-2E-2\n1.25e3,1.125\n"],
  ["pandas' index", ",spin,tilt\n0,4.5,-0.02\n1,1250,1.125\n"],
  ["thousands commas and a Unicode minus", 'spin,tilt\n4.5,−0.02\n"1,250.0",1.125\n'],
  ["thousands points", "spin;tilt\n4,5;-0,02\n1.250,00;1,125\n"],
  ["thousands spaces", "spin;tilt\n4,5;-0,02\n1\u00a0250;1,125\n"],
  ["NumPy's spaces", "# spin tilt\n4.5e+00 -2.0e-02\n# a pause\n1.25e+03 1.125e+00\n"],
  ["R's row names", '"spin" "tilt"\n"1" 4.5 -0.02\n"2" 1250 1.125\n'],
  ["R's row names between commas", '"spin","tilt"\n"1",4.5,-0.02\n"2",1250,1.125\n'],
  ["a printed data frame", "     spin   tilt\n0     4.5 -0.020\n1  1250.0  1.125\n"],
  ["Fortran's columns", "Tops, by spin\n   spin        tilt\n  0.45D+01  -0.2D-01\n  1250.0 \t 1.125\n"],
  ["a title with more names than the header", `All spin and tilt and x\n${plain}`],
  ["a Markdown fence", `Here it is, with 5" tops:\n\n\`\`\`csv\n${plain}\`\`\`\n\nSay "more" for spin, tilt.\n`],
  ["a Markdown table", "| spin | tilt |\n|---:|:--|\n| 4.5 | -0.02 |\n| 1250 | 1.125 |\n"],
  ["two tables joined", "spin,tilt\n4.5,-0.02\nspin,tilt\n1250,1.125\n"],
])("%s", async (_, content) => {
  const table = await read(content);
  expect(table).toMatchObject({ names: ["spin", "tilt"], rows: 2, values: [4.5, -0.02, 1250, 1.125], warnings: [] });
  expect(table.sha256).toBe((await read(plain)).sha256);
});

test("an exact name wins, and a variable is a starting value", async () => {
  expect((await read("m,M,Initial.X,θ\n1,2,3,4")).names).toEqual(["m", "M", "initial.x", "initial.θ"]);
});

test("a lone column keeps its decimal marks", async () => {
  expect((await read("spin\n4,5\n7,125\n")).values).toEqual([4.5, 7.125]);
  expect((await read("spin\n7.125\n")).values).toEqual([7.125]);
});

test("labels are ignored, and other text with a warning", async () => {
  const { values, warnings } = await read('id,spin,Who\n1,4,"=1+1, on\ntwo lines"\n2,5,\n');
  expect(values).toEqual([4, 5]);
  expect(warnings).toEqual([expect.stringContaining('ignored "Who"')]);
});

test("a table that spans many chunks is read whole", async () => {
  const values = Array.from({ length: 40_000 }, (_, i) => i + 0.25);
  const { values: found } = await read(Buffer.from(`\ufeffspin\r\n${values.join("\r\n")}`, "utf16le"));
  expect(found).toEqual(values);
});

test.each([
  ["Runs\n\nspin,tilt\n4,0\n\n5,n/a\n", /row 6, column 2 \(tilt\): "n\/a" is not a finite number/],
  ["spin,tilt\n4\n", /row 2, column 2 \(tilt\): the cell is empty/],
  ["spin\ttilt\n\t4\n", /row 2, column 1 \(spin\): the cell is empty/],
  ["spin\n1e999\n", /row 2, column 1 \(spin\): "1e999" is not a finite/],
  ["spin\n0x10\n", /"0x10" is not a finite/],
  ["spin\n10²\n", /"10²" is not a finite/],
  ["spin\n1.2.2024\n", /"1.2.2024" is not a finite/],
  ["spin;tilt\n1.250;0,5\n", /row 2, column 1 \(spin\): "1.250" is ambiguous/],
  ['spin,tilt\n0.5,"1,250"\n', /row 2, column 2 \(tilt\): "1,250" is ambiguous/],
  ["spin;tilt\n1,250;3\n", /"1,250" is ambiguous/],
  ["spin,tilt\n4,5,0,02\n", /row 2, column 3: "0" is in a column with no name. If commas are decimal marks/],
  ["spin,titl\n4,0\n", /row 1, column 2 \(titl\): unknown parameter or variable "titl". Did you mean "tilt"/],
  ["spni,titl\n4,0\n", /row 1, column 1 \(spni\): .*Did you mean "spin"/],
  ["spin,tilt (deg)\n4,0\n", /Did you mean "tilt"/],
  ["x,initial.x\n4,0\n", /initial.x has two columns/],
  ["ab\n1\n", /may be Ab or aB/],
  ["4,0\n5,0\n", /row 1: these numbers have no header/],
  ["spin\n4\nspin,tilt\n5,0\n", /row 2: these numbers have no header/],
  ['spin,tilt\n4,0\n"5,0\n6,0\n', /row 3: a quotation mark is never closed/],
  ['spin,note\n1,"open\n2,\n3,5" disc\n4,\n', /row 2: quotation marks make one row of 3 lines/],
  ['note,spin\n",1\n",2\n', /row 2: quotation marks make one row of 2 lines/],
  ["spin,tilt\nn/a,n/a\n4,0\n", /row 2, column 1 \(spin\): "n\/a"/],
  ["spin\npi/2\n4\n", /row 2, column 1 \(spin\): "pi\/2"/],
  ["spin\n4\n#N/A\n", /row 3, column 1 \(spin\): "#N\/A"/],
  ["spin,tilt\n4,0\nrad,rad\n", /row 3, column 1/],
  ["# spin tilt\n4 0\n# tilt spin\n0 4\n", /row 3, column 1/],
  ["```\nspin\n4\n```\n5\n", /row 5: these numbers are outside the fence/],
  ["```\nspin\n4\n```\n```\ntilt\n4\n```\n", /several blocks/],
  ["spin,tilt\n", /has no rows/],
  ["\n", /is empty/],
  ["PK\x03\x04\x14\0\0\0\x08\0", /is not text. Save the sheet as CSV/],
])("refuses %j", async (content, message) => {
  const error = await read(content).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  ["spin,tilt\n1/s,deg\n4,2\n", [4, 2], /row 2: took "1\/s", "deg" for units/],
  ["x m\n[m] [-]\n4 2\n", [4, 2], /for units/],
  ["x,spin\nm,m\n4,2\n", [4, 2], /for units/],
  ["# tilt = 0.5\nspin\n4\n", [4], /ignored the value of tilt above/],
  ["tilt;0,5\n\nspin\n4\n", [4], /ignored the value of tilt above/],
  ["tilt,0.5,x,2\nspin\n4\n", [4], /ignored the value of tilt, initial.x above/],
  ["spin,tilt,comment\n4,0,25\n", [4, 0], /read "0,25" as two cells/],
  ['spin,note\n1,"a\n2,b\nc"\n', [1], /of which 2 look like rows/],
])("%j is read with a warning", async (content, values, warning) => {
  expect(await read(content)).toMatchObject({ values, warnings: [expect.stringMatching(warning)] });
});

test("R's lone column and serial numbers need no warning", async () => {
  expect(await read('"spin"\n"1" 4.5\n"2" 7\n')).toMatchObject({ values: [4.5, 7], warnings: [] });
  expect(await read("spin\n1 250\n2 500\n")).toMatchObject({ values: [1250, 2500], warnings: [] });
  expect(await read("spin,id\n4,1\n5,2\n")).toMatchObject({ values: [4, 5], warnings: [] });
});

test.each(samples.tables)("$name", async ({ content, q, warns, orSays }) => {
  const result = read(content, { parameters: samples.model.parameters, variables: ["q", "p"] });
  if (orSays) return expect(result).rejects.toThrow(new RegExp(orSays));
  const { names, values, warnings } = await result;
  expect(values.filter((_, i) => names[i % names.length] === "initial.q")).toEqual(q);
  expect(warnings).toEqual(warns ? [expect.stringMatching(warns)] : []);
});

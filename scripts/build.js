// Compiles the runtime's programs into build/, strips the types from every source file into dist/, and bundles what runs in a browser into dist/browser/.
// The declarations come from tsc, in `npm run prepare`.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

/** Each file of dist/browser/, and its entry point: a script, a style sheet or a page. */
const bundles = {
  "lab/index.html": "src/lab/page/index.html",
  "lab/lab.css": "src/lab/page/lab.css",
  "lab/lab.js": "src/lab/page/main.ts",
  "lab/flight.js": "src/lab/top/flight.worker.ts",
  "lab/stability.js": "src/lab/top/stability.worker.ts",
  "lab/compiler.js": "src/lab/compiler.worker.ts",
  "report/report.css": "src/report/browser/report.css",
  "report/report.js": "src/report/browser/main.ts",
};

/** Nobody sees half a file, so tests may run during a build. */
function write(path, text) {
  if (existsSync(path) && readFileSync(path, "utf8") === text) return;
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(draft, path);
}

function sourcesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path.replaceAll("\\", "/")}`);
  return paths
    .filter((path) => path.endsWith(".ts"))
    .sort()
    .map((path) => [path, readFileSync(path, "utf8")]);
}

/** Reading TypeScript takes a second, so it is done only when a program or the compiler has changed. */
async function compilePrograms() {
  const sources = sourcesIn("src").filter(([path]) =>
    /^src\/(engine|functions|solvers|methods|run)\/|^src\/(system|primitives)/.test(path),
  );
  const inputs = [...sources, ...sourcesIn("codegen/ir"), ...sourcesIn("codegen/emit")];
  const checksum = createHash("sha256").update(JSON.stringify(inputs)).digest("hex");
  if (existsSync("build/checksum") && readFileSync("build/checksum", "utf8") === checksum) return;
  const outfile = "node_modules/.cache/precess/programs.mjs";
  await build({
    entryPoints: ["codegen/emit/programs.ts"],
    outfile,
    bundle: true,
    format: "esm",
    packages: "external",
  });
  const { buildFiles } = await import(pathToFileURL(outfile));
  for (const [name, text] of buildFiles(new Map(sources))) write(`build/${name}`, text);
  write("build/checksum", checksum);
}

async function stripTypes() {
  const { outputFiles } = await build({
    entryPoints: ["src", "codegen", "generated", "bench", "build"]
      .filter(existsSync)
      .map((folder) => `${folder}/**/*.ts`),
    outdir: "dist",
    outbase: ".",
    format: "esm",
    target: "node20",
    write: false,
  });
  const commonJs = await build({
    entryPoints: ["codegen/**/*.cts"],
    outdir: "dist",
    outbase: ".",
    outExtension: { ".js": ".cjs" },
    write: false,
  });
  for (const { path, text } of [...outputFiles, ...commonJs.outputFiles]) write(path, text);
  // The command line finds the built-in models by listing this folder.
  for (const name of existsSync("dist/generated") ? readdirSync("dist/generated") : []) {
    if (!existsSync(`generated/${name}`)) rmSync(`dist/generated/${name}`, { recursive: true, force: true });
  }
}

/** A comment with the licence of every package that the given files belong to. */
function licences(files) {
  const notices = new Map();
  for (const folder of new Set(files.flatMap((file) => file.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []))) {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    const notice = file ? readFileSync(`${folder}/${file}`, "utf8").trim() : `Licence: ${license}`;
    notices.set(notice, [...(notices.get(notice) ?? []), name]);
  }
  const text = [...notices].map(([notice, names]) => `${names.join(", ")}\n\n${notice}`).join("\n\n---\n\n");
  return text && `/*! Bundled libraries\n\n${text.replaceAll("*/", "* /")}\n*/\n`;
}

/** Bundling takes most of a build's time, so a bundle is kept while none of its sources has changed. */
async function bundle(name, entry) {
  const [outfile, record] = [`dist/browser/${name}`, `node_modules/.cache/precess/${name}.json`];
  const changed = (file) => statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? Infinity;
  if (existsSync(record)) {
    const { began, files, written } = JSON.parse(readFileSync(record, "utf8"));
    if (changed(outfile) === written && files.every((file) => changed(file) < began)) return;
  }
  const began = Date.now();
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    minify: true,
    target: "es2022",
    loader: { ".html": "copy" },
    legalComments: "none",
    metafile: true,
    write: false,
  });
  const used = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  write(outfile, outputFiles[0].text + (extname(name) === ".html" ? "" : licences(used.sort())));
  const files = ["scripts/build.js", ...Object.keys(metafile.inputs).filter(existsSync)];
  write(record, JSON.stringify({ began, files, written: changed(outfile) }));
}

await compilePrograms();
// The bundles import generated code, so `npm run codegen` must be able to start without them.
const wanted = process.argv.includes("--no-browser") ? {} : bundles;
const jobs = [stripTypes(), ...Object.entries(wanted).map(([name, entry]) => bundle(name, entry))];
for (const { status, reason } of await Promise.allSettled(jobs)) {
  if (status === "fulfilled") continue;
  // esbuild prints its own errors.
  if (!reason.errors) console.error(reason);
  process.exitCode = 1;
}

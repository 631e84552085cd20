import { posix } from "node:path";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

/** Data flows one way: a folder imports only from those before it. */
const runtime = ["text", "arrays", "functions", "engine", "solvers", "methods", "run", "formats"].map(
  (name) => `src/${name}`,
);
const compiler = ["algebra", "language", "ir", "derive", "arrays", "emit", "models"].map((name) => `codegen/${name}`);
const order = [
  ...runtime,
  "src/files",
  ...compiler,
  ...["analysis", "sweep", "report", "levitron", "lab", "cli"].map((name) => `src/${name}`),
];

const laterThan = (folder) => order.slice(order.indexOf(folder) + 1);
const folderOf = (path) => order.find((folder) => path.startsWith(`${folder}/`));

/** Resolves each import, static or not, and so needs no pattern for each depth of "../". */
const oneWay = {
  create({ cwd, filename, report }) {
    const file = filename.slice(cwd.length + 1).replaceAll("\\", "/");
    const own = folderOf(file);
    const check = ({ source }) => {
      if (!own || !source?.value?.startsWith(".")) return;
      const target = folderOf(posix.join(posix.dirname(file), source.value));
      if (laterThan(own).includes(target))
        report({ node: source, message: `${own} comes before ${target}, and may not import it.` });
    };
    return { "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration": check };
  },
};

const forbid = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });
const theCompiler = {
  regex: "(^|/)codegen(/|$)",
  message: "Only src/analysis, src/cli, src/sweep, src/levitron and src/lab may import the compiler.",
};
const outside = {
  regex: "^[^.]|/(analysis|cli|files|lab|levitron|report|sweep)/",
  message: 'import "precess" loads no dependency and no Node module.',
};

export default defineConfig(
  { ignores: ["build", "dist", "out"] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: { URL: "readonly", console: "readonly", process: "readonly" } } },
  { files: ["**/*.cts"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] } },
  {
    files: ["{src,codegen,bench}/**/*.ts"],
    plugins: { layout: { rules: { "one-way": oneWay } } },
    rules: {
      "layout/one-way": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  { files: ["src/**"], ignores: ["src/{analysis,cli,sweep,levitron,lab}/**"], rules: forbid(theCompiler) },
  { files: ["src/*.ts", ...runtime.map((folder) => `${folder}/**`)], rules: forbid(theCompiler, outside) },
  {
    files: ["generated/**"],
    ignores: ["generated/*/index.ts"],
    rules: forbid({ regex: "^(?!precess/runtime$)", message: "Kernels import only the runtime's functions." }),
  },
);

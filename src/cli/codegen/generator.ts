// What `codegen` does with a set of models. One that fails keeps its last output and does not hold up the others.
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { generateFiles } from "../../../codegen/emit/files.js";
import { compareFolder, generatedText, updateFolder } from "../../../codegen/emit/folder.js";
import { loadModel } from "../../../codegen/language/file.js";
import { InputError } from "../../errors.js";
import { removeDeadDrafts } from "../../files/drafts.js";
import { interruptible } from "../../files/interrupt.js";
import { obstacleTo } from "../../files/paths.js";
import { writeFailure } from "../../files/write.js";
import type { Model } from "../../model.js";
import { complain, warn } from "../print.js";
import { commandLine } from "../shell.js";

/** Where the models are, if no file is named. */
export const MODELS = join("codegen", "models");

type Mode = "write" | "check";

function modelsInFolder(): string[] {
  const isModel = (name: string): boolean => /^[^.].*(?<!\.d|\.test|\.spec)\.(m?[tj]s|jsonc?)$/.test(name);
  const names = existsSync(MODELS) ? readdirSync(MODELS).filter(isModel).sort() : [];
  if (names.length > 0) return names.map((name) => join(MODELS, name));
  throw new InputError(`there is no model in ${MODELS}. Name a file, as in: precess codegen model.ts`);
}

/** Some file systems take names that differ only in case for the same. */
const folderKey = (name: string): string => name.normalize().toLowerCase();

function refuseNamesakes(models: ReadonlyMap<string, Model>): void {
  const owners = new Map<string, string>();
  for (const [file, { name }] of models) {
    const owner = owners.get(folderKey(name!));
    if (owner) throw new InputError(`${owner} and ${file} are both named "${name}". Give one of them another name.`);
    owners.set(folderKey(name!), file);
  }
}

export class Generator {
  private readonly files: readonly string[];
  private readonly out: string;
  /** By a model's file, its last output, so that a watch derives only what has changed. */
  private readonly outputs = new Map<string, { source: string; texts: Map<string, string> }>();
  private exitCode = 0;

  constructor(files: readonly string[], out: string) {
    this.files = [...new Map(files.map((file) => [resolve(file), file])).values()];
    this.out = out;
  }

  /** Returns the exit code. */
  async run(mode: Mode): Promise<number> {
    this.exitCode = 0;
    const files = this.files.length > 0 ? this.files : modelsInFolder();
    const models = new Map<string, Model>();
    for (const file of files) await this.attempt(async () => void models.set(file, await loadModel(file, warn)));
    refuseNamesakes(models);
    for (const [file, model] of models) await this.attempt(() => this.generate(file, model, mode));
    if (this.files.length === 0 && models.size === files.length) this.noteOrphans([...models.values()], mode);
    return this.exitCode;
  }

  private async attempt(work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) => this.fail(error, error instanceof InputError ? 2 : 1));
  }

  private fail(error: unknown, exitCode = 1): void {
    complain(error);
    this.exitCode = Math.max(this.exitCode, exitCode);
  }

  private async generate(file: string, model: Model, mode: Mode): Promise<void> {
    const [folder, source, last] = [join(this.out, model.name!), JSON.stringify(model), this.outputs.get(file)];
    const texts = last?.source === source ? last.texts : await generateFiles(model, file);
    this.outputs.set(file, { source, texts });
    const obstacle = mode === "write" && obstacleTo(folder, "folder");
    if (obstacle) throw new InputError(`cannot write ${folder}: ${obstacle}. Choose another --out.`);
    if (mode === "write") removeDeadDrafts(folder);

    const { strays, ...changes } = compareFolder(folder, texts);
    const faults = Object.entries(changes).filter(([, names]) => names.length > 0);
    if (faults.length === 0) {
      if (last?.texts !== texts) console.log(`${folder} is up to date`);
    } else if (mode === "write") {
      await interruptible(() => updateFolder(folder, texts, { strays, ...changes })).catch((error: unknown) => {
        throw writeFailure(folder, error, "Run codegen again once that is mended.");
      });
      console.log(`wrote ${folder} from ${file}`);
    } else {
      const list = faults.map(([kind, names]) => `${kind}: ${names.join(", ")}`).join("; ");
      const command = commandLine(["codegen", file, "--out", this.out]);
      this.fail(`${folder} is ${existsSync(folder) ? `out of date (${list})` : "missing"}. Run: ${command}`);
    }
    for (const name of strays) this.noteStray(join(folder, name), mode);
  }

  /** Folders of models that were renamed or removed, or that live elsewhere. */
  private noteOrphans(models: readonly Model[], mode: Mode): void {
    const names = new Set(models.map(({ name }) => folderKey(name!)));
    for (const name of existsSync(this.out) ? readdirSync(this.out) : []) {
      const folder = join(this.out, name);
      if (!names.has(folderKey(name)) && generatedText(join(folder, "index.ts"))) this.noteStray(folder, mode);
    }
  }

  private noteStray(path: string, mode: Mode): void {
    const message = `${path} is leftover generated code that none of these models produces. Delete it, or move it away.`;
    if (mode === "check") this.fail(message);
    else warn(message);
  }
}

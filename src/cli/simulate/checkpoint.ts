// The file of `simulate --checkpoint`. It is replaced as a whole, and only after the rows that it counts are on the disk,
// so whatever it holds can be gone on from. docs/frames.md describes its format.
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { InputError } from "../../errors.js";
import { removeDeadDrafts } from "../../files/drafts.js";
import { type Lock, lock } from "../../files/lock.js";
import { destinationOf } from "../../files/paths.js";
import { isReplaceable, replaceFile, writeFailure } from "../../files/write.js";
import { dashed } from "../../run/options.js";
import { brief, type Run } from "../../run/result.js";
import { columnCount, type SavedSimulation, type Simulation } from "../../run/simulation.js";
import { fingerprintOf } from "../../run/snapshot.js";
import { checksumOf, seal, unseal } from "../../text/sealed.js";
import { commandLine } from "../shell.js";
import { checkFiles, type Outputs, type SavedOutputs, type Wanted } from "./outputs.js";

const FORMAT = { format: "precess checkpoint", version: 1 };
/** Milliseconds between saves, or as many more as keep them to this share of the time. */
const INTERVAL = 1000;
const SHARE = 0.02;
/** Samples in memory are saved too, and a file of JSON must fit in one string. */
const MOST_NUMBERS = 1e7;

const FOREIGN = "Choose another --checkpoint, or move this file away to start again.";

interface Content {
  /** Only for messages. */
  readonly command: string;
  readonly model: number;
  /** By its flag, the checksum of each thing that must stay as it is. */
  readonly settings: Readonly<Record<string, number>>;
  readonly until: number;
  readonly simulation: SavedSimulation;
  readonly outputs: SavedOutputs;
}

function settingsOf({ parameters, initial, ...options }: Run["options"], wanted: Wanted): Content["settings"] {
  const settings = {
    ...Object.fromEntries(Object.entries(options).map(([name, value]) => [dashed(name), value])),
    until: undefined,
    verify: undefined,
    set: (parameters ?? initial) && [parameters ?? {}, initial ?? {}],
    out: wanted.page ? "page" : wanted.samples && "samples",
    events: wanted.events && true,
    json: wanted.json || undefined,
  };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, checksumOf(value)]));
}

export class Checkpoint {
  private due = 0;
  private readonly identity: Pick<Content, "command" | "model" | "settings" | "until">;

  private constructor(
    private readonly path: string,
    private readonly simulation: Simulation,
    options: Run["options"],
    private readonly wanted: Wanted,
    readonly lock: Lock,
  ) {
    const [model, settings] = [fingerprintOf(simulation.system), settingsOf(options, wanted)];
    this.identity = { command: commandLine(), model, settings, until: options.until };
  }

  /** Takes the file for this process, until its lock is released. `options` are the user's, without fine samples. */
  static async open(
    path: string,
    simulation: Simulation,
    options: Run["options"],
    wanted: Wanted,
  ): Promise<Checkpoint> {
    if ((wanted.json || wanted.page) && simulation.samples * columnCount(simulation.system) > MOST_NUMBERS) {
      throw new InputError(
        `JSON and pages keep their samples in the checkpoint, and ${simulation.samples} are too many. Make --every larger, or stream them with --out FILE.csv alone.`,
      );
    }
    const target = destinationOf(path);
    const folder = dirname(target);
    mkdirSync(folder, { recursive: true });
    if (!isReplaceable(target))
      throw new InputError(`cannot write ${path}: a checkpoint must be a plain file in a folder that is writable.`);
    const held = await lock(folder, path, "run", `.${[...basename(target)].slice(-40).join("")}.`);
    removeDeadDrafts(folder, target);
    return new Checkpoint(path, simulation, options, wanted, held);
  }

  /** Moves the simulation to where the file says, if there is one. Throws InputError if it does not fit. No file changes. */
  resume(): SavedOutputs | undefined {
    const { path, identity, simulation } = this;
    if (!existsSync(path)) return undefined;
    const fix = `To start again, delete ${path} or choose another --checkpoint.`;
    const stored = unseal<Content>(FORMAT, this.read(), path, FOREIGN);
    const refuse = (what: string): never => {
      throw new InputError(`${path} holds a run ${what}. ${fix} Its command was:\n  ${stored.command}`);
    };
    if (stored.model !== identity.model) refuse("of another model");
    const names = Object.keys({ ...stored.settings, ...identity.settings });
    const changed = names.filter((name) => stored.settings[name] !== identity.settings[name]);
    if (changed.length > 0) refuse(`with other options (${changed.map((name) => `--${name}`).join(", ")})`);
    const { t, begun } = stored.simulation.snapshot.log;
    const direction = stored.simulation.snapshot.path.direction as number;
    const isEarlier = direction * (identity.until - stored.until) < 0;
    if (begun && isEarlier && direction * (identity.until - t) <= (simulation.options.step ?? 0))
      refuse(`that is at t = ${brief(t, 9)} already, so it cannot end at ${identity.until}`);
    checkFiles(this.wanted, stored.outputs, `Put it back. ${fix}`);
    simulation.load(stored.simulation);
    this.due = performance.now() + INTERVAL;
    return stored.outputs;
  }

  get isDue(): boolean {
    return performance.now() >= this.due;
  }

  save(outputs: Outputs): void {
    const began = performance.now();
    const simulation = this.simulation.save();
    if (!simulation) return;
    this.lock.check();
    outputs.commit();
    try {
      const content: Content = { ...this.identity, simulation, outputs: outputs.save() };
      replaceFile(this.path, `${JSON.stringify(seal(FORMAT, content))}\n`);
    } catch (error) {
      throw writeFailure(this.path, error, "Any earlier checkpoint is kept.");
    }
    this.due = began + Math.max(INTERVAL, (performance.now() - began) / SHARE);
  }

  private read(): unknown {
    try {
      return JSON.parse(readFileSync(this.path, "utf8").trimStart());
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      throw new InputError(`${this.path} is damaged, or is not a checkpoint: it is not whole JSON. ${FOREIGN}`);
    }
  }
}

// Slurm's commands. No shell sees a path or an option.
import { execFile } from "node:child_process";
import { InputError } from "../../errors.js";

const user = (): string => `--user=${process.getuid!()}`;

function call(command: string, args: readonly string[], signal?: AbortSignal): Promise<string> {
  // A user's defaults for squeue and scancel are filters, which would hide the jobs too.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/.test(name)),
  );
  return new Promise((resolve, reject) =>
    execFile(command, args, { env, signal, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else if (error.code !== "ENOENT") reject(new Error(stderr.trim() || `${command}: ${error.message.trim()}`));
      else reject(new InputError(`${command} was not found. Run this on a node of a Slurm cluster, or without Slurm.`));
    }).stdin?.end(),
  );
}

/** The most tasks in one job array: MaxArraySize, or max_array_tasks if that is less. */
export async function arrayLimit(signal?: AbortSignal): Promise<number> {
  const config = await call("scontrol", ["show", "config"], signal);
  const limits = [...config.matchAll(/\b(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)/g)].map(([, limit]) =>
    Number(limit),
  );
  if (limits.includes(0))
    throw new InputError("this cluster allows no job arrays. Run the sweep without Slurm, inside one job.");
  return Math.min(1001, ...limits);
}

export interface JobArray {
  readonly name: string;
  readonly indices: readonly number[];
  /** Where the tasks run and keep their logs. */
  readonly folder: string;
  readonly script: readonly string[];
}

/** The options for the tasks' logs. sbatch(1): a backslash in the pattern turns off every %, so they share one file. */
function logIn(folder: string): string[] {
  if (folder.includes("\\")) return [`--output=${folder.replaceAll("\\", "\\\\")}/tasks.log`, "--open-mode=append"];
  return [`--output=${folder.replaceAll("%", "%%")}/%A_%a.log`];
}

/** The array's id, unless the user has told sbatch to be quiet. */
export async function submit(
  { name, indices, folder, script }: JobArray,
  options: readonly string[],
): Promise<string | undefined> {
  const ours = ["--parsable", `--job-name=${name}`, `--array=${indices.join(",")}`, `--chdir=${folder}`];
  return /^\d+(?=;|$)/m.exec(await call("sbatch", [...logIn(folder), ...options, ...ours, ...script]))?.[0];
}

export interface Task {
  /** The name and the id of its array. */
  readonly job: string;
  readonly id: string;
  readonly index: number;
  readonly state: string;
  /** Why it waits, if it does. */
  readonly reason: string;
}

/** The user's array tasks, oldest first, with those that have ended lately. */
export async function queuedTasks(signal?: AbortSignal): Promise<Task[]> {
  const args = [user(), "--all", "--array", "--states=all", "--noheader", "--format=%T %j %K %F %r"];
  const lines = (await call("squeue", args, signal)).split("\n").map((line) => line.trim().split(" "));
  return lines
    .map(([state, job, index, id, ...reason]) => ({ job, id, index: Number(index), state, reason: reason.join(" ") }))
    .filter(({ index }) => index >= 0)
    .sort((a, b) => Number(a.id) - Number(b.id));
}

export async function cancel(name: string): Promise<void> {
  await call("scancel", [user(), `--name=${name}`]);
}

export async function cancelTasks(tasks: readonly Task[]): Promise<void> {
  if (tasks.length > 0)
    await call(
      "scancel",
      tasks.map(({ id, index }) => `${id}_${index}`),
    );
}

// The options of sbatch that would hide the jobs from squeue, change which tasks run, or submit none.
import { InputError } from "../../errors.js";

const LONG = ["array", "job-name", "clusters", "wait", "wrap", "test-only", "help", "usage", "version"];
/** One of these letters, perhaps after others that take no value, as in -HW. */
const SHORT = /^-[HOQsv]*[aJMWhV]/;

/** sbatch takes any beginning of a long option for the whole. A lone "--" ends the options, and ":" begins another job. */
function isReserved(option: string): boolean {
  const long = /^--([^=]*)/.exec(option)?.[1];
  return long === undefined ? SHORT.test(option) || option === ":" : LONG.some((name) => name.startsWith(long));
}

export function checkSbatchOptions(options: readonly string[], env = process.env): void {
  const cause = "the sweep names, arranges and watches its own jobs, so sbatch cannot take";
  const reserved = options.find(isReserved);
  if (reserved) throw new InputError(`${cause} ${reserved}. Leave it out.`);
  // All of Slurm's commands follow SLURM_CLUSTERS, so one cluster there does no harm.
  const { SBATCH_CLUSTERS: own, SLURM_CLUSTERS: shared = "" } = env;
  const variable = own && own !== shared ? "SBATCH_CLUSTERS" : /,|^all$/.test(shared) && "SLURM_CLUSTERS";
  if (variable) throw new InputError(`${cause} ${variable}=${env[variable]}. Unset it, and run this on that cluster.`);
}

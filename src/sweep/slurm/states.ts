// What Slurm's words mean for a sweep. The states and reasons are those of squeue(1) and of its page of resource limits.
import type { Task } from "./commands.js";

/** The states that a job does not leave by itself. */
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/;

/** Limits on the job itself. Those on all of a user's jobs, such as QOSMaxJobsPerUserLimit, pass as others end. */
const IMPOSSIBLE = [
  /^Partition(Config|NodeLimit|TimeLimit)$/,
  /^(Assoc|QOS)Max\w*Per(Job|Node)/,
  /^QOSMin/,
  /^(BadConstraints|DependencyNeverSatisfied|InvalidQOS|AccountNotAllowed|QOSNotAllowed|MaxMemPerLimit)$/,
  /^(JobHoldMaxRequeue|launch.failed.requeued.held)/,
];

/** What the commands print when the controller is busy or restarting. */
const NO_ANSWER = /timed? ?out|unable to contact|temporarily|try again|zero bytes|connection|communication|standby/i;

export const isLive = ({ state }: Task): boolean => !ENDED.test(state);
export const isPending = ({ state }: Task): boolean => state === "PENDING";
export const canNeverStart = (task: Task): boolean =>
  isPending(task) && IMPOSSIBLE.some((kind) => kind.test(task.reason));
export const isNoAnswer = ({ message }: Error): boolean => NO_ANSWER.test(message);

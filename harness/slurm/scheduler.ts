/** What the executor needs of Slurm, and how to read what its commands print. */

export interface ArrayRequest {
  /** Names the array for good: its id is not known if sbatch or its caller dies halfway. */
  readonly name: string;
  readonly folder: string;
  readonly size: number;
  /** The ids of the arrays that must end first. */
  readonly after: readonly string[];
}

export type Submission =
  | { readonly outcome: "accepted"; readonly id: string }
  /** The user or the cluster has too many jobs, for now. */
  | { readonly outcome: "full"; readonly message: string }
  /** The controller did not answer, and may or may not have the job. */
  | { readonly outcome: "unknown"; readonly message: string };

/** A task in the queue. One that has ended stays there for a few minutes. */
export interface QueueEntry {
  readonly name: string;
  readonly id: string;
  readonly index: number;
  readonly state: string;
  readonly reason: string;
}

export interface Scheduler {
  /** The most tasks in one array. */
  arrayLimit(): Promise<number>;
  submit(request: ArrayRequest): Promise<Submission>;
  /** Rejects with an `Outage` if the controller does not answer. */
  queue(names: readonly string[]): Promise<QueueEntry[]>;
  cancel(name: string): Promise<void>;
}

export class Outage extends Error {}

const DEFAULT_MAX_ARRAY_SIZE = 1001;

/** Every other state, such as SUSPENDED or REQUEUED, may yet lead to results. */
const ENDINGS: Readonly<Record<string, string>> = {
  BOOT_FAIL: "could not boot its node",
  CANCELLED: "was cancelled",
  COMPLETED: "ended without this cell's result",
  DEADLINE: "missed its deadline",
  FAILED: "failed",
  NODE_FAIL: "lost its node",
  OUT_OF_MEMORY: "ran out of memory (raise slurm.memory)",
  PREEMPTED: "was preempted",
  TIMEOUT: "ran out of time (raise slurm.time)",
};

export function isLive(entry: QueueEntry | undefined): entry is QueueEntry {
  return entry !== undefined && !Object.hasOwn(ENDINGS, entry.state);
}

/** What became of a task, going by the last that was seen of it. */
export function endingOf(entry: QueueEntry | undefined): string {
  if (!entry) return "the Slurm task never showed in the queue";
  return `Slurm task ${entry.id}_${entry.index} ${ENDINGS[entry.state] ?? "left the queue"}`;
}

export const QUEUE_FORMAT = "%j|%F|%K|%T|%r";

/** Reads `squeue --array`, where tasks that were cancelled together may still share a line. */
export function parseQueue(text: string): QueueEntry[] {
  return [...text.matchAll(/^([^|\n]+)\|(\d+)\|([^|\n]+)\|(\w+)\|(.*)$/gm)].flatMap(
    ([, name = "", id = "", indices = "", state = "", reason = ""]) =>
      expand(indices).map((index) => ({ name, id, index, state, reason })),
  );
}

/** `1,4-6%2` gives 1, 4, 5 and 6. */
function expand(indices: string): number[] {
  const found: number[] = [];
  const ranges = indices.matchAll(/(?:^|,)(\d+)(?:-(\d+)(?::(\d+))?)?/g);
  for (const [, first, last = first, step = 1] of ranges) {
    for (let index = Number(first); index <= Number(last); index += Number(step)) found.push(index);
  }
  return found;
}

/** Reads `scontrol show config`. Indices start at 0, so MaxArraySize is also a count. */
export function parseArrayLimit(config: string): number {
  const size = /^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE;
  const tasks = /^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)/im.exec(config)?.[1] ?? size;
  return Math.min(Number(size), Number(tasks));
}

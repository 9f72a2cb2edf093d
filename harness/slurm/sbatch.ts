/** What sbatch is given. No shell or pattern ever reads a user's name or path. */
import { assetPath } from "../assets.ts";
import { InputError } from "../errors.ts";
import type { SlurmOptions } from "./options.ts";
import type { ArrayRequest } from "./scheduler.ts";

const TASK_FILE = assetPath("dist", "harness", "slurm", "task-main.js");

/** The command arrives as the script's arguments, so the script is the same for every study. */
export const BATCH_SCRIPT = '#!/bin/sh\nexec "$@" "$SLURM_ARRAY_TASK_ID"\n';
export const SCRIPT_FILE = "job.sh";

/** With any of these, the tasks or their logs would not be where they are looked for. */
const RESERVED =
  /^(--(array|chdir|clusters?|dependency|error|job-name|output|quiet|test-only|wait|wrap)(?==|$)|-[aDdeJMoQW])/;

export function checkSbatchArgs({ sbatchArgs = [] }: SlurmOptions): void {
  for (const word of sbatchArgs) {
    const reserved = RESERVED.exec(word)?.[0];
    if (reserved) throw new InputError(`error: slurm.sbatchArgs cannot have ${reserved}`);
    // sbatch would take a stray word for the script.
    if (/^-(-?\w)/.test(word)) continue;
    throw new InputError(
      `error: each of slurm.sbatchArgs must be one option, such as "--constraint=avx2", not ${JSON.stringify(word)}`,
    );
  }
}

export function sbatchArguments(request: ArrayRequest, options: SlurmOptions): string[] {
  const { name, folder, size, after } = request;
  const values = {
    partition: options.partition,
    account: options.account,
    qos: options.qos,
    time: options.time,
    mem: options.memory,
    "cpus-per-task": options.cpusPerTask,
    "job-name": name,
    array: `0-${size - 1}${options.throttle ? `%${options.throttle}` : ""}`,
    dependency: after.length > 0 ? `afterany:${after.join(":")}` : undefined,
    // Slurm reads % and \ in the log's name but not in the folder's, so the name is relative.
    chdir: folder,
    output: "%a.log",
    "open-mode": "append",
  };
  return [
    "--parsable",
    ...(options.sbatchArgs ?? []),
    ...Object.entries(values).flatMap(([option, value]) =>
      value === undefined ? [] : `--${option}=${value}`,
    ),
    SCRIPT_FILE,
    options.node ?? process.execPath,
    TASK_FILE,
    folder,
    String(options.fileDelaySeconds ?? DEFAULT_FILE_DELAY_SECONDS),
  ];
}

/** NFS may by default go on believing its copy of a folder for this long. */
export const DEFAULT_FILE_DELAY_SECONDS = 60;

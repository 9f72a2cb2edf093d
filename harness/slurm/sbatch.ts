/** What sbatch is given. No shell or pattern ever reads a user's name or path. */
import { isAbsolute } from "node:path";
import { assetPath } from "../assets.ts";
import { InputError } from "../errors.ts";
import type { SlurmOptions } from "./options.ts";
import type { ArrayRequest } from "./scheduler.ts";

const TASK_FILE = assetPath("dist", "harness", "slurm", "task-main.js");

/** NFS may by default go on believing its copy of a folder for this long. */
export const DEFAULT_FILE_DELAY_SECONDS = 60;

/** The folder and the command arrive as arguments, so the script is the same for every study. */
export const BATCH_SCRIPT = `#!/bin/sh
exec >>"$1/$SLURM_ARRAY_TASK_ID.log" 2>&1
shift
exec "$@" "$SLURM_ARRAY_TASK_ID"
`;
export const SCRIPT_FILE = "job.sh";

/** With any of these, the tasks or their logs would not be where they are looked for. */
const RESERVED =
  /^(--(array|chdir|clusters?|dependency|error|job-name|output|quiet|test-only|wait|wrap)(?==|$)|-[aDdeJMoQW])/;

export function checkOptions({ node = "", sbatchArgs = [] }: SlurmOptions): void {
  if (node.includes("/") && !isAbsolute(node)) {
    throw new InputError("error: slurm.node must be an absolute path, or a command on the PATH");
  }
  for (const word of sbatchArgs) {
    const reserved = RESERVED.exec(word)?.[0];
    if (reserved) throw new InputError(`error: slurm.sbatchArgs cannot have ${reserved}`);
    // sbatch would take a stray word for the script.
    if (/^--?\w/.test(word)) continue;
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
    chdir: folder,
    output: logPattern(folder),
    "open-mode": "append",
  };
  return [
    "--parsable",
    ...(options.sbatchArgs ?? []),
    ...Object.entries(values).flatMap(([option, value]) =>
      value === undefined ? [] : `--${option}=${value}`,
    ),
    SCRIPT_FILE,
    folder,
    options.node ?? process.execPath,
    TASK_FILE,
    folder,
    String(options.fileDelaySeconds ?? DEFAULT_FILE_DELAY_SECONDS),
  ];
}

/**
 * Where Slurm adds its own words, such as why it ended a task. It reads the whole path as a pattern,
 * even the working folder's part of a relative one. A backslash turns `%a` off, and then only the
 * script can name the log.
 */
function logPattern(folder: string): string {
  return folder.includes("\\") ? "/dev/null" : `${folder.replaceAll("%", "%%")}/%a.log`;
}

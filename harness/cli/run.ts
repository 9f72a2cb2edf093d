import { isInside, writeAtomically } from "../disk.ts";
import { messageOf } from "../errors.ts";
import type { RunOptions } from "../program.ts";
import type { RunResult } from "../toolchain/run.ts";
import { callOnce, type Thread } from "../workers/thread.ts";
import { STATUS } from "./status.ts";
import { cycleSummary } from "./summary.ts";
import { say, warn } from "./terminal.ts";

interface Reporting {
  readonly stats: string | undefined;
  readonly quiet: boolean | undefined;
}

const UNTIMED = "IR from inside the back end runs untimed";

export async function runCommand(
  files: readonly string[],
  options: RunOptions,
  { stats, quiet }: Reporting,
  thread?: Thread,
): Promise<number> {
  const request = { files, options: { ...options, stdin: "inherit" } } as const;
  const result = await (thread?.call("runFiles", request) ?? callOnce("runFiles", request));
  const { record, exitCode, races = [] } = result;
  if (!quiet) result.diagnostics.forEach(say);
  process.stdout.write(result.stdout);
  process.stderr.write(result.stderr);
  const saved = saveFiles(result.files);
  for (const view of [result.trace, result.annotation]) if (view) say(view);
  result.warnings.forEach(warn);
  races.forEach(say);
  if (record && record.status !== "ok") say(record.error);
  else if (!quiet) say(record ? cycleSummary(record) : `epicbench: ${UNTIMED}`);
  if (stats !== undefined && !record) {
    say(`--stats: error: there is no record, since ${UNTIMED}`);
    return STATUS.runBadInput;
  }
  if (stats !== undefined && record) {
    const { recordJson } = await import("../../report/write.ts");
    writeAtomically(stats, recordJson(record));
  }
  if (races.length > 0) return STATUS.runRaced;
  if (exitCode !== undefined) return saved ? exitCode : STATUS.runBadInput;
  return record?.status === "timeout" ? STATUS.runBudgetSpent : STATUS.runTrapped;
}

/** Saves all that it can, and returns false if the disk refused a file. */
function saveFiles(files: RunResult["files"]): boolean {
  let saved = true;
  for (const [name, bytes] of files) {
    try {
      if (isInside(".", name)) writeAtomically(name, bytes);
      else warn(`${name} was not saved, since it is outside the current folder`);
    } catch (error) {
      say(messageOf(error));
      saved = false;
    }
  }
  return saved;
}

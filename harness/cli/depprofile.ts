import { type DependenceOptions, profileDependences } from "../depprofile/index.ts";
import { dependenceReport } from "./dependence-report.ts";
import { STATUS } from "./status.ts";
import { print, say, warn } from "./terminal.ts";

export async function depprofileCommand(
  files: readonly string[],
  options: DependenceOptions,
  json: boolean,
): Promise<number> {
  const result = await profileDependences(files, { ...options, stdin: "inherit" });
  const { profile, exitCode, error, stderr } = result;
  result.diagnostics.forEach(say);
  result.warnings.forEach(warn);
  if (json) process.stdout.write(`${JSON.stringify({ ...profile, exitCode, error }, null, 2)}\n`);
  else print(dependenceReport(profile));
  if (exitCode === 0) return STATUS.ok;
  // What the program said is likely to explain why it stopped.
  if (stderr.length > 0) say(new TextDecoder().decode(stderr).trimEnd());
  if (error === undefined) {
    warn(`the program exited with status ${exitCode}, so its profile may mislead`);
    return STATUS.ok;
  }
  say(error);
  warn("the profile covers only the part that ran");
  return STATUS.cellFailed;
}

/** The commands that read stored results. */
import { type Command, InvalidArgumentError } from "commander";
import { type Finish, longCommand, withPrintOptions } from "./shared.ts";

export function addResultCommands(root: Command, finish: Finish): void {
  withPrintOptions(longCommand(root, "report"))
    .description("draw a result folder's report and figures again")
    .argument("<dir>", "a folder that eval wrote")
    .action(async (folder, options) =>
      (await import("../report.ts")).reportCommand(folder, options),
    );
  root
    .command("compare")
    .description("show what changed between two results; exit with 1 if anything did")
    .argument("<old>", "a result folder, or its results.json")
    .argument("<new>", "another")
    .option(
      "--fail-over <percent>",
      "exit with 1 only if a cell newly fails or slows by more than this",
      percentage,
    )
    .option("--json", "print every change as JSON")
    .action(async (before, after, options) => {
      finish(await (await import("../compare.ts")).compareCommand(before, after, options));
    });
  root
    .command("check")
    .description(
      "check runs of built-in studies against the reference results; exit with 1 if they differ",
    )
    .argument("<dir...>", "a result folder, or a folder of them such as results")
    .option("--reference <dir>", "a folder of reference results (default: the bundled one)")
    .action(async (folders, options) => {
      finish(await (await import("../check.ts")).checkCommand(folders, options));
    });
}

function percentage(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)%?$/.test(text)) return Number.parseFloat(text);
  throw new InvalidArgumentError("It must be a percentage, 0 or more, such as 2 or 0.5.");
}

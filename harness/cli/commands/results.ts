/** The commands that read stored results. */
import type { Command } from "commander";

export function addResultCommands(root: Command): void {
  root
    .command("report")
    .description("draw a result folder's report and figures again")
    .argument("<dir>", "a folder that eval wrote")
    .action(async (folder) => (await import("../eval.ts")).reportCommand(folder));
}

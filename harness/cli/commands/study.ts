/** The commands that run a study. */
import type { Command } from "commander";
import { collect, positiveInteger } from "../arguments.ts";
import { type Finish, setOption } from "./shared.ts";

export function addStudyCommands(root: Command, finish: Finish): void {
  addEval(root.command("eval"), finish);
}

function addEval(command: Command, finish: Finish): void {
  command
    .description("run a study, check every cell and write its results and report")
    .argument("[study]", "a built-in name or a path (default: ilp)")
    .option("--out <dir>", "the result folder (default: results/<name>)")
    .option("--jobs <n>", "cells to run at once (default: one for each core)", positiveInteger)
    .option("--filter <glob>", "run only matching suite/benchmark/config; repeatable", collect)
    .option("--input <name>", "measure this input instead of the study's")
    .addOption(setOption())
    .option("--dry-run", "list the cells and run nothing")
    .option("--no-report", "write the results but draw nothing")
    .action(async (study, { filter, dryRun, ...options }) => {
      const { dryRunCommand, evalCommand } = await import("../eval.ts");
      finish(await (dryRun ? dryRunCommand : evalCommand)(study, { ...options, filters: filter }));
    });
}

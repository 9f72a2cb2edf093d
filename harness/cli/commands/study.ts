/** The commands that run a study. */
import { type Command, Option } from "commander";
import { collect, positiveInteger } from "../arguments.ts";
import { type Finish, longCommand, setOption, withPrintOptions } from "./shared.ts";

export function addStudyCommands(root: Command, finish: Finish): void {
  addEval(longCommand(root, "eval"), finish);
  addAblate(longCommand(root, "ablate"), finish);
  addReproduce(longCommand(root, "reproduce"), finish);
}

function addEval(command: Command, finish: Finish): void {
  command
    .description("run studies, check every cell and write their results and reports")
    .argument(
      "[study...]",
      "built-in names or paths (default: ./study.json if it exists, or else ilp)",
    );
  withRunOptions(command).action(async (studies, { filter, ...options }) => {
    const { evalCommand } = await import("../eval.ts");
    finish(await evalCommand(studies, { ...options, filters: filter }));
  });
}

function addAblate(command: Command, finish: Finish): void {
  command
    .description("measure what each technique of a config is worth")
    .argument("<config>", "a built-in name or a path")
    .option(
      "--suite <suite>",
      "a built-in name or a path; repeatable (default: those of ilp)",
      collect,
    )
    .option("--mode <mode>", "leave-one-out (the default), add-one or factorial");
  withRunOptions(command).action(async (config, { filter, suite, ...options }) => {
    const { ablateCommand } = await import("../eval.ts");
    finish(await ablateCommand(config, { ...options, filters: filter, suites: suite }));
  });
}

function addReproduce(command: Command, finish: Finish): void {
  command
    .description("run a result folder's cells again from that folder alone, and compare")
    .argument("<dir>", "a result folder, which is left untouched")
    .option("--out <dir>", "keep the new results in this folder")
    .addOption(jobsOption())
    .option("--no-report", "with --out, write the results but draw nothing")
    .action(async (folder, options) => {
      const { reproduceCommand } = await import("../reproduce.ts");
      finish(await reproduceCommand(folder, options));
    });
}

function withRunOptions(command: Command): Command {
  command
    .option("--out <dir>", "the result folder (default: results/<name>), or the parent of several")
    .addOption(jobsOption())
    .option("--filter <glob>", "run only matching suite/benchmark/config; repeatable", collect)
    .option("--input <name>", "measure this input instead of the study's")
    .addOption(setOption())
    .option("--check-races", "fail a cell whose tasks have a race (slow: use a small input)")
    .option("--dry-run", "list the cells, say how many are cached and run nothing")
    .option("--no-report", "write the results but draw nothing")
    .option("--executor <name>", "where the cells run: local (the default) or slurm")
    .option("--cache-dir <dir>", "where finished work is kept (default: .epicbench-cache)")
    .option("--no-cache", "neither read nor write the cache");
  return withPrintOptions(command);
}

function jobsOption(): Option {
  const description = "cells to run at once (default: one for each core)";
  return new Option("--jobs <n>", description).argParser(positiveInteger);
}

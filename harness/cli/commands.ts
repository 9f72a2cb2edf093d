/** Every command and option. A command's code is loaded only when it is called, to start quickly. */
import { Argument, Command, Option } from "commander";
import { ENGINES } from "../../simulator/types.ts";
import { toolVersion } from "../assets.ts";
import { readBytes } from "../disk.ts";
import { DEFAULT_MAX_CYCLES, EMITS } from "../jobs.ts";
import type { ProgramOptions } from "../program.ts";
import { collect, Macros, positiveInteger, setting, words } from "./arguments.ts";

export const TOPICS = ["suites", "configs", "machines", "studies", "passes", "knobs"] as const;
export type Topic = (typeof TOPICS)[number];

type Finish = (status: number) => void;

/** `args` are the words after `--`, which belong to the program that `run` or `bisect` runs. */
export function commandLine(args: readonly string[], finish: Finish): Command {
  const root = new Command("epicbench")
    .description("Measures what compiler techniques buy, on a cycle-level EPIC simulator.")
    .version(toolVersion())
    .exitOverride();
  addRun(root.command("run"), args, finish);
  addCompile(root.command("compile"));
  addBisect(root.command("bisect"), args, finish);
  addEval(root.command("eval"), finish);
  root
    .command("report")
    .description("draw a result folder's report and figures again")
    .argument("<dir>", "a folder that eval wrote")
    .action(async (folder) => (await import("./eval.ts")).reportCommand(folder));
  root
    .command("bless")
    .description("write a suite's expected outputs with the native C compiler ($CC or gcc)")
    .argument("<suite>", "a built-in name or a path")
    .action(async (suite) => (await import("./bless.ts")).blessCommand(suite));
  root
    .command("list")
    .description("list what is built in")
    .addArgument(new Argument("[topic]", "one kind of thing").choices(TOPICS))
    .action(async (topic) => (await import("./list.ts")).listCommand(topic));
  return root;
}

function addRun(command: Command, args: readonly string[], finish: Finish): void {
  const programOptions = addProgramOptions(command);
  addRunOptions(command)
    .description("compile, profile and simulate one program")
    .argument("<file...>", "C files, or one file of IR or assembly")
    .addOption(verifyOption())
    .option("--stats <file>", "write the run's record as JSON")
    .option("--quiet", "print no summary and no compiler warnings")
    .action(async (files, { engine, maxCycles, stats, quiet }) => {
      const { runCommand } = await import("./run.ts");
      finish(
        await runCommand(files, { ...programOptions(), args, engine, maxCycles }, { stats, quiet }),
      );
    });
}

function addCompile(command: Command): void {
  const programOptions = addProgramOptions(command);
  command
    .description("show what the compiler does with a program")
    .argument("<file...>", "C files")
    .addOption(verifyOption())
    .addOption(new Option("--emit <what>", "what to print (default: asm)").choices(EMITS))
    .option("--after <pass>", "stop after a pass; PASS:N is its Nth run, and link is before any")
    .action(async (files, { emit, after }) => {
      const { compileCommand } = await import("./compile.ts");
      await compileCommand(files, { ...programOptions(), emit, after });
    });
}

function addBisect(command: Command, args: readonly string[], finish: Finish): void {
  const programOptions = addProgramOptions(command);
  addRunOptions(command)
    .description("name the first pass after which a program behaves differently")
    .argument("<file...>", "C files")
    .action(async (files, { engine, maxCycles }) => {
      const { bisectCommand } = await import("./bisect.ts");
      finish(await bisectCommand(files, { ...programOptions(), args, engine, maxCycles }));
    });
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
      const { dryRunCommand, evalCommand } = await import("./eval.ts");
      finish(await (dryRun ? dryRunCommand : evalCommand)(study, { ...options, filters: filter }));
    });
}

/** Adds the options that `run`, `compile` and `bisect` share, and returns a way to read them once parsed. */
function addProgramOptions(command: Command): () => ProgramOptions {
  const macros = new Macros();
  command
    .option("-I <dir>", "search a folder for headers", collect)
    .option("-D <name[=value]>", "define a macro", (text) => macros.define(text))
    .option("-U <name>", "undefine a macro", (name) => macros.undefine(name))
    .option("--config <name|file>", "the compiler's config (default: I-CS)")
    .option("--machine <name|file>", "the machine (default: itanium2)")
    .addOption(setOption())
    .option("--train-args <words>", "the training run's arguments", words)
    .option("--train-stdin <file>", "the training run's standard input");
  return () => {
    const { I, config, machine, set, trainArgs, trainStdin, verify } = command.opts();
    return {
      includeDirs: I,
      defines: Object.fromEntries(macros.defines),
      undefines: [...macros.undefines],
      trainStdin: trainStdin === undefined ? undefined : readBytes(trainStdin),
      ...{ config, machine, set, trainArgs, verify },
    };
  };
}

function addRunOptions(command: Command): Command {
  return command
    .usage("[options] <file...> [-- args...]")
    .addOption(
      new Option("--engine <name>", "the simulator's engine (default: fast)").choices(ENGINES),
    )
    .option(
      "--max-cycles <n>",
      `the cycle budget (default: ${DEFAULT_MAX_CYCLES.toExponential().replace("+", "")})`,
      positiveInteger,
    );
}

function verifyOption(): Option {
  return new Option("--verify", "check the IR after every pass");
}

function setOption(): Option {
  const description = "override a knob, or a machine's as machine.l2.sizeKiB=128; repeatable";
  return new Option("--set <knob=value>", description).argParser(setting);
}

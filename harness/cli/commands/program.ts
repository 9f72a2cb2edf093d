/** The commands that take one program. */
import { type Command, Option } from "commander";
import { ENGINES } from "../../../simulator/types.ts";
import { readBytes } from "../../disk.ts";
import { DEFAULT_MAX_CYCLES, DEFAULT_PROFILED_INSTRUCTIONS, DEFAULT_TOP } from "../../jobs.ts";
import type { ProgramOptions } from "../../program.ts";
import { EMITS } from "../../toolchain/emits.ts";
import type { Thread } from "../../workers/thread.ts";
import { collect, cycleRange, Macros, positiveInteger, words } from "../arguments.ts";
import { refuseStrayArguments } from "../hints.ts";
import { type Finish, setOption } from "./shared.ts";

const RUN_USAGE = "[options] <file...> [-- args...]";

export function addProgramCommands(
  root: Command,
  args: readonly string[],
  finish: Finish,
  thread?: Thread,
): void {
  addRun(root.command("run"), args, finish, thread);
  addCompile(root.command("compile"));
  addBisect(root.command("bisect"), args, finish);
  addDepprofile(root.command("depprofile"), args, finish);
}

function addRun(command: Command, args: readonly string[], finish: Finish, thread?: Thread): void {
  const programOptions = addProgramOptions(command);
  addRunOptions(command)
    .description("compile, profile and simulate one program")
    .argument("<file...>", "C files, or one file of IR or assembly")
    .addOption(verifyOption())
    .option("--stats <file>", "write the run's record as JSON")
    .option("--quiet", "print no summary and no compiler warnings")
    .option("--annotate", "show the hot source and bundles, with their cycles by category")
    .option(
      "--trace <from:to>",
      "show the issue group or stall of each of these cycles",
      cycleRange,
    )
    .action(async (files, { stats, quiet, ...flags }) => {
      const { runCommand } = await import("../run.ts");
      const { engine, maxCycles, checkRaces, annotate, trace } = flags;
      const options = { ...programOptions(), args, engine, maxCycles, checkRaces, annotate, trace };
      finish(await runCommand(files, options, { stats, quiet }, thread));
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
    .option("--function <name>", "show only this function (repeatable)", collect)
    .action(async (files, { emit, after, function: functions }) => {
      const { compileCommand } = await import("../compile.ts");
      await compileCommand(files, { ...programOptions(), emit, after, functions });
    });
}

function addBisect(command: Command, args: readonly string[], finish: Finish): void {
  const programOptions = addProgramOptions(command);
  addRunOptions(command)
    .description("name the first pass after which a program behaves differently")
    .argument("<file...>", "C files")
    .action(async (files, { engine, maxCycles, checkRaces }) => {
      const { bisectCommand } = await import("../bisect.ts");
      const options = { ...programOptions(), args, engine, maxCycles, checkRaces };
      finish(await bisectCommand(files, options));
    });
}

function addDepprofile(command: Command, args: readonly string[], finish: Finish): void {
  const sourceOptions = addSourceOptions(command);
  const budget = `the budget, in instructions (default: ${short(DEFAULT_PROFILED_INSTRUCTIONS)})`;
  command
    .description("rank a program's loops and calls by their fitness to run in parallel")
    .usage(RUN_USAGE)
    .hook("preAction", ({ args }) => refuseStrayArguments(args))
    .argument("<file...>", "C files")
    .option("--top <n>", `how many to show (default: ${DEFAULT_TOP})`, positiveInteger)
    .option(
      "--min-duration <n>",
      "leave out those with fewer instructions in a mean instance",
      positiveInteger,
    )
    .option("--json", "print the profile as JSON, with every dependence")
    .option("--max-cycles <n>", budget, positiveInteger)
    .action(async (files, { top, minDuration, maxCycles, json = false }) => {
      const { depprofileCommand } = await import("../depprofile.ts");
      const options = { ...sourceOptions(), args, top, minDuration, maxCycles };
      finish(await depprofileCommand(files, options, json));
    });
}

/** Adds the preprocessor's options, and returns a way to read them once parsed. */
function addSourceOptions(command: Command): () => ProgramOptions {
  const macros = new Macros();
  command
    .option("-I <dir>", "search a folder for headers", collect)
    .option("-D <name[=value]>", "define a macro", (text) => macros.define(text))
    .option("-U <name>", "undefine a macro", (name) => macros.undefine(name));
  return () => ({
    includeDirs: command.opts().I,
    defines: Object.fromEntries(macros.defines),
    undefines: [...macros.undefines],
  });
}

/** The same for all the options that `run`, `compile` and `bisect` share. */
function addProgramOptions(command: Command): () => ProgramOptions {
  const sourceOptions = addSourceOptions(command);
  command
    .option("--config <name|file>", "the compiler's config (default: I-CS)")
    .option("--machine <name|file>", "the machine (default: itanium2)")
    .addOption(setOption())
    .option("--train-args <words>", "the training run's arguments", words)
    .option("--train-stdin <file>", "the training run's standard input");
  return () => {
    const { config, machine, set, trainArgs, trainStdin, verify } = command.opts();
    return {
      ...sourceOptions(),
      trainStdin: trainStdin === undefined ? undefined : readBytes(trainStdin),
      ...{ config, machine, set, trainArgs, verify },
    };
  };
}

function addRunOptions(command: Command): Command {
  return command
    .usage(RUN_USAGE)
    .hook("preAction", ({ args }) => refuseStrayArguments(args))
    .addOption(
      new Option("--engine <name>", "the simulator's engine (default: fast)").choices(ENGINES),
    )
    .option(
      "--max-cycles <n>",
      `the cycle budget (default: ${short(DEFAULT_MAX_CYCLES)})`,
      positiveInteger,
    )
    .option("--check-races", "look for conflicting accesses of tasks that may run at once");
}

function short(count: number): string {
  return count.toExponential().replace("+", "");
}

function verifyOption(): Option {
  return new Option("--verify", "check the IR after every pass");
}

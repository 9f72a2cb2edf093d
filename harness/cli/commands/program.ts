/** The commands that take one program. */
import { type Command, Option } from "commander";
import { ENGINES } from "../../../simulator/types.ts";
import { readBytes } from "../../disk.ts";
import { DEFAULT_MAX_CYCLES } from "../../jobs.ts";
import type { ProgramOptions } from "../../program.ts";
import { EMITS } from "../../toolchain/emits.ts";
import { collect, cycleRange, Macros, positiveInteger, words } from "../arguments.ts";
import { type Finish, setOption } from "./shared.ts";

export function addProgramCommands(root: Command, args: readonly string[], finish: Finish): void {
  addRun(root.command("run"), args, finish);
  addCompile(root.command("compile"));
  addBisect(root.command("bisect"), args, finish);
}

function addRun(command: Command, args: readonly string[], finish: Finish): void {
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
      finish(await runCommand(files, options, { stats, quiet }));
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
    )
    .option("--check-races", "look for conflicting accesses of tasks that may run at once");
}

function verifyOption(): Option {
  return new Option("--verify", "check the IR after every pass");
}

/** Turns the options for one program into a job for a worker, or into a command. */
import { resolve } from "node:path";
import { grouped } from "../report/wording.ts";
import type { CycleRange } from "../simulator/timing/tracer.ts";
import type { EngineName } from "../simulator/types.ts";
import { stemOf } from "./disk.ts";
import { InputError, requireCount } from "./errors.ts";
import {
  DEFAULT_CONFIG,
  DEFAULT_MACHINE,
  loadConfig,
  loadKnobs,
  loadMachine,
  setUp,
} from "./files/config.ts";
import { Item } from "./files/item.ts";
import type { Knobs } from "./files/knob-table.ts";
import type { Reference } from "./files/reference.ts";
import { DEFAULT_MAX_CYCLES, type ProgramJob, type RunJob } from "./jobs.ts";
import type { Emit } from "./toolchain/emits.ts";
import { setOptions, shellCommand } from "./wording.ts";

const MAX_TRACED_CYCLES = 100_000;

export interface ProgramOptions {
  readonly includeDirs?: readonly string[];
  readonly defines?: Readonly<Record<string, string>>;
  /** Applied after `defines`. */
  readonly undefines?: readonly string[];
  /** By default `I-CS`. */
  readonly config?: Reference;
  /** By default `itanium2`. */
  readonly machine?: Reference;
  /** Knobs that override the config's and, under `machine`, the machine's. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** The training run's arguments; by default the measured run's. */
  readonly trainArgs?: readonly string[];
  /** The training run's standard input; by default the measured run's. */
  readonly trainStdin?: Uint8Array;
  /** Checks the IR after every pass. */
  readonly verify?: boolean;
}

export interface RunOptions extends ProgramOptions {
  readonly args?: readonly string[];
  /** By default empty. `inherit` reads this process's own, if the program asks for any. */
  readonly stdin?: Uint8Array | "inherit";
  /** By default `fast`. */
  readonly engine?: EngineName;
  readonly maxCycles?: number;
  /** Asks for the result's `races`. To `bisectProgram`, a race is then a fault. */
  readonly checkRaces?: boolean;
  /** Asks for the result's `annotation`. */
  readonly annotate?: boolean;
  /** Asks for the result's `trace` of these cycles, at most 100,000. */
  readonly trace?: CycleRange;
}

/** The IR is always checked after every pass. */
export type BisectOptions = Omit<RunOptions, "verify" | "annotate" | "trace">;

export interface CompileOptions extends ProgramOptions {
  /** By default `asm`. */
  readonly emit?: Emit;
  /** Stops after a pass, or after its Nth run with `PASS:N`. `link` stops before any. */
  readonly after?: string;
  /** Shows only the functions of these names. */
  readonly functions?: readonly string[];
}

export function runJobOf(files: readonly string[], options: RunOptions): RunJob {
  const {
    args = [],
    stdin = new Uint8Array(),
    engine = "fast",
    maxCycles = DEFAULT_MAX_CYCLES,
    checkRaces = false,
    annotate = false,
    trace,
  } = options;
  requireCount("maxCycles", maxCycles);
  if (trace) requireTraceable(trace);
  const job = programJob(files, options);
  const repeat = programCommand("run", files, options);
  return { ...job, args, stdin, engine, maxCycles, checkRaces, annotate, trace, repeat };
}

function requireTraceable({ from, to }: CycleRange): void {
  const require = (holds: boolean, problem: string): void => {
    if (!holds) throw new InputError(`--trace: error: ${from}:${to} ${problem}`);
  };
  const areCycles = [from, to].every((cycle) => Number.isSafeInteger(cycle) && cycle >= 0);
  require(areCycles, "is not a pair of whole numbers, 0 or more");
  require(from <= to, "ends before it starts");
  require(to > 0, "holds no cycle, since the first is 1");
  const length = to - Math.max(from, 1) + 1;
  require(length <=
    MAX_TRACED_CYCLES, `is longer than the limit of ${grouped(MAX_TRACED_CYCLES)} cycles`);
}

export function programJob(files: readonly string[], options: ProgramOptions): ProgramJob {
  const {
    includeDirs = [],
    defines = {},
    undefines = [],
    verify = false,
    trainArgs,
    trainStdin,
  } = options;
  const [first] = files;
  if (first === undefined) throw new InputError("error: no source file was given");
  const config = loadConfig(Item.option("--config", options.config ?? DEFAULT_CONFIG));
  const machine = loadMachine(Item.option("--machine", options.machine ?? DEFAULT_MACHINE));
  const overrides = loadKnobs(Item.option("--set", options.set), config.plugins);
  return {
    key: {
      suite: "run",
      benchmark: stemOf(first),
      input: "ref",
      config: config.name,
      variant: [],
      machine: machine.name,
      point: {},
      layout: 0,
    },
    sources: { folder: resolve(), files, includeDirs, defines, undefines },
    ...setUp(machine, { ...config.knobs, ...overrides }, config.plugins),
    verify,
    trainArgs,
    trainStdin,
  };
}

/** As near as a command can come: it cannot hold standard input or an inline config. */
export function programCommand(
  command: "run" | "compile" | "bisect",
  files: readonly string[],
  options: RunOptions & Pick<CompileOptions, "after"> & { readonly trainStdinFile?: string },
): string {
  const { includeDirs = [], defines = {}, undefines = [], args = [] } = options;
  const { config, machine, set, trainArgs, verify, engine, maxCycles, after } = options;
  const option = (flag: string, value?: Reference | number) =>
    value === undefined ? [] : [flag, typeof value === "object" ? value.name : `${value}`];
  return shellCommand([
    ...["epicbench", command, ...files],
    ...includeDirs.map((folder) => `-I${folder}`),
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
    ...undefines.map((name) => `-U${name}`),
    ...option("--config", config),
    ...option("--machine", machine),
    ...setOptions(flatKnobs(set, config)),
    ...option("--train-args", trainArgs && shellCommand(trainArgs)),
    ...option("--train-stdin", options.trainStdinFile),
    ...(verify ? ["--verify"] : []),
    ...(options.checkRaces ? ["--check-races"] : []),
    ...option("--engine", engine),
    ...option("--max-cycles", maxCycles),
    ...option("--after", after),
    ...(args.length > 0 ? ["--", ...args] : []),
  ]);
}

function flatKnobs(set: ProgramOptions["set"], config: Reference = DEFAULT_CONFIG): Knobs {
  if (set === undefined) return {};
  return loadKnobs(Item.option("--set", set), loadConfig(Item.option("--config", config)).plugins);
}

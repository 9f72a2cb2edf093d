/** What the main thread asks of a worker: plain data, checked and with every name resolved. */
import type { CellKey } from "../report/key.ts";
import type { CycleRange } from "../simulator/timing/tracer.ts";
import type { EngineName, Scope } from "../simulator/types.ts";
import type { Setup } from "./files/config.ts";
import type { Emit } from "./toolchain/emits.ts";

/** An endless loop spends this in well under a minute. */
export const DEFAULT_MAX_CYCLES = 3_000_000_000;

/** The defaults of `depprofile`, whose engine takes a minute or two over this many. */
export const DEFAULT_PROFILED_INSTRUCTIONS = 100_000_000;
export const DEFAULT_TOP = 10;

/** Paths stay as the user wrote them, relative to `folder`, so that results hold no host path. */
export interface Sources {
  readonly folder: string;
  readonly files: readonly string[];
  readonly includeDirs: readonly string[];
  readonly defines: Readonly<Record<string, string>>;
  readonly undefines: readonly string[];
  /** In a snapshot, the path in `folder` of each name's copy. No other name then exists. */
  readonly copies?: Readonly<Record<string, string>>;
}

/** What `run` and `compile` have in common. */
export interface ProgramJob extends Setup {
  readonly key: CellKey;
  readonly sources: Sources;
  readonly verify: boolean;
  readonly trainArgs: readonly string[] | undefined;
  readonly trainStdin: Uint8Array | undefined;
}

export interface RunJob extends ProgramJob {
  readonly args: readonly string[];
  readonly stdin: Uint8Array | "inherit";
  readonly engine: EngineName;
  readonly maxCycles: number;
  readonly checkRaces: boolean;
  readonly annotate: boolean;
  readonly trace: CycleRange | undefined;
  readonly repeat: string;
}

export interface DependenceJob extends RunJob {
  readonly top: number;
  readonly minDuration: number;
  readonly poolSize: number;
}

export interface CompileJob extends ProgramJob {
  readonly emit: Emit;
  readonly after: string | undefined;
  /** Empty if the listing is not narrowed. */
  readonly functions: readonly string[];
}

/** One input of a benchmark. Its paths are relative to the folder of the benchmark's sources. */
export interface Input {
  readonly name: string;
  readonly args: readonly string[];
  readonly stdin: string | undefined;
  readonly files: readonly string[];
  readonly maxCycles: number;
}

/** The paths of the files that hold the expected output. */
export interface Expected {
  readonly stdout?: string;
  readonly stderr?: string;
  readonly exitCode?: number;
  /** By the name that the program writes. */
  readonly files: Readonly<Record<string, string>>;
}

export interface Tolerance {
  readonly abs?: number;
  readonly rel?: number;
}

/** A benchmark on one input: all that its cells share, whatever their config and machine. */
export interface Workload {
  readonly benchmark: string;
  readonly sources: Sources;
  readonly input: Input;
  /** Absent if there is no `train` input with the same defines. */
  readonly train: Input | undefined;
  readonly expected: Expected | undefined;
  readonly tolerance: Tolerance | undefined;
  readonly measure: Scope;
}

export interface CellJob extends Setup {
  readonly key: CellKey;
  readonly workload: Workload;
  /** Checks the IR after every pass, or only the finished program. */
  readonly verify?: "passes" | "result";
  /** A race is then a mismatch. */
  readonly checkRaces?: boolean;
  readonly repeat: string;
  /** The absolute path of the cache that keeps its stages and its record, if there is one. */
  readonly cacheDir?: string;
}

/** What goes into a simulation and what comes out: plain data, fit to pass between workers. */
import type { Position } from "../compiler/ir/ir.ts";
import type { Profile } from "../compiler/ir/profile.ts";
import type { Machine } from "../compiler/target/machine.ts";
import type { GuestInput, GuestOutput } from "./host/index.ts";

/**
 * The stack, in MiB, that the calling thread needs for the guest's own limit on nested calls to trip
 * first. It is touched only as deep as the guest goes. With less, the guest overflows sooner.
 */
export const HOST_STACK_MB = 768;

export const ENGINES = ["fast", "reference"] as const;
export type EngineName = (typeof ENGINES)[number];

/** The order in which the tasks of each fork run: by index, against it, or at random from a seed. */
export type TaskOrder = "forward" | "reverse" | number;

export interface RunOptions {
  /** By default `fast`. */
  readonly engine?: EngineName;
  readonly input: GuestInput;
  /** The budget: cycles in a timed run, instructions in an untimed one. By default unlimited. */
  readonly maxCycles?: number;
  /** The seed of the placement of code and data; by default 0, the ordinary one. */
  readonly layout?: number;
  /** For an untimed run; by default `forward`. A task still waits for those that it must. */
  readonly taskOrder?: TaskOrder;
}

export interface SimulationOptions extends RunOptions {
  readonly machine: Machine;
  /** By default `region`, which covers the whole program if no region is entered. */
  readonly measure?: Scope;
}

export type Scope = "program" | "region";

export interface StackFrame {
  readonly function: string;
  /** Where it trapped, or made its call. */
  readonly position: Position | undefined;
}

export type Outcome =
  | { readonly kind: "exited"; readonly status: number }
  | {
      readonly kind: "trapped";
      readonly cause: string;
      readonly position: Position | undefined;
      /** The innermost activations, innermost first. */
      readonly stack: readonly StackFrame[];
    }
  | {
      readonly kind: "budgetSpent";
      readonly stack: readonly StackFrame[];
      /** The run was in a loop that has no way out, so no budget would have been enough. */
      readonly endless: boolean;
    };

/** Where the cycles of a core go while it runs the program's code. */
export const PIPELINE_CATEGORIES = [
  "unstalled",
  "fpScoreboard",
  "loadBubble",
  "micropipe",
  "frontEnd",
  "branchFlush",
  "registerStack",
  "misc",
  "kernel",
] as const;
export type PipelineCategory = (typeof PIPELINE_CATEGORIES)[number];

export const CATEGORIES = [...PIPELINE_CATEGORIES, "taskOverhead", "idle"] as const;
export type Category = (typeof CATEGORIES)[number];
export type Stall = Exclude<Category, "unstalled">;

export const COUNTERS = [
  "branches",
  "mispredictions",
  "loads",
  "stores",
  "speculative",
  "wildLoads",
  "nullPageLoads",
  "hostCalls",
  "l1iAccesses",
  "l1iMisses",
  "l1dAccesses",
  "l1dMisses",
  "l2Accesses",
  "l2Misses",
  "l3Accesses",
  "l3Misses",
  "tlb1Accesses",
  "tlb1Misses",
  "tlb2Accesses",
  "tlb2Misses",
  "conditionalBranches",
  "calls",
  "deferredLoads",
  "advancedLoads",
  "checks",
  "recoveries",
] as const;
export type Counter = (typeof COUNTERS)[number];

/** Only programs that fork have these. */
export const TASK_COUNTERS = ["forks", "tasks", "steals", "transfers"] as const;
export type TaskCounter = (typeof TASK_COUNTERS)[number];

/** Stands among the functions for the cycles in which a core ran none. */
export const IDLE_FUNCTION = "(idle)";

export interface CoreTotals {
  readonly work: number;
  readonly overhead: number;
  readonly idle: number;
  readonly tasks: number;
}

/** Each core's cycles in successive bins of the measured time. The last bin may be shorter. */
export interface Timeline {
  readonly binCycles: number;
  readonly cores: { work: number[]; overhead: number[]; idle: number[] }[];
}

/**
 * The cycles charged to one instruction. It goes by its place and not by its source position, so
 * this holds for every program with the same code.
 */
export interface SiteCycles {
  /** Indices into the program's functions, that function's blocks, and that block's instructions. */
  readonly fn: number;
  readonly block: number;
  readonly instr: number;
  readonly cycles: number;
  /** Only categories that have any. `unstalled` is how often the group that it leads issued. */
  readonly accounting: Partial<Record<Category, number>>;
}

export interface Statistics {
  /** What every figure but `programCycles` and `codeBytes` covers. */
  readonly scope: Scope;
  readonly cycles: number;
  readonly programCycles: number;
  readonly codeBytes: number;
  readonly cores: number;
  /** Sums exactly to `cores` x `cycles`. */
  readonly accounting: Readonly<Record<Category, number>>;
  readonly instructions: {
    readonly useful: number;
    readonly squashed: number;
    readonly nop: number;
  };
  readonly counters: Readonly<Record<Counter, number> & Partial<Record<TaskCounter, number>>>;
  /** Self time of each function that had any, most first. It has the same sum. */
  readonly functions: readonly { readonly name: string; readonly cycles: number }[];
  /** In layout order. They sum exactly to `accounting` and to `functions`, but for `idle`. */
  readonly sites: readonly SiteCycles[];
  /** If the program forks. */
  readonly coreTotals?: CoreTotals[];
  readonly timeline?: Timeline;
}

export interface Run {
  readonly outcome: Outcome;
  readonly output: GuestOutput;
}

export interface Simulation extends Run {
  /** Present if the program was bundled and exited. */
  readonly statistics: Statistics | undefined;
  /** The first cycle of the first measured region, if one was entered. */
  readonly regionStart?: number;
}

export interface ProfiledRun extends Run {
  /** The counts up to the end of the run, however it ended. */
  readonly profile: Profile;
}

/** The program cannot be loaded, or the machine cannot be built. The message names the cause. */
export class SimulationError extends Error {
  override readonly name = "SimulationError";
}

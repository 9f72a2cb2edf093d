/** What the two engines have in common. */
import { entryBlock } from "../compiler/ir/function.ts";
import type { Block, Instr, Program } from "../compiler/ir/ir.ts";
import type { Profile } from "../compiler/ir/profile.ts";
import type { GuestInput } from "./host/index.ts";
import type { Image } from "./loader/image.ts";
import type { Observer } from "./observer.ts";
import type { Meter } from "./timing/meter.ts";
import type { Timetable } from "./timing/timetable.ts";
import type { Tracer } from "./timing/tracer.ts";
import type { Run, TaskOrder } from "./types.ts";

/** What a host call spends of an untimed run's budget: about the time that it takes the host. */
export const HOST_CALL_INSTRUCTIONS = 1000;

export interface Job {
  readonly image: Image;
  readonly input: GuestInput;
  /**
   * Cycles if timed; otherwise instructions, of which a block spends all on entry. It is checked
   * on backward edges and at calls, so that both engines stop at the same point.
   */
  readonly budget: number;
  readonly timing: Timing | undefined;
  readonly profiling: boolean;
  readonly taskOrder: TaskOrder;
  /** Only the reference engine tells it anything. */
  readonly observer?: Observer;
}

export interface Timing {
  readonly timetable: Timetable;
  /** The engine tells it of region markers and of the program's exit. */
  readonly meter: Meter;
  /** Only the reference engine tells it anything. */
  readonly tracer?: Tracer;
}

export interface EngineResult extends Run {
  /** Empty unless the job asked for it. */
  readonly profile: Profile;
}

export type Engine = (job: Job) => EngineResult;

/** `countOf` gives the entries to a block, or how often an exit took the target with that index. */
export function collectProfile(
  program: Program,
  countOf: (counted: Block | Instr, index: number) => number,
): Profile {
  const edgesOf = (instr: Instr): number[] => instr.targets.map((_, i) => countOf(instr, i));
  return program.functions
    .filter((fn) => countOf(entryBlock(fn), 0) > 0)
    .map(({ name, blocks }) => ({
      name,
      blocks: blocks.map((block) => countOf(block, 0)),
      edges: blocks.flatMap((block) => block.instrs.flatMap(edgesOf)),
    }));
}

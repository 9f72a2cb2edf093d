/** What an engine offers to whatever decides when and where the tasks of a fork run. */
import { MAX_ORDERED_TASKS } from "../../compiler/ir/fork.ts";
import type { Bits, Instr } from "../../compiler/ir/ir.ts";
import { type GuestMemory, Trap } from "../host/index.ts";
import type { Image } from "../loader/image.ts";
import type { Routine } from "../loader/routine.ts";
import { badCall } from "../stops.ts";

const MAX_TASKS = 2 ** 26;
const MASK_BYTES = 8;

export interface Fork {
  readonly call: Instr;
  readonly task: Routine;
  readonly frame: Bits;
  readonly count: number;
  /** For each task, a bit for each earlier one that must finish first. */
  readonly order: readonly bigint[] | undefined;
}

/** The program itself, or one task. It stays on one core, above those that wait there. */
export interface Thread {
  /**
   * Runs one strand: from the start or the latest fork, to the next fork or else the end. In a timed
   * run, the core's clock first moves on to `cycle`.
   */
  run(cycle?: number): Fork | undefined;
  /** Just after a strand of it has ended or exited: the cycle in which it did. */
  readonly cycle: number;
  /** Moves its core's clock on, and runs nothing. */
  skipTo(cycle: number): void;
  /** A task of the fork at which this thread waits. Without timing, the core is only a number that it is told. */
  spawn(fork: Fork, index: number, core: number): Thread;
}

export function readFork(
  call: Instr,
  args: readonly Bits[],
  image: Image,
  memory: GuestMemory,
): Fork {
  const { 0: pointer = 0n, 1: frame = 0n, 2: tasks = 0n, 3: masks = 0n } = args;
  const task = image.routineAt(pointer);
  if (!task) throw new Trap(badCall(pointer));
  const count = Math.max(0, Number(BigInt.asIntN(64, tasks)));
  const limit = masks === 0n ? MAX_TASKS : MAX_ORDERED_TASKS;
  if (count > limit) throw new Trap(`a fork of ${count} tasks exceeds the limit of ${limit}`);
  const order = masks === 0n ? undefined : readOrder(memory.bytes(masks, count * MASK_BYTES));
  return { call, task, frame, count, order };
}

function readOrder({ buffer, byteOffset, length }: Uint8Array): bigint[] {
  const view = new DataView(buffer, byteOffset, length);
  return Array.from({ length: length / MASK_BYTES }, (_, index) => {
    const mask = view.getBigUint64(index * MASK_BYTES, true);
    if (mask >> BigInt(index) === 0n) return mask;
    throw new Trap(`task ${index} of a fork waits for one that is not before it`);
  });
}

/** The tasks that may start once those in `finished` have, and could not when only `before` had. */
export function released(order: readonly bigint[], finished: bigint, before?: bigint): number[] {
  const isReady = (mask: bigint, done?: bigint) => done !== undefined && (mask & ~done) === 0n;
  return order.flatMap((mask, index) =>
    isReady(mask, finished) && !isReady(mask, before) ? [index] : [],
  );
}

/**
 * Fork and join, the one form of parallelism in the IR:
 *
 *     call @__host_fork(ptr @task, ptr frame, i64 count, ptr order)
 *
 * runs `task(frame, index)` once for each index below `count`, and returns when all have. Tasks may
 * run at once and may fork in turn. `order` is null, or else `count` is at most 64 and it points to a
 * 64-bit mask for each task, of the earlier tasks that must finish before it starts. To run the tasks
 * one after another by index is always right. A task makes no other host call but to allocate, or
 * to end the program when that fails.
 */
import { directCallee, isSymbol } from "./instr.ts";
import type { Instr, Program } from "./ir.ts";

export const HOST_FORK = "__host_fork";
export const MAX_ORDERED_TASKS = 64;
/** A volatile integer of this name always holds the number of the core that reads it. */
export const CORE_VARIABLE = "__core";

/** The function that a fork runs. */
export function forkedTask(instr: Instr): string | undefined {
  const task = directCallee(instr) === HOST_FORK ? instr.args[1] : undefined;
  return isSymbol(task) ? task.symbol : undefined;
}

export function forks({ functions }: Program): boolean {
  return functions.some(({ blocks }) =>
    blocks.some(({ instrs }) => instrs.some((instr) => directCallee(instr) === HOST_FORK)),
  );
}

/** Schedules one block, be it a basic block, a superblock or a hyperblock. */
import type { Liveness } from "../../analysis/predication/liveness.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import type { Node } from "./graph.ts";
import type { Group } from "./list.ts";
import { orderNodes } from "./order.ts";
import { addDependences, cutIntoStretches, findHoisted, type Target } from "./stretch.ts";

export interface Scheduler extends Target {
  count(counter: "hoisted" | "speculativeLoads"): void;
}

export interface BlockSchedule {
  readonly groups: readonly Group[];
  /** The final jump, if it leads to the next block. It takes no slot, and is in no group. */
  readonly fallThrough: Instr | undefined;
}

export function scheduleBlock(
  fn: Fn,
  block: Block,
  next: Block | undefined,
  liveness: Liveness,
  scheduler: Scheduler,
): BlockSchedule {
  const { stretches, fallThrough } = cutIntoStretches(fn, block, next, liveness, scheduler);
  const groups: Group[] = [];
  for (const stretch of stretches) {
    addDependences(stretch);
    const order: Node[] = [];
    for (const group of orderNodes(stretch)) {
      groups.push(group);
      for (const node of group.nodes) order.push(node);
    }
    for (const { instr, mobility } of findHoisted(stretch, order)) {
      scheduler.count("hoisted");
      if (mobility !== "marked" || instr.speculative) continue;
      instr.speculative = true;
      scheduler.count("speculativeLoads");
    }
  }
  return { groups, fallThrough };
}

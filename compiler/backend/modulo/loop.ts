/** Finds the loops that are one block, and what is live around them. */
import type { Liveness } from "../../analysis/predication/liveness.ts";
import { alwaysWrites, forEachUse } from "../../ir/instr.ts";
import type { Block, Instr, Reg } from "../../ir/ir.ts";
import { kindOf } from "../../ir/ops.ts";
import { sum } from "../../ir/support.ts";

export interface SelfLoop {
  readonly block: Block;
  /** Up to and with the jump back. */
  readonly instrs: readonly Instr[];
  readonly back: Instr;
  /** What runs when that is not taken. */
  readonly tail: readonly Instr[];
  /** How often the profile came from elsewhere. */
  readonly entries: number;
}

export function selfLoop(block: Block): SelfLoop | undefined {
  const end = block.instrs.findIndex(
    ({ targets }) => targets.length > 0 && targets.includes(block),
  );
  const back = end < 0 ? undefined : block.instrs[end];
  if (!back) return undefined;
  const instrs = block.instrs.slice(0, end + 1);
  const entries = Math.max(0, block.weight - sum(back.weights));
  return { block, instrs, back, tail: block.instrs.slice(end + 1), entries };
}

/** Why no kernel can be made of it, to follow "it". */
export function obstacle({ block, instrs, back, tail }: SelfLoop): string | undefined {
  if (instrs.some(({ op }) => op === "call")) return "makes a call";
  if (tail.some(({ targets }) => targets.includes(block))) return "has several back edges";
  const odd = instrs.find(({ op }) => kindOf(op) !== "pure" && !PLAIN_OPS.includes(op));
  if (odd) return `holds a ${odd.op}`;
  if (instrs.some(({ advanced }) => advanced !== undefined)) return "holds an advanced load";
  const leaves = back.guard !== undefined || instrs.some((instr) => isSideExit(instr, back));
  return leaves ? undefined : "never ends";
}

const PLAIN_OPS: readonly Instr["op"][] = ["load", "store", "jump", "nop"];

export function isSideExit(instr: Instr, back: Instr): boolean {
  return instr.op === "jump" && instr !== back;
}

/** The registers whose values come into the loop, leave it or pass it by. */
export function liveAround(loop: SelfLoop, liveness: Liveness): Set<Reg> {
  const regs = new Set<Reg>();
  for (const { targets } of loop.instrs) {
    for (const to of targets) for (const reg of liveness.liveIn(to)) regs.add(reg);
  }
  for (const reg of liveInTail(loop, liveness)) regs.add(reg);
  return regs;
}

export function liveInTail({ block, instrs }: SelfLoop, liveness: Liveness): Set<Reg> {
  const regs = new Set<Reg>();
  liveness.walkBackward(block, (instr, index, live) => {
    // What comes before the tail is of no interest.
    if (index !== instrs.length) return index < instrs.length ? "dead" : undefined;
    for (const reg of live.regs) regs.add(reg);
    if (alwaysWrites(instr)) for (const dest of instr.dests) regs.delete(dest);
    forEachUse(instr, (reg) => regs.add(reg));
    return undefined;
  });
  return regs;
}

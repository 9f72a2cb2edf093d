/**
 * Loop branch simplification for a counter that is stepped in place. The step cannot come before the
 * last use of the old value, often a store at the very end of the block, and the exit test then takes
 * a cycle of its own. Giving the test its own copy of the addition frees it, and the original
 * usually folds into the store. The copy reads what the original reads, so it is always legal.
 */
import { CONTROL_FLOW } from "../analysis/analyses.ts";
import { newReg } from "../ir/function.ts";
import { copyInstr, forEachUse, isReg, renameUses } from "../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../ir/ir.ts";
import { isExit, isFloat } from "../ir/ops.ts";
import { at } from "../ir/support.ts";
import { flag } from "../knobs.ts";
import { definePass } from "../pass.ts";
import { finalTest } from "./complement.ts";
import { Planner } from "./modulo/plan.ts";
import { roughLatency } from "./select/depths.ts";

export const earlyTest = definePass({
  name: "earlyTest",
  description: "Lets an exit test go ahead of the last use of its counter's old value.",
  knobs: { enabled: flag(true, "Take exit tests off the end of the critical path.") },
  counters: { freed: "Tests given their own copy of a step." },
  keeps: CONTROL_FLOW,
  run(fn, context) {
    const late = fn.blocks.flatMap((block) => findLateTest(block) ?? []);
    if (late.length === 0) return;
    const planner = new Planner(fn, context);
    // A kernel hides the wait anyway, and the copy would only take a slot from it.
    const chosen = late.filter(({ block }) => !planner.willPipeline(block));
    for (const test of chosen) copyStep(fn, test);
    context.count("freed", chosen.length);
  },
});

interface LateTest {
  readonly block: Block;
  readonly step: Instr;
  readonly compare: Instr;
}

function findLateTest(block: Block): LateTest | undefined {
  const { instrs } = block;
  const guard = finalTest(block)?.guard;
  if (guard === undefined || block.weight === 0) return undefined;
  const writer = (reg: Reg, end: number) =>
    instrs.findLast(({ dests }, index) => index < end && dests.includes(reg));
  const compare = writer(guard, instrs.length);
  if (compare?.op !== "cmp") return undefined;
  const step = compare.args
    .filter(isReg)
    .map((reg) => writer(reg, instrs.indexOf(compare)))
    .find(stepsInPlace);
  return step && endsBlock(instrs, step, compare) ? { block, step, compare } : undefined;
}

function copyStep(fn: Fn, { block: { instrs }, step, compare }: LateTest): void {
  const copy = copyInstr(step);
  const stepped = newReg(fn, step.type);
  copy.dests = [stepped];
  instrs.splice(instrs.indexOf(step), 0, copy);
  renameUses(compare, (reg) => (reg === step.dests[0] ? stepped : reg));
}

function stepsInPlace(instr: Instr | undefined): boolean {
  if (instr?.op !== "add" || instr.guard !== undefined || isFloat(instr.type)) return false;
  return instr.dests[0] === instr.args[0];
}

/** Whether, with unlimited ports, only a use of the old value keeps the compare behind all else. */
function endsBlock(instrs: readonly Instr[], step: Instr, compare: Instr): boolean {
  const ready = new Map<Reg, number>();
  let lastOldUse = 0;
  let lastOther = 0;
  let stepped = false;
  for (const instr of instrs) {
    let issue = 0;
    forEachUse(instr, (reg) => {
      issue = Math.max(issue, ready.get(reg) ?? 0);
    });
    if (instr === compare && issue > lastOldUse) return false;
    stepped ||= instr === step;
    if (!stepped && instr.args.includes(at(step.dests, 0)))
      lastOldUse = Math.max(lastOldUse, issue);
    if (instr !== compare && !isExit(instr)) lastOther = Math.max(lastOther, issue);
    for (const dest of instr.dests) ready.set(dest, issue + roughLatency(instr));
  }
  return lastOldUse >= lastOther;
}

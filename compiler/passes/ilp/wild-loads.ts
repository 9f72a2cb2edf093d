/**
 * The wild-load guard (Sias, "A Systematic Approach to Delivering Instruction-Level Parallelism in
 * EPIC Systems", 6.7). A speculative load of an unmapped address costs a trip to the kernel, so
 * loads whose address is a pointer only thanks to a test are marked, and then stay below that test.
 * A mark only ever forbids motion, so no choice here can change what a program computes.
 */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { speculation } from "../../backend/speculation.ts";
import { forEachInstr } from "../../ir/function.ts";
import { forEachUse, isReg } from "../../ir/instr.ts";
import type { Fn, Instr, Reg } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { hasEffect } from "../../ir/ops.ts";
import { append } from "../../ir/support.ts";
import { definePass } from "../../pass.ts";
import { TestedAddresses } from "./tested-addresses.ts";

const REASONS = {
  union: "comes from a union member",
  tagged: "comes from a value whose tag is tested",
  nearNull: "leaves the null page if its base is null",
  ranged: "has an index that is tested against a bound",
} as const;

export const wildLoads = definePass({
  name: "wildLoads",
  description: "Marks the loads that speculation.wildLoadGuard keeps from being speculated.",
  knobs: {},
  counters: {
    marked: "Loads kept from speculation.",
    union: `Those whose address ${REASONS.union}.`,
    tagged: `Those whose address ${REASONS.tagged}.`,
    nearNull: `Those whose address ${REASONS.nearNull}.`,
    ranged: `Those whose address ${REASONS.ranged}.`,
    loadRuns: "How often loads run, by the profile.",
    markedRuns: "How often the marked ones do.",
  },
  keeps: CONTROL_FLOW,
  run(fn, { knobsOf, analyses, count, remark }) {
    const { model, wildLoadGuard } = knobsOf(speculation);
    if (model !== "general" || !wildLoadGuard) return;
    const fromUnions = findUnionValues(fn);
    const tested = new TestedAddresses(fn, analyses);
    forEachInstr(fn, (instr, block) => {
      const { op, memory } = instr;
      if (op !== "load" || !memory) return;
      const address = instr.args[0];
      count("loadRuns", Math.round(block.weight));
      if (memory.mayBeWild || !isReg(address)) return;
      const doubt = fromUnions.has(address) ? "union" : tested.doubtAbout(address, block);
      if (!doubt) return;
      instr.memory = changeAccess(memory, { mayBeWild: true });
      count("marked");
      count(doubt);
      count("markedRuns", Math.round(block.weight));
      if (block.weight > 0) {
        remark(instr.position, `the load stays below its test: its address ${REASONS[doubt]}`);
      }
    });
  },
});

/** What was loaded from a union member, and all that is computed from it. */
function findUnionValues(fn: Fn): Set<Reg> {
  const users = new Map<Reg, Instr[]>();
  const tainted = new Set<Reg>();
  const taint = ({ dests }: Instr): void => {
    for (const dest of dests) tainted.add(dest);
  };
  for (const { instrs } of fn.blocks) {
    for (const instr of instrs) if (instr.memory?.fromUnion) taint(instr);
  }
  if (tainted.size === 0) return tainted;
  forEachInstr(fn, (instr) => {
    if (instr.op === "load" || instr.op === "cmp" || hasEffect(instr)) return;
    forEachUse(instr, (reg) => append(users, reg, instr));
  });
  for (const reg of tainted) users.get(reg)?.forEach(taint);
  return tainted;
}

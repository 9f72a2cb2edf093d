/**
 * Predicate demotion (Sias, 6.5). An operation whose result is wanted only under one predicate, and which
 * the scheduler put after that predicate anyway, gets it as a guard. A load then costs no miss or wild
 * access on the other paths, and what computes its address is wanted as narrowly.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import type { Cond } from "../../analysis/predication/bdd.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Instr, Reg } from "../../ir/ir.ts";
import { hasEffect, isExit } from "../../ir/ops.ts";
import { definePass } from "../../pass.ts";
import { isHotAndPredicated, promotion } from "./promotion.ts";
import { issueWidth } from "./ready-times.ts";

export const demotion = definePass({
  name: "demotion",
  description: "Guards scheduled operations that only some paths need, if promotion.demote is set.",
  knobs: {},
  counters: { demoted: "Operations that got a narrower guard." },
  keeps: CONTROL_FLOW,
  run(fn, { knobsOf, machine, count }) {
    const blocks = fn.blocks.filter(isHotAndPredicated);
    if (!knobsOf(promotion).demote || blocks.length === 0) return;
    const liveness = new Liveness(fn);
    for (const block of blocks) count("demoted", demote(block, liveness, issueWidth(machine)));
  },
});

/** A guard that some later instruction has, and the first place where it costs no wait. */
interface Offer {
  readonly reg: Reg;
  readonly when: Cond;
  readonly from: number;
}

function demote(block: Block, liveness: Liveness, width: number): number {
  const relations = liveness.relations(block);
  const { bdd } = relations;
  const readyFrom = findGuardPlaces(block.instrs, width);
  /** For each register, the guards of the instructions that depend on it. */
  const offers = new Map<Reg, Offer[]>();
  let demoted = 0;
  liveness.walkResults(block, (instr, index, live) => {
    const own = relations.guard(index);
    const suits = ({ from, when }: Offer): boolean =>
      from <= index &&
      when !== own &&
      bdd.implies(when, own) &&
      instr.dests.every((dest) => bdd.implies(live.when(dest), when));
    let narrower: Offer | undefined;
    if (!hasEffect(instr) && instr.op !== "cmp" && instr.type !== "pred") {
      for (const dest of instr.dests) narrower ??= offers.get(dest)?.find(suits);
    }
    const from = readyFrom[index];
    let passed = narrower && [narrower];
    if (instr.guard !== undefined && from !== undefined) {
      const offer = { reg: instr.guard, when: own, from };
      passed = narrower ? [narrower, offer] : [offer];
    }
    for (const arg of instr.args) {
      if (!isReg(arg)) continue;
      if (passed) offers.set(arg, passed);
      else offers.delete(arg);
    }
    if (!narrower) return undefined;
    instr.guard = narrower.reg;
    demoted++;
    return narrower.when;
  });
  return demoted;
}

/**
 * For each guarded instruction, the first place from which its guard has been ready for a cycle: a
 * whole issue group after its compare, or at the first operation that uses it.
 */
function findGuardPlaces(instrs: readonly Instr[], width: number): (number | undefined)[] {
  const readyFrom = new Map<Reg, number>();
  return instrs.map((instr, index) => {
    const { guard } = instr;
    if (guard !== undefined && !isExit(instr))
      readyFrom.set(guard, Math.min(index, readyFrom.get(guard) ?? 0));
    const from = guard === undefined ? undefined : (readyFrom.get(guard) ?? 0);
    if (instr.op === "cmp" || instr.type === "pred")
      for (const dest of instr.dests) readyFrom.set(dest, index + width);
    return from;
  });
}

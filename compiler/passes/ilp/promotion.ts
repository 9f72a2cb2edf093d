/**
 * Predicate promotion (Sias, 6.4.2). An operation loses its guard, and so need not wait for it, if
 * it can be speculated, its operands are defined on every path, and its result overwrites nothing
 * live. Where the last fails, it computes into a new register and a guarded copy follows.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { ALWAYS, type Cond, NEVER } from "../../analysis/predication/bdd.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import { findMobility, type SpeculationKnobs, speculation } from "../../backend/speculation.ts";
import { newReg, regType } from "../../ir/function.ts";
import { isReg, makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { opClass } from "../../target/op-class.ts";
import { isRegionBlock } from "./rename.ts";

const counters = {
  promoted: "Operations that lost their guard.",
  speculativeLoads: "Loads among them that were made speculative.",
};

export const promotion = definePass({
  name: "promotion",
  description: "Removes guards that only delay an operation.",
  knobs: { enabled: flag(true, "Promote predicated operations.") },
  counters,
  keeps: CONTROL_FLOW,
  run(fn, { knobsOf, count }) {
    const liveness = new Liveness(fn);
    for (const block of fn.blocks.filter(isRegionBlock)) {
      promoteBlock(fn, block, liveness, knobsOf(speculation), count);
    }
  },
});

function promoteBlock(
  fn: Fn,
  block: Block,
  liveness: Liveness,
  knobs: SpeculationKnobs,
  count: (counter: keyof typeof counters) => void,
): void {
  const relations = liveness.relations(block);
  const { bdd } = relations;
  const mobility = findMobility(block.instrs, knobs);
  const needed: Cond[] = [];
  liveness.walkBackward(block, ({ dests: [dest] }, index, live) => {
    needed[index] = dest === undefined ? NEVER : live.when(dest);
  });
  const feeds = findChains(block.instrs);

  /** When each register written so far holds a value, and the guard that its last write waits for. */
  const written = new Map<Reg, { defined: Cond; waitsFor: Reg | undefined }>();
  const definedWhen = (reg: Reg): Cond =>
    written.get(reg)?.defined ?? (liveness.isLiveIn(block, reg) ? ALWAYS : NEVER);
  /** A promoted result that stands in for a register, wherever the old guard holds. */
  const standIns = new Map<Reg, { reg: Reg; when: Cond }>();

  block.instrs = block.instrs.flatMap((instr, index) => {
    const when = relations.guard(index);
    instr.args = instr.args.map((arg) => {
      const standIn = isReg(arg) ? standIns.get(arg) : undefined;
      return standIn && bdd.implies(when, standIn.when) ? standIn.reg : arg;
    });
    const { guard, dests } = instr;
    const isReady = (reg: Reg): boolean =>
      written.get(reg)?.waitsFor !== guard && bdd.implies(relations.reach(index), definedWhen(reg));
    const promotable =
      guard !== undefined &&
      instr.op !== "cmp" &&
      instr.type !== "pred" &&
      mobility[index] !== "fixed" &&
      (feeds.has(instr) || isSlow(fn, instr)) &&
      instr.args.filter(isReg).every(isReady);
    const copies = promotable ? promote(fn, instr, bdd.implies(at(needed, index), when)) : [];
    if (promotable) count("promoted");
    if (promotable && mobility[index] === "marked") {
      instr.speculative = true;
      count("speculativeLoads");
    }
    for (const dest of dests) standIns.delete(dest);
    for (const {
      dests: [dest],
      args: [source],
    } of copies) {
      if (dest !== undefined && isReg(source)) standIns.set(dest, { reg: source, when });
    }
    for (const writer of [instr, ...copies]) {
      const writes = writer.guard === undefined ? ALWAYS : relations.mayWrite(index);
      for (const dest of writer.dests) {
        written.set(dest, { defined: bdd.or(definedWhen(dest), writes), waitsFor: writer.guard });
      }
    }
    return [instr, ...copies];
  });
}

/** Returns the copy that has to follow, if any. */
function promote(fn: Fn, instr: Instr, inPlace: boolean): Instr[] {
  const { guard, dests, position } = instr;
  instr.guard = undefined;
  if (inPlace) return [];
  const type = regType(fn, at(dests, 0));
  instr.dests = [newReg(fn, type)];
  return [makeInstr("mov", type, dests, instr.dests.slice(), { guard, position })];
}

/** The guarded operations whose result the next mention reads under the same guard. */
function findChains(instrs: readonly Instr[]): Set<Instr> {
  const writers = new Map<Reg, Instr>();
  const feeding = new Set<Instr>();
  for (const instr of instrs) {
    for (const arg of instr.args) {
      const writer = isReg(arg) ? writers.get(arg) : undefined;
      if (writer && instr.guard !== undefined && writer.guard === instr.guard) feeding.add(writer);
    }
    for (const dest of instr.dests) writers.set(dest, instr);
  }
  return feeding;
}

function isSlow(fn: Fn, instr: Instr): boolean {
  const kind = opClass(instr, fn.regTypes);
  return (
    instr.op === "load" || (instr.op !== "mov" && (kind === "float" || kind === "variableShift"))
  );
}

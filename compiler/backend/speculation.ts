/**
 * Control speculation (Sias, ch. 6): running an operation where its result may not be wanted,
 * above a branch or under a weaker guard. The scheduler and predicate promotion share these rules.
 */
import { isReg } from "../ir/instr.ts";
import type { Instr, Reg } from "../ir/ir.ts";
import { hasEffect, isFloat, mayTrap } from "../ir/ops.ts";
import { choice, defineKnobs, flag, type KnobValues, ratio, real } from "../knobs.ts";

export const speculation = defineKnobs({
  name: "speculation",
  description: "Running operations before it is known that they are needed.",
  knobs: {
    model: choice(
      "none",
      ["none", "general", "sentinel"],
      "How a load that might trap runs early: `general` gives poison in silence, `sentinel` defers to a check.",
    ),
    data: flag(
      false,
      "Move loads above stores that may alias them, with a check and recovery code.",
    ),
    minCheckGain: real(
      0.1,
      0,
      10,
      "Cycles that a schedule must save for each check that it needs.",
    ),
    wildLoadGuard: flag(
      true,
      "Keep a load below its test if the address may otherwise be far from any object.",
    ),
    maxWildProb: ratio(
      0.002,
      "Highest chance of failing at which such a load passes its test all the same.",
    ),
    float: flag(true, "Speculate floating-point arithmetic and loads, as far as the model allows."),
    minUsefulProb: ratio(0.05, "Least chance of being needed at which an operation is hoisted."),
  },
});

export type SpeculationKnobs = KnobValues<typeof speculation.knobs>;

/**
 * `free` operations cannot trap; `marked` ones are loads that may move if made speculative. A load that
 * would need a check is `fixed`, since only `checks/` can give it one.
 */
export type Mobility = "free" | "marked" | "fixed";

/** How far each instruction of a block may be speculated. */
export function findMobility(instrs: readonly Instr[], knobs: SpeculationKnobs): Mobility[] {
  // An address that is always mapped in the source program need not be so on a path where the
  // register was not written, or was computed from poison.
  const doubtful = new Set<Reg>();
  const lastSafe = instrs.findLastIndex(isSafeLoad);
  const mobility: Mobility[] = [];
  for (const instr of instrs) {
    let readsDoubtful = false;
    if (mobility.length <= lastSafe) {
      for (const arg of instr.args) readsDoubtful ||= isReg(arg) && doubtful.has(arg);
      for (const dest of instr.dests) {
        if (readsDoubtful || instr.guard !== undefined || instr.op === "load") doubtful.add(dest);
        else doubtful.delete(dest);
      }
    }
    mobility.push(mobilityOf(instr, readsDoubtful, knobs));
  }
  return mobility;
}

function isSafeLoad({ op, memory }: Instr): boolean {
  return op === "load" && memory?.safe === true;
}

function mobilityOf(instr: Instr, readsDoubtful: boolean, knobs: SpeculationKnobs): Mobility {
  if (hasEffect(instr) || (!knobs.float && isFloatingWork(instr))) return "fixed";
  if (instr.op !== "load") return mayTrap(instr) ? "fixed" : "free";
  if (instr.memory?.safe && !readsDoubtful) return "free";
  const guarded = knobs.wildLoadGuard && instr.memory?.mayBeWild;
  const mayMove = knobs.model === "general" && !guarded && instr.memory?.spillSlot === undefined;
  return mayMove ? "marked" : "fixed";
}

function isFloatingWork({ op, type, from, sequence }: Instr): boolean {
  if (op === "mov" || sequence?.startsWith("divI")) return false;
  return isFloat(type) || (from !== undefined && isFloat(from));
}

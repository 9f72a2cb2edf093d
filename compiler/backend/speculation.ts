/**
 * Control speculation (Sias, ch. 6): running an operation where its result may not be wanted,
 * above a branch or under a weaker guard. The scheduler and predicate promotion share these rules.
 */
import { isReg } from "../ir/instr.ts";
import type { Instr, Reg } from "../ir/ir.ts";
import { hasEffect, mayTrap } from "../ir/ops.ts";
import { choice, defineKnobs, flag, type KnobValues, ratio } from "../knobs.ts";

export const speculation = defineKnobs({
  name: "speculation",
  description: "Running operations before it is known that they are needed.",
  knobs: {
    model: choice(
      "none",
      ["none", "general"],
      "With `general`, a load that might trap may run early, and gives poison instead of a trap.",
    ),
    wildLoadGuard: flag(true, "Never speculate a load whose address comes from a union member."),
    minUsefulProb: ratio(0.05, "Least chance of being needed at which an operation is hoisted."),
  },
});

export type SpeculationKnobs = KnobValues<typeof speculation.knobs>;

/** `free` operations cannot trap; `marked` ones are loads that may move if made speculative. */
export type Mobility = "free" | "marked" | "fixed";

/** How far each instruction of a block may be speculated. */
export function findMobility(instrs: readonly Instr[], { model }: SpeculationKnobs): Mobility[] {
  // An address that is always mapped in the source program need not be so on a path where the
  // register was not written, or was computed from poison.
  const doubtful = new Set<Reg>();
  return instrs.map((instr) => {
    const readsDoubtful = instr.args.some((arg) => isReg(arg) && doubtful.has(arg));
    for (const dest of instr.dests) {
      if (readsDoubtful || instr.guard !== undefined || instr.op === "load") doubtful.add(dest);
      else doubtful.delete(dest);
    }
    if (hasEffect(instr)) return "fixed";
    if (instr.op !== "load") return mayTrap(instr) ? "fixed" : "free";
    if (instr.memory?.safe && !readsDoubtful) return "free";
    const mayMove =
      model !== "none" && !instr.memory?.mayBeWild && instr.memory?.spillSlot === undefined;
    return mayMove ? "marked" : "fixed";
  });
}

/** Folds the step of a pointer into the load or store that last used it. */
import { CONTROL_FLOW } from "../analysis/analyses.ts";
import { constantOperand, forEachUse, isReg } from "../ir/instr.ts";
import type { Instr, Reg } from "../ir/ir.ts";
import { isExit } from "../ir/ops.ts";
import { at } from "../ir/support.ts";
import { flag } from "../knobs.ts";
import { definePass } from "../pass.ts";
import { POST_INCREMENT_BITS } from "../target/encoding.ts";
import { fitsSigned } from "../target/op-class.ts";

export const postIncrement = definePass({
  name: "postIncrement",
  description: "Uses post-increment addressing.",
  knobs: { enabled: flag(true, "Fold pointer steps into loads and stores.") },
  counters: { folded: "Additions folded." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    for (const block of fn.blocks) {
      // A pipelined kernel is already in bundles.
      if (!block.instrs.some(stepsInPlace) || block.instrs.some(({ rotates }) => rotates)) continue;
      /** For each register, the access through it that is its latest mention. */
      const accesses = new Map<Reg, Instr>();
      block.instrs = block.instrs.filter((instr) => {
        if (fold(instr, accesses)) {
          count("folded");
          return false;
        }
        note(instr, accesses);
        return true;
      });
    }
  },
});

function stepsInPlace({ op, dests, args, guard }: Instr): boolean {
  return op === "add" && dests[0] === args[0] && typeof args[1] === "bigint" && guard === undefined;
}

function fold(instr: Instr, accesses: Map<Reg, Instr>): boolean {
  if (!stepsInPlace(instr)) return false;
  const pointer = at(instr.dests, 0);
  const step = constantOperand(instr, 1);
  const access = accesses.get(pointer);
  if (!access || !fitsSigned(step, POST_INCREMENT_BITS)) return false;
  access.dests.push(pointer);
  access.args.push(step);
  accesses.delete(pointer);
  return true;
}

function note(instr: Instr, accesses: Map<Reg, Instr>): void {
  if (accesses.size > 0) {
    if (isExit(instr) || instr.op === "call") accesses.clear();
    forEachUse(instr, (reg) => accesses.delete(reg));
    for (const dest of instr.dests) accesses.delete(dest);
  }
  if (instr.op !== "load" && instr.op !== "store") return;
  const address = instr.args[0];
  const plain = instr.args.length === (instr.op === "load" ? 1 : 2) && instr.guard === undefined;
  if (plain && isReg(address) && !instr.dests.includes(address)) {
    accesses.set(address, instr);
  }
}

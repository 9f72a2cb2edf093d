/**
 * Extension removal by demanded bits. The low bits of a sum, a product or a logical operation depend
 * only on the low bits of its operands, so an extension is needless if all that comes of it is
 * stored, masked or extended again in no more bits than it kept.
 */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { forEachInstr, instrsWhere, regType } from "../../ir/function.ts";
import { isReg, rewriteInstr } from "../../ir/instr.ts";
import type { Fn, Instr } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { isFloat, type Op, sizeOf } from "../../ir/ops.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";

const ALL_BITS = 64;
const LOW_BIT_OPS: readonly Op[] = ["add", "sub", "mul", "or", "xor", "mov", "phi", "trunc"];

export const narrow = definePass({
  name: "narrow",
  description: "Removes extensions of 8 and 16 bits whose upper bits nothing reads.",
  knobs: { enabled: flag(true, "Remove extensions by the bits that are demanded.") },
  counters: { removed: "Extensions removed, those of signed loads included." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    const extensions = instrsWhere(fn, (instr) => keptBits(instr) < 32);
    if (extensions.length === 0) return;
    const demanded = findDemandedBits(fn);
    const needless = extensions.filter((instr) => demandOn(instr, demanded) <= keptBits(instr));
    const removed = needless.filter((instr) => dropExtension(fn, instr)).length;
    count("removed", removed);
    if (removed === 0) return;
    // What now has other upper bits may overflow, harmlessly.
    forEachInstr(fn, (instr) => {
      if (demandOn(instr, demanded) < 32) instr.noOverflow = false;
    });
  },
});

function demandOn({ dests }: Instr, demanded: Uint8Array): number {
  return dests.length > 0 ? (demanded[dests[0] ?? 0] ?? ALL_BITS) : ALL_BITS;
}

function keptBits({ op, width, memory }: Instr): number {
  return op === "load" && memory?.signed ? 8 * memory.size : (width ?? ALL_BITS);
}

function dropExtension(fn: Fn, instr: Instr): boolean {
  const [source] = instr.args;
  if (instr.memory) instr.memory = changeAccess(instr.memory, { signed: false });
  else if (isReg(source) && sizeOf(regType(fn, source)) === sizeOf(instr.type)) {
    rewriteInstr(instr, "mov", instr.type, [source]);
  } else return false;
  return true;
}

/** How many low bits of each register can matter. */
function findDemandedBits(fn: Fn): Uint8Array {
  const defs = new Definitions(fn);
  const demanded = new Uint8Array(fn.regTypes.length);
  const pending = instrsWhere(fn, () => true);
  for (let instr = pending.pop(); instr; instr = pending.pop()) {
    const result = demandOn(instr, demanded);
    for (let index = 0; index < instr.args.length; index++) {
      const arg = instr.args[index];
      if (!isReg(arg)) continue;
      const bits = operandDemand(instr, index, result);
      if (bits <= (demanded[arg] ?? 0)) continue;
      demanded[arg] = bits;
      const def = defs.of(arg);
      if (def) pending.push(def);
    }
  }
  return demanded;
}

function operandDemand({ op, type, args, width, memory }: Instr, index: number, result: number) {
  if (isFloat(type) || type === "pred") return ALL_BITS;
  if (op === "store" && index === 1 && memory) return 8 * memory.size;
  if (width) return Math.min(width, result);
  if (op === "and") {
    const mask = args[1];
    return typeof mask === "bigint" && mask >= 0n
      ? Math.min(mask.toString(2).length, result)
      : result;
  }
  const passes = (op === "shl" && index === 0) || (op === "select" && index > 0);
  return passes || LOW_BIT_OPS.includes(op) ? result : ALL_BITS;
}

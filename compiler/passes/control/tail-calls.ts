/**
 * Turns a function's calls of itself, when it then only returns their result, into a loop. The
 * function must have no frame, since an argument might point into it.
 */

import { withoutRestrict } from "../../analysis/promises.ts";
import {
  addPhiInput,
  makeJump,
  phiInput,
  phis,
  removePhiInputs,
  terminator,
} from "../../ir/cfg.ts";
import { entryBlock, forEachInstr, newBlock, newReg, regType } from "../../ir/function.ts";
import { directCallee } from "../../ir/instr.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { signaturesAgree } from "../inline/legality.ts";
import { makePhi } from "../ssa/edit.ts";
import { repairSsa } from "../ssa/repair.ts";

export const tailCalls = definePass({
  name: "tailCalls",
  description: "Replaces tail recursion with a loop.",
  knobs: { enabled: flag(true, "Eliminate tail recursion.") },
  counters: { eliminated: "Calls replaced by jumps." },
  run(fn, { analyses, count }) {
    const tails = fn.blocks.filter((block) => endsInTailCall(fn, block));
    if (tails.length === 0 || usesStack(fn)) return;
    const header = entryBlock(fn);
    const entry = newBlock(fn, Math.max(0, header.weight - sum(tails.map(({ weight }) => weight))));
    entry.instrs.push(makeJump(header, entry.weight));
    fn.blocks.unshift(entry);
    const carried = fn.params.map((param, i) => {
      fn.params[i] = newReg(fn, regType(fn, param));
      return makePhi(regType(fn, param), param, [entry], [at(fn.params, i)]);
    });
    for (const block of tails) loopBack(block, header, carried);
    header.instrs.unshift(...carried);
    // A restrict promise covers one activation, and these are now iterations of one.
    forEachInstr(fn, (instr) => {
      instr.memory &&= withoutRestrict(instr.memory);
    });
    repairSsa(fn, analyses);
    count("eliminated", tails.length);
  },
});

function usesStack(fn: Fn): boolean {
  return fn.slots.length > 0 || fn.blocks.some((b) => b.instrs.some(({ op }) => op === "alloca"));
}

function endsInTailCall(fn: Fn, block: Block): boolean {
  const call = block.instrs.at(-2);
  if (!call || directCallee(call) !== fn.name || !signaturesAgree(call, fn)) return false;
  const exit = terminator(block);
  if (exit.op === "ret") return exit.args[0] === call.dests[0];
  if (exit.op !== "jump") return false;
  const next = at(exit.targets, 0);
  const ret = at(next.instrs, phis(next).length);
  const merge = phis(next).find((phi) => phi.dests[0] === ret.args[0]);
  return ret.op === "ret" && (merge ? phiInput(merge, block) : ret.args[0]) === call.dests[0];
}

function loopBack(block: Block, header: Block, carried: readonly Instr[]): void {
  for (const next of terminator(block).targets) {
    removePhiInputs(next, block);
    next.weight = Math.max(0, next.weight - block.weight);
  }
  const call = at(block.instrs.splice(-2), 0);
  carried.forEach((phi, i) => {
    addPhiInput(phi, block, at(call.args, i + 1));
  });
  const jump = makeJump(header, block.weight);
  jump.position = call.position;
  block.instrs.push(jump);
}

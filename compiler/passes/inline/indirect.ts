/**
 * Indirect call promotion (Sias 2005, ch. 7): tests the pointer against its likely target, and calls
 * that directly, so that it can be inlined. The profile does not say where each call went, but it
 * gives a bound: a target took at least what the other functions of its signature cannot have taken.
 */
import { CallGraph } from "../../analysis/call-graph.ts";
import { Builder } from "../../ir/builder.ts";
import { entryBlock, forEachInstr, newBlock, newReg } from "../../ir/function.ts";
import { copyInstr, directCallee, isReg, symbolRef } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Program } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
import { makePhi } from "../ssa/edit.ts";
import { placeAfter, splitAround } from "./expand.ts";
import { signaturesAgree } from "./legality.ts";

/** Returns how many calls it promoted. */
export function promoteIndirectCalls(program: Program, minShare: number): number {
  const entries = indirectEntries(program);
  let promoted = 0;
  for (const fn of program.functions) {
    for (const block of fn.blocks.filter(({ weight }) => weight > 0)) {
      const calls = block.instrs.filter(({ op, args }) => op === "call" && isReg(args[0]));
      // Last first, so that the others stay in this block.
      for (const call of calls.reverse()) {
        const targets = entries.filter(({ target }) => signaturesAgree(call, target));
        const [likeliest, ...others] = targets;
        const share = 1 - sum(others.map(({ weight }) => weight)) / block.weight;
        if (!likeliest || share < minShare || likeliest.weight < share * block.weight) continue;
        promote(fn, block, call, likeliest.target, share);
        promoted++;
      }
    }
  }
  return promoted;
}

/** How often each function was entered through a pointer, the most frequent first. */
function indirectEntries(program: Program): { target: Fn; weight: number }[] {
  const direct = new Map<string | undefined, number>();
  for (const fn of program.functions) {
    forEachInstr(fn, (instr, block) => {
      const callee = directCallee(instr);
      if (callee) direct.set(callee, (direct.get(callee) ?? 0) + block.weight);
    });
  }
  return [...new CallGraph(program).addressTaken]
    .map((target) => ({
      target,
      weight: entryBlock(target).weight - (direct.get(target.name) ?? 0),
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
}

function promote(fn: Fn, block: Block, call: Instr, target: Fn, share: number): void {
  const rest = splitAround(fn, block, call);
  const builder = new Builder(fn);
  builder.position = call.position;
  const arm = (callee: Operand, weight: number): Block => {
    const copy = copyInstr(call);
    copy.args[0] = callee;
    copy.dests = call.dests.map(() => newReg(fn, call.type));
    const own = newBlock(fn, weight);
    own.instrs.push(copy);
    builder.instrs = own.instrs;
    builder.jump(rest, weight);
    return own;
  };
  const pointer = at(call.args, 0);
  const hit = arm(symbolRef(target.name), share * block.weight);
  const miss = arm(pointer, block.weight - hit.weight);
  builder.instrs = block.instrs;
  const matches = builder.compare("eq", "ptr", pointer, symbolRef(target.name));
  builder.branch(matches, hit, miss, [hit.weight, miss.weight]);
  for (const result of call.dests) {
    const values = [hit, miss].flatMap(({ instrs }) => at(instrs, 0).dests);
    rest.instrs.unshift(makePhi(call.type, result, [hit, miss], values));
  }
  placeAfter(fn, block, [hit, miss, rest]);
}

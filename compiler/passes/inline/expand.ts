/** Replaces one call with a copy of the callee's body. Both functions are in SSA form. */

import { makeJump, renamePhiInputs, successors, terminator } from "../../ir/cfg.ts";
import { copyBlocks, scaleWeights, shareOf } from "../../ir/clone.ts";
import { entryBlock, newBlock, newReg, newSlot, regType } from "../../ir/function.ts";
import { isReg, rewriteInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, MemoryAccess, Operand, Position } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { at } from "../../ir/support.ts";
import { makePhi } from "../ssa/edit.ts";

export interface CallSite {
  readonly caller: Fn;
  readonly callee: Fn;
  readonly call: Instr;
  readonly block: Block;
}

export interface Expansion {
  readonly body: Block[];
  /** What followed the call in its block. */
  readonly rest: Block;
}

/** `newScope` gives the restrict scope of a copied access, or nothing to drop its promise. */
export function expandCall(
  site: CallSite,
  newScope: (scope: number) => number | undefined,
): Expansion {
  const { caller, callee, call, block } = site;
  const body = copyBody(site, newScope);
  // A function that calls itself keeps its weights: the copy takes over from the calls it made.
  if (callee !== caller) {
    const kept = 1 - shareOf(block.weight, entryBlock(callee));
    for (const original of callee.blocks) scaleWeights(original, kept);
  }
  const rest = splitAround(caller, block, call);
  const enter = makeJump(at(body, 0), block.weight);
  enter.position = call.position;
  block.instrs.push(enter);
  joinReturns(body, rest, call);
  placeAfter(caller, block, [...body, rest]);
  return { body, rest };
}

/** Takes `call` out of its block, and moves what followed it to a new one, not yet placed. */
export function splitAround(fn: Fn, block: Block, call: Instr): Block {
  const rest = newBlock(fn, block.weight);
  rest.instrs = block.instrs.splice(block.instrs.indexOf(call)).slice(1);
  for (const successor of successors(rest)) renamePhiInputs(successor, block, rest);
  return rest;
}

export function placeAfter(fn: Fn, block: Block, added: readonly Block[]): void {
  const end = fn.blocks.indexOf(block) + 1;
  fn.blocks = fn.blocks.slice(0, end).concat(added, fn.blocks.slice(end));
}

function copyBody(
  { caller, callee, call, block }: CallSite,
  newScope: (scope: number) => number | undefined,
): Block[] {
  const share = shareOf(block.weight, entryBlock(callee));
  const blocks = copyBlocks(callee.blocks, (old) => newBlock(caller, old.weight));
  const slots = new Map(callee.slots.map((old) => [old, newSlot(caller, old.size, old.align)]));
  const values = new Array<Operand | undefined>(callee.regTypes.length).fill(undefined);
  callee.params.forEach((param, i) => {
    values[param] = at(call.args, i + 1);
  });
  const rename = (operands: Operand[]): void => {
    for (let i = 0; i < operands.length; i++) {
      const reg = operands[i];
      if (isReg(reg)) operands[i] = values[reg] ??= newReg(caller, regType(callee, reg));
    }
  };
  const inlined = positionsInside(callee.name, call.position);
  for (const copy of blocks.values()) {
    scaleWeights(copy, share);
    for (const instr of copy.instrs) {
      rename(instr.dests);
      rename(instr.args);
      instr.slot &&= slots.get(instr.slot);
      if (instr.memory?.restrict) instr.memory = rescope(instr.memory, newScope);
      instr.position = inlined(instr.position);
    }
  }
  return [...blocks.values()];
}

function rescope(
  memory: MemoryAccess,
  newScope: (scope: number) => number | undefined,
): MemoryAccess {
  const { restrict } = memory;
  if (!restrict) return memory;
  const scope = newScope(restrict.scope);
  return changeAccess(memory, {
    restrict: scope === undefined ? undefined : { scope, base: restrict.base },
  });
}

/** Adds the call to the outer end of a position's chain. */
function positionsInside(
  callee: string,
  call: Position | undefined,
): (position: Position | undefined) => Position | undefined {
  if (!call) return (position) => position;
  const chains = new Map<Position["inlined"], Position["inlined"]>([
    [undefined, { callee, at: call }],
  ]);
  const extend = ({ file, line, column, inlined: old }: Position): Position => {
    let inlined = chains.get(old);
    if (old && !inlined) {
      inlined = { callee: old.callee, at: extend(old.at) };
      chains.set(old, inlined);
    }
    return { file, line, column, inlined };
  };
  return (position) => (position ? extend(position) : call);
}

function joinReturns(body: readonly Block[], rest: Block, call: Instr): void {
  const returns = body.filter((block) => terminator(block).op === "ret");
  const values = returns.map((block) => terminator(block).args[0] ?? 0n);
  for (const block of returns) {
    rewriteInstr(terminator(block), "jump", "i64", [], {
      targets: [rest],
      weights: [block.weight],
    });
  }
  for (const result of call.dests) rest.instrs.unshift(makePhi(call.type, result, returns, values));
}

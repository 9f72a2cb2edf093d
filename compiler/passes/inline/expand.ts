/** Replaces one call with a copy of the callee's body. Both functions are in SSA form. */
import { makeJump, renamePhiInputs, successors, terminator } from "../../ir/cfg.ts";
import { cloneFunction, scaleWeights, shareOf } from "../../ir/clone.ts";
import { entryBlock, newBlock, newReg, newSlot } from "../../ir/function.ts";
import { isReg, rewriteInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, MemoryAccess, Operand, Position, Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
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
  const source = cloneFunction(callee);
  const share = shareOf(block.weight, entryBlock(callee));
  const blocks = new Map(source.blocks.map((old) => [old, newBlock(caller, old.weight)]));
  const slots = new Map(source.slots.map((old) => [old, newSlot(caller, old.size, old.align)]));
  const params = new Map(source.params.map((param, i) => [param, at(call.args, i + 1)]));
  const regs: Reg[] = [];
  const renamed = (reg: Reg): Reg => {
    regs[reg] ??= newReg(caller, at(source.regTypes, reg));
    return regs[reg];
  };
  const value = (arg: Operand): Operand => (isReg(arg) ? (params.get(arg) ?? renamed(arg)) : arg);
  const copyOf = (old: Block): Block => must(blocks.get(old), "copied block");
  for (const [old, copy] of blocks) {
    copy.instrs = old.instrs;
    scaleWeights(copy, share);
    for (const instr of copy.instrs) {
      instr.dests = instr.dests.map(renamed);
      instr.args = instr.args.map(value);
      instr.targets = instr.targets.map(copyOf);
      instr.incoming = instr.incoming?.map(copyOf);
      instr.slot &&= slots.get(instr.slot);
      instr.memory &&= rescope(instr.memory, newScope);
      instr.position = inlinedPosition(instr.position, callee.name, call.position);
    }
  }
  return [...blocks.values()];
}

function rescope(
  memory: MemoryAccess,
  newScope: (scope: number) => number | undefined,
): MemoryAccess {
  const { restrict, ...rest } = memory;
  if (!restrict) return memory;
  const scope = newScope(restrict.scope);
  return scope === undefined ? rest : { ...rest, restrict: { ...restrict, scope } };
}

/** Adds the call to the outer end of a position's chain. */
function inlinedPosition(
  position: Position | undefined,
  callee: string,
  call: Position | undefined,
): Position | undefined {
  if (!position || !call) return position ?? call;
  const { inlined } = position;
  if (!inlined) return { ...position, inlined: { callee, at: call } };
  const outer = inlinedPosition(inlined.at, callee, call) ?? call;
  return { ...position, inlined: { callee: inlined.callee, at: outer } };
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

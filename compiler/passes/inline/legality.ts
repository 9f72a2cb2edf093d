/** Which calls can be inlined at all. */
import { Analyses } from "../../analysis/analyses.ts";
import { successors, terminator } from "../../ir/cfg.ts";
import { regType } from "../../ir/function.ts";
import type { Block, Fn, Instr, Type } from "../../ir/ir.ts";
import type { CallSite } from "./expand.ts";

/** The reason that a call cannot be inlined, if there is one. */
export function obstacle(site: CallSite): string | undefined {
  const { caller, callee } = site;
  if (callee.attributes.includes("noinline")) return "it is marked noinline";
  if (callee.attributes.includes("allocator")) return "allocators stay opaque to alias analysis";
  if (caller.attributes.includes("catches") && callee.attributes.includes("unwinds")) {
    return "a longjmp from it must come back to this call";
  }
  if (!signaturesAgree(site.call, callee)) return "the call does not match its signature";
  if (contains(callee.blocks, ({ op }) => op === "alloca")) return "it allocates on the stack";
  if (!callee.blocks.some((block) => terminator(block).op === "ret")) return "it never returns";
  if (losesRestrict(site) && loopsUseRestrict(callee)) {
    return "its loops would lose their restrict promises inside the caller's loop";
  }
  return undefined;
}

/** A restrict promise covers one activation, so it says nothing about a call that is repeated. */
export function losesRestrict({ callee, block }: CallSite): boolean {
  return contains(callee.blocks, isRestricted) && reachesItself(block);
}

function contains(blocks: readonly Block[], test: (instr: Instr) => boolean): boolean {
  return blocks.some((block) => block.instrs.some(test));
}

function isRestricted(instr: Instr): boolean {
  return instr.memory?.restrict !== undefined;
}

function loopsUseRestrict(fn: Fn): boolean {
  return new Analyses(fn).loops().all.some((loop) => contains(loop.blocks, isRestricted));
}

function reachesItself(block: Block): boolean {
  const reached = new Set(successors(block));
  for (const next of reached) for (const successor of successors(next)) reached.add(successor);
  return reached.has(block);
}

export function signaturesAgree(call: Instr, callee: Fn): boolean {
  const argTypes = call.argTypes ?? [];
  return (
    argTypes.length === callee.params.length &&
    callee.params.every((param, i) => agree(regType(callee, param), argTypes[i])) &&
    (call.dests.length === 0 || agree(call.type, callee.returnType))
  );
}

function agree(a: Type, b: Type | undefined): boolean {
  return a === b || (a === "ptr" && b === "i64") || (a === "i64" && b === "ptr");
}

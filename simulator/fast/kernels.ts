/**
 * Chooses the loops that become WebAssembly functions of their own. V8 optimises whole functions, and
 * uses the result only from their next call. For a hot loop in `main` it would optimise all of
 * `main`, and in vain; a kernel is small and is called again soon.
 */
import type { Block } from "../../compiler/ir/ir.ts";
import type { Image } from "../loader/image.ts";
import type { Routine } from "../loader/routine.ts";

// In the profile: the entries, the instructions in all, and those an entry needs to repay the call.
const MIN_ENTRIES = 8;
const MIN_WORK = 20_000;
const MIN_WORK_PER_ENTRY = 400;
/** Where one pass does more, the loops inside make smaller kernels. */
const MAX_WORK_PER_PASS = 1600;

/** A loop that is seldom entered again returns after so many passes, and is called to go on. */
export const PASSES_BETWEEN_PAUSES = 256;

export interface Loop {
  readonly header: Block;
  readonly members: ReadonlySet<Block>;
}

export interface Surroundings {
  predecessorsOf(block: Block): readonly Block[];
  /** Whether a kernel of this function may make calls. */
  mayCall(): boolean;
}

/** How a loop runs as a kernel; undefined if it stays in its function. */
export function kernelKind(
  { header, members }: Loop,
  { predecessorsOf, mayCall }: Surroundings,
): "whole" | "pausing" | undefined {
  let entries = 0;
  let work = 0;
  for (const block of members) {
    work += block.weight * block.instrs.length;
    for (const from of predecessorsOf(block)) {
      if (!members.has(from)) entries += Math.min(from.weight, block.weight);
    }
  }
  if (work < Math.max(MIN_WORK, entries * MIN_WORK_PER_ENTRY)) return undefined;
  const instrs = [...members].flatMap((block) => block.instrs);
  if (instrs.some(({ op }) => op === "ret")) return undefined;
  const calls = instrs.some(({ op }) => op === "call");
  if (entries >= MIN_ENTRIES) return calls ? undefined : "whole";
  const hasShortPasses = work < header.weight * MAX_WORK_PER_PASS;
  return hasShortPasses && (!calls || mayCall()) ? "pausing" : undefined;
}

/** If it may, a kernel's frame could be on the host's stack once for each activation. */
export function mayRecurse(image: Image, routine: Routine): boolean {
  const calleesOf = ({ symbolUsers }: Routine): Routine[] =>
    symbolUsers.flatMap((instr) => {
      const callee = instr.op === "call" ? image.calleeOf(instr) : undefined;
      return typeof callee === "object" ? [callee] : [];
    });
  const reached = new Set([...image.pointedTo, ...calleesOf(routine)]);
  for (const caller of reached) for (const callee of calleesOf(caller)) reached.add(callee);
  return reached.has(routine);
}

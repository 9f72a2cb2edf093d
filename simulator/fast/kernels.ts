/**
 * Chooses the loops that become WebAssembly functions of their own. V8 optimises whole functions, and
 * uses the result only from their next call. For a hot loop in `main` it would optimise all of
 * `main`, and in vain; a kernel is small and is called again soon.
 */
import type { Block, Instr } from "../../compiler/ir/ir.ts";

// In the profile: the entries, the instructions in all, and those an entry needs to repay the call.
const MIN_ENTRIES = 8;
const MIN_WORK = 20_000;
const MIN_WORK_PER_ENTRY = 400;

export function isKernel(
  loop: ReadonlySet<Block>,
  predecessorsOf: (block: Block) => readonly Block[],
): boolean {
  let entries = 0;
  let work = 0;
  for (const block of loop) {
    work += block.weight * block.instrs.length;
    for (const from of predecessorsOf(block)) {
      if (!loop.has(from)) entries += Math.min(from.weight, block.weight);
    }
  }
  if (entries < MIN_ENTRIES || work < Math.max(MIN_WORK, entries * MIN_WORK_PER_ENTRY))
    return false;
  return [...loop].every(({ instrs }) => !instrs.some(leavesFunction));
}

function leavesFunction({ op }: Instr): boolean {
  return op === "call" || op === "ret";
}

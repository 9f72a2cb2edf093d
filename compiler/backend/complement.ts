/** Getting the opposite of a predicate, which a compare gives for free as its second target. */
import { newReg } from "../ir/function.ts";
import { copyInstr, makeInstr } from "../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../ir/ir.ts";
import { at, must } from "../ir/support.ts";

function lastWriter(instrs: readonly Instr[], reg: Reg): number {
  return instrs.findLastIndex(({ dests }) => dests.includes(reg));
}

/** A register that holds the opposite of `predicate` after `instrs`, if one costs nothing. */
export function freeComplement(fn: Fn, instrs: readonly Instr[], predicate: Reg): Reg | undefined {
  const index = lastWriter(instrs, predicate);
  const compare = instrs[index];
  if (compare?.op !== "cmp" || compare.guard !== undefined) return undefined;
  if (compare.mode !== undefined && compare.mode !== "unc") return undefined;
  if (compare.dests.length === 1) compare.dests.push(newReg(fn, "pred"));
  const other = at(compare.dests, compare.dests[0] === predicate ? 1 : 0);
  return lastWriter(instrs, other) > index ? undefined : other;
}

/** As `freeComplement`, but adds two operations to `instrs` if it must. */
export function complement(fn: Fn, instrs: Instr[], predicate: Reg): Reg {
  const free = freeComplement(fn, instrs, predicate);
  if (free !== undefined) return free;
  const opposite = newReg(fn, "pred");
  const position = instrs.at(-1)?.position;
  const set = makeInstr("mov", "pred", [opposite], [1n], { position });
  const index = lastWriter(instrs, predicate);
  const compare = instrs[index];
  if (compare?.mode === "unc") {
    // A plain compare under the same guard needs no wait for `predicate`.
    const dests = compare.dests[0] === predicate ? [newReg(fn, "pred"), opposite] : [opposite];
    const plain = copyInstr(compare);
    plain.dests = dests;
    plain.mode = undefined;
    instrs.splice(index, 0, set, plain);
  } else {
    instrs.push(set, makeInstr("mov", "pred", [opposite], [0n], { position, guard: predicate }));
  }
  return opposite;
}

/** The conditional jump just before a block's final jump, if it ends in such a pair. */
export function finalTest(block: Block): Instr | undefined {
  return finalTestOf(block.instrs);
}

export function finalTestOf(instrs: readonly Instr[]): Instr | undefined {
  const test = instrs.length > 1 ? instrs[instrs.length - 2] : undefined;
  return test?.op === "jump" && instrs[instrs.length - 1]?.op === "jump" ? test : undefined;
}

/** Turns `(p) jump A; jump B` into `(not p) jump B; jump A`. Returns whether it could. */
export function invertFinalTest(
  fn: Fn,
  block: Block,
  opposite: (fn: Fn, instrs: Instr[], predicate: Reg) => Reg | undefined,
): boolean {
  const exits = block.instrs.splice(-2);
  const [test, final] = [at(exits, 0), at(exits, 1)];
  const guard = opposite(fn, block.instrs, must(test.guard, "guard"));
  if (guard !== undefined) {
    test.guard = undefined;
    final.guard = guard;
    exits.reverse();
  }
  block.instrs.push(...exits);
  return guard !== undefined;
}

/**
 * Recovery code. It does not jump back into its block, which would cut the block's schedule at every
 * check: it goes on in one cold copy of the rest of the block, which is cut there instead.
 */

import type { Liveness } from "../../analysis/predication/liveness.ts";
import { makeJump } from "../../ir/cfg.ts";
import { withoutDistances } from "../../ir/distances.ts";
import { newBlock, regType } from "../../ir/function.ts";
import { alwaysWrites, copyInstr, makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { must } from "../../ir/support.ts";

export function addRecoveryCode(
  fn: Fn,
  block: Block,
  recoveries: ReadonlyMap<Instr, readonly Instr[]>,
  liveness: Liveness,
): void {
  block.instrs = withDeadValuesMarked(fn, block, liveness);
  const checks = block.instrs.flatMap((instr, index) =>
    instr.op === "check"
      ? [{ check: instr, index, recovery: newBlock(fn), rest: newBlock(fn) }]
      : [],
  );
  const jumpFrom = ({ position }: Instr, target: Block): Instr =>
    Object.assign(makeJump(target, 0), { position });
  for (const { check, recovery, rest } of checks) {
    check.targets = [recovery];
    check.weights = [0];
    const repeated = must(recoveries.get(check), "recovery code").map(coldCopy);
    recovery.instrs = [...repeated, jumpFrom(check, rest)];
  }
  checks.forEach(({ index, rest }, place) => {
    const next = checks[place + 1];
    rest.instrs = block.instrs.slice(index + 1, next && next.index + 1).map(coldCopy);
    if (next) rest.instrs.push(jumpFrom(next.check, next.rest));
  });
  // The first recovery falls into the copy, and each part of that into the next.
  fn.blocks.push(...checks.map(({ recovery }) => recovery).reverse());
  fn.blocks.push(...checks.map(({ rest }) => rest));
}

function coldCopy(instr: Instr): Instr {
  const copy = copyInstr(instr);
  copy.weights = copy.weights.map(() => 0);
  // In a block of its own, nothing would show that a safe load's address may be poison.
  if (copy.memory) copy.memory = changeAccess(withoutDistances(copy.memory), { safe: false });
  return copy;
}

/**
 * Liveness relates predicates only within a block. A value that is written under a guard here, and read
 * under it in the copy, would seem to be live from the start of the function.
 */
function withDeadValuesMarked(fn: Fn, block: Block, liveness: Liveness): Instr[] {
  const written = new Set<Reg>();
  return block.instrs.flatMap((instr) => {
    const first = instr.dests.filter((reg) => !written.has(reg) && !liveness.isLiveIn(block, reg));
    for (const reg of instr.dests) written.add(reg);
    if (alwaysWrites(instr)) return [instr];
    const { position } = instr;
    const mark = (reg: Reg): Instr => {
      const type = regType(fn, reg);
      return makeInstr("undef", type === "i32" ? "i64" : type, [reg], [], { position });
    };
    return [...first.map(mark), instr];
  });
}

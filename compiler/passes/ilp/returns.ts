/** Paths that each return never meet. Giving them one return for a while lets them be if-converted. */
import { makeJump, removeUnreachableBlocks, terminator } from "../../ir/cfg.ts";
import { newBlock, newReg } from "../../ir/function.ts";
import { copyInstr, makeInstr } from "../../ir/instr.ts";
import type { Fn, Instr } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";

/** Returns what to call afterwards, which turns the jumps that remain back into returns. */
export function shareReturn(fn: Fn): () => void {
  const returning = fn.blocks.filter((block) => block.weight > 0 && terminator(block).op === "ret");
  if (returning.length < 2) return () => undefined;
  const ret = copyInstr(terminator(at(returning, 0)));
  const result = ret.args.map(() => newReg(fn, ret.type));
  ret.args = result.slice();
  const shared = newBlock(fn, sum(returning.map(({ weight }) => weight)));
  shared.instrs.push(ret);
  for (const block of returning) {
    const { args, position } = terminator(block);
    const moves = args.map((arg) =>
      makeInstr("mov", ret.type, result.slice(), [arg], { position }),
    );
    const jump = makeJump(shared, block.weight);
    jump.position = position;
    block.instrs.splice(-1, 1, ...moves, jump);
  }
  fn.blocks.push(shared);

  const setsResult = (instr: Instr | undefined): instr is Instr =>
    instr?.op === "mov" && instr.guard === undefined && instr.dests[0] === result[0];
  return () => {
    for (const block of fn.blocks) {
      const { op, targets, weights, position } = terminator(block);
      if (op !== "jump" || targets[0] !== shared) continue;
      shared.weight = Math.max(0, shared.weight - at(weights, 0));
      const move = block.instrs.at(-2);
      const own = copyInstr(ret);
      own.args = (setsResult(move) ? move.args : result).slice();
      own.position = position;
      block.instrs.splice(setsResult(move) ? -2 : -1, 2, own);
    }
    removeUnreachableBlocks(fn);
  };
}

/** Turns the branches of a bound like `i < (a < b ? a : b)` into a selection, which can leave the loop. */
import type { Analyses } from "../../analysis/analyses.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { isInvariant } from "../../analysis/invariance.ts";
import { phiInput, phis, terminator } from "../../ir/cfg.ts";
import { rewriteInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { mayTrap, OPS } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { insertBeforeExit } from "../ssa/edit.ts";

/** Invariants must have been hoisted. Returns whether it changed anything; the arms are then unreachable. */
export function selectBounds(fn: Fn, analyses: Analyses): boolean {
  const [loops, defs, predecessors] = [
    analyses.loops(),
    new Definitions(fn),
    analyses.predecessors(),
  ];
  const onlyComputes = (instr: Instr) => OPS[instr.op].kind === "pure" && !mayTrap(instr);
  const isArm = (block: Block): boolean =>
    at(predecessors, block.id).length === 1 &&
    terminator(block).op === "jump" &&
    block.instrs.slice(0, -1).every(onlyComputes);
  const changed = loops.all.filter((loop) => {
    const { header } = loop;
    const branch = terminator(header);
    const [test] = branch.args;
    if (branch.op !== "branch" || test === undefined || !isInvariant({ loop, loops, defs }, test))
      return false;
    const [join, other] = branch.targets.map((to) => (isArm(to) ? terminator(to).targets[0] : to));
    if (!join || join !== other || join === header || at(predecessors, join.id).length !== 2)
      return false;
    if (!loops.contains(loop, join) || phis(join).some(({ type }) => type === "pred")) return false;
    const ways = branch.targets.map((to) => (to === join ? header : to));
    for (const phi of phis(join)) {
      rewriteInstr(phi, "select", phi.type, [test, ...ways.map((from) => phiInput(phi, from))]);
    }
    for (const arm of ways.filter((way) => way !== header)) {
      const computed = arm.instrs.splice(0, arm.instrs.length - 1);
      // It will now run whichever way the test goes.
      for (const instr of computed) instr.noOverflow = false;
      insertBeforeExit(header, computed);
    }
    rewriteInstr(branch, "jump", "i64", [], { targets: [join], weights: [header.weight] });
    return true;
  });
  return changed.length > 0;
}

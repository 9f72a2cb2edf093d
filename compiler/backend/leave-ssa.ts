/**
 * Leaves SSA. Each phi becomes a copy from a fresh register that its predecessors fill (Sreedhar et
 * al., "Translating Out of Static Single Assignment Form", method I), and coalescing then removes
 * most copies. Branches become guarded jumps, and selects guarded moves.
 */
import { Liveness } from "../analysis/predication/liveness.ts";
import type { Builder } from "../ir/builder.ts";
import { phis, splitEdges, successors, terminator } from "../ir/cfg.ts";
import { forEachInstr, newReg } from "../ir/function.ts";
import { copyInstr, isReg, makeInstr, rewriteInstr } from "../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../ir/ir.ts";
import { at, must } from "../ir/support.ts";
import { definePass } from "../pass.ts";
import { complement } from "./complement.ts";
import { coalesce } from "./registers/coalesce.ts";
import { rewriteOps } from "./rewrite.ts";
import { removeDeadCode, tidyControlFlow } from "./tidy.ts";

/** Copies on a rarer edge get a block of their own, so that the other paths do not run them. */
const MIN_SHARE_FOR_SHARED_COPIES = 0.25;

export const leaveSsa = definePass({
  name: "leaveSsa",
  description: "Replaces phis with copies, and coalesces them.",
  knobs: {},
  counters: { coalesced: "Copies removed." },
  run(fn, { count }) {
    repeatComparesAtUses(fn);
    for (const block of fn.blocks.slice()) isolateRareEdges(fn, block);
    for (const block of fn.blocks) for (const phi of phis(block)) replacePhi(fn, phi);
    fn.form = "plain";
    const liveness = new Liveness(fn);
    const isCurrent = removeDeadCode(fn, liveness) === 0;
    count("coalesced", coalesce(fn, isCurrent ? liveness : undefined));
    rewriteOps(fn, "branch", "select", (instr, builder) => {
      if (instr.op === "branch") return lowerBranch(instr, builder);
      return instr.op === "select" ? lowerSelect(instr, builder) : undefined;
    });
    tidyControlFlow(fn);
  },
});

/** With each compare in the block that tests it, tests can be inverted and guarded freely. */
function repeatComparesAtUses(fn: Fn): void {
  const compares = new Array<Instr | undefined>(fn.regTypes.length);
  forEachInstr(fn, (instr) => {
    if (instr.op === "cmp") compares[at(instr.dests, 0)] = instr;
  });
  /** For each compare's result, the latest block to have that compare or a copy, and its name there. */
  const homes = new Array<Block | undefined>(fn.regTypes.length);
  const names = new Array<Reg | undefined>(fn.regTypes.length);
  for (const block of fn.blocks) {
    const { instrs } = block;
    for (let index = 0; index < instrs.length; index++) {
      const { op, dests, args } = at(instrs, index);
      if (op === "cmp") {
        homes[at(dests, 0)] = block;
        names[at(dests, 0)] = dests[0];
      }
      const test = op === "branch" || op === "select" ? args[0] : undefined;
      const compare = isReg(test) ? compares[test] : undefined;
      if (!isReg(test) || !compare) continue;
      if (homes[test] !== block) {
        const copy = copyInstr(compare);
        copy.dests = [newReg(fn, "pred")];
        instrs.splice(index++, 0, copy);
        homes[test] = block;
        names[test] = copy.dests[0];
      }
      args[0] = must(names[test], "local compare");
    }
  }
}

function isolateRareEdges(fn: Fn, block: Block): void {
  const targets = successors(block);
  if (targets.length < 2 || !targets.some(hasPhis)) return;
  const rare = MIN_SHARE_FOR_SHARED_COPIES * block.weight;
  splitEdges(fn, block, (target, weight) => hasPhis(target) && weight < rare);
}

function hasPhis({ instrs }: Block): boolean {
  return instrs[0]?.op === "phi";
}

function replacePhi(fn: Fn, phi: Instr): void {
  const carrier = newReg(fn, phi.type);
  must(phi.incoming, "phi edges").forEach((from, i) => {
    const end = terminator(from);
    const { position } = end;
    const copy = makeInstr("mov", phi.type, [carrier], [at(phi.args, i)], { position });
    from.instrs[from.instrs.length - 1] = copy;
    from.instrs.push(end);
  });
  rewriteInstr(phi, "mov", phi.type, [carrier]);
}

function lowerBranch({ args, targets, weights }: Instr, builder: Builder): "drop" {
  const [test] = args;
  if (isReg(test)) builder.jump(at(targets, 0), at(weights, 0), test);
  const final = isReg(test) || test === 0n ? 1 : 0;
  builder.jump(at(targets, final), at(weights, final));
  return "drop";
}

function lowerSelect({ type, dests, args }: Instr, builder: Builder): "drop" {
  const [test, ifTrue, ifFalse] = [at(args, 0), at(args, 1), at(args, 2)];
  const dest = at(dests, 0);
  if (!isReg(test)) {
    builder.emit("mov", type, [dest], [test === 0n ? ifFalse : ifTrue]);
    return "drop";
  }
  if (ifTrue !== dest) builder.emit("mov", type, [dest], [ifTrue], { guard: test });
  if (ifFalse !== dest) {
    const guard = complement(builder.fn, builder.instrs, test);
    builder.emit("mov", type, [dest], [ifFalse], { guard });
  }
  return "drop";
}

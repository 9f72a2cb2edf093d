/**
 * Loop unswitching (Allen and Cocke, "A Catalogue of Optimizing Transformations"). A test that cannot
 * change while an inner loop runs is made once in front of it, and each outcome gets its own copy of
 * the loop. The test must be computable there: from invariant values, by operations that cannot trap.
 */
import type { Analyses } from "../../analysis/analyses.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { isInvariant, type LoopScope } from "../../analysis/invariance.ts";
import type { Loop, Loops } from "../../analysis/loops.ts";
import { addPhiInput, edgeWeight, phiInput, phis, terminator } from "../../ir/cfg.ts";
import { cloneBlocks, shareOf } from "../../ir/clone.ts";
import { instrCount } from "../../ir/function.ts";
import { isReg, rewriteInstr } from "../../ir/instr.ts";
import type { Block, Fn, Operand } from "../../ir/ir.ts";
import { mayTrap, OPS } from "../../ir/ops.ts";
import { at, must, sum } from "../../ir/support.ts";
import { flag, integer } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { gatherEdges, jumpTo } from "../control/edges.ts";
import { repairSsa } from "../ssa/repair.ts";
import { hoistInvariants } from "./licm.ts";
import { entriesOf } from "./preheader.ts";

/** A test must run this often for each entry to its loop, and in all, to be worth a copy. */
const MIN_RUNS_PER_ENTRY = 2;
const MIN_RUNS = 50;
const MAX_TEST_DEPTH = 3;

export const unswitch = definePass({
  name: "unswitch",
  description: "Moves an invariant test out of an inner loop, by copying the loop.",
  knobs: {
    enabled: flag(true, "Unswitch loops."),
    maxOps: integer(64, 1, 1000, "Limit on the size of a loop that is copied."),
    maxTests: integer(2, 1, 4, "Limit on the tests taken out of one loop."),
  },
  counters: { unswitched: "Tests moved out of a loop.", preheaders: "Preheaders added." },
  run(fn, { knobs, analyses, count, remark }) {
    for (let round = 0; round < knobs.maxTests; round++) {
      const loops = analyses.loops();
      const inner = loops.all.filter(({ children, blocks }) => !children[0] && blocks.length > 1);
      if (inner.length === 0) return;
      const defs = new Definitions(fn);
      const plans = inner.flatMap((loop) => {
        const entries = entriesOf(loop, analyses);
        const test = hottestInvariantTest({ loop, loops, defs }, entries);
        if (!test) return [];
        const certain = isAlwaysMade(test, loop, analyses);
        if (instrCount(loop.blocks) <= knobs.maxOps) return [{ loop, entries, test, certain }];
        remark(terminator(test).position, "the loop around this test is larger than maxOps");
        return [];
      });
      if (plans.length === 0) return;
      // All preheaders come first, since copying one loop may add entries to the next.
      const ready = plans.map(({ loop, entries, test, certain }) => {
        const scope = { loop, loops, defs, preheader: gatherEdges(fn, entries, loop.header) };
        count("preheaders");
        hoistInvariants(scope);
        return isInvariant(scope, at(terminator(test).args, 0)) ? [{ scope, test, certain }] : [];
      });
      for (const { test, certain } of ready.flat()) if (!certain) allowOverflow(test, defs);
      for (const { scope, test } of ready.flat()) {
        copyLoop(fn, scope, test);
        count("unswitched");
      }
      repairSsa(fn, analyses);
    }
  },
});

function hottestInvariantTest(
  scope: { loop: Loop; loops: Loops; defs: Definitions },
  entries: readonly Block[],
): Block | undefined {
  const { loop, defs } = scope;
  const entered = sum(entries.map((from) => edgeWeight(from, loop.header)));
  const isFixed = (operand: Operand, depth: number): boolean => {
    if (isInvariant(scope, operand)) return true;
    const def = defs.of(operand);
    if (!def || depth === 0 || OPS[def.op].kind !== "pure" || mayTrap(def)) return false;
    return def.args.every((arg) => isFixed(arg, depth - 1));
  };
  return loop.blocks
    .filter((block) => block.weight >= Math.max(MIN_RUNS, MIN_RUNS_PER_ENTRY * entered))
    .sort((a, b) => b.weight - a.weight)
    .find((block) => {
      const { op, args, targets } = terminator(block);
      const decides = op === "branch" && targets[0] !== targets[1];
      return decides && isReg(args[0]) && isFixed(args[0], MAX_TEST_DEPTH);
    });
}

/** Whether every run of the loop comes to the test. A call might never return. */
function isAlwaysMade(test: Block, loop: Loop, analyses: Analyses): boolean {
  const exits = analyses.loops().exits(loop);
  const calling = loop.blocks.filter(({ instrs }) => instrs.some(({ op }) => op === "call"));
  const ends = [...loop.latches, ...exits.map(({ from }) => from), ...calling];
  return !calling.includes(test) && ends.every((end) => analyses.dominators().dominates(test, end));
}

/** Analyses draw conclusions from a branch, but the program promised nothing of one that it skips. */
function allowOverflow(test: Block, defs: Definitions): void {
  const operands = new Set(terminator(test).args);
  for (const operand of operands) {
    const def = defs.of(operand);
    if (!def || OPS[def.op].kind !== "pure") continue;
    def.noOverflow = false;
    for (const arg of def.args) operands.add(arg);
  }
}

/** The copy is for a true test. Both assign the same registers, until SSA is repaired. */
function copyLoop(fn: Fn, { loop, loops, preheader }: LoopScope, test: Block): void {
  const { args, weights } = terminator(test);
  const share = shareOf(at(weights, 0), test);
  const exits = loops.exits(loop);
  const copies = cloneBlocks(fn, loop.blocks, share);
  const copyOf = (block: Block): Block => must(copies.get(block), "copied block");
  for (const { from, to } of exits) {
    for (const phi of phis(to)) addPhiInput(phi, copyOf(from), phiInput(phi, from));
  }
  rewriteInstr(terminator(preheader), "branch", "i64", args.slice(), {
    targets: [copyOf(loop.header), loop.header],
    weights: [share * preheader.weight, (1 - share) * preheader.weight],
  });
  jumpTo(copyOf(test), at(terminator(copyOf(test)).targets, 0));
  jumpTo(test, at(terminator(test).targets, 1));
  fn.blocks.splice(fn.blocks.indexOf(loop.header), 0, ...copies.values());
}

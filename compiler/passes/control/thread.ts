/**
 * Jump threading (Mueller and Whalley, "Avoiding Conditional Branches by Code Replication"). Where
 * the way into a small block settles the way out, that path gets a copy of the block without the
 * test. Loop headers are left alone, since copying one would give its loop a second entry.
 */
import { BranchFacts, comparisonOf } from "../../analysis/conditions.ts";
import type { Definitions } from "../../analysis/definitions.ts";
import { phiInput, phis, terminator } from "../../ir/cfg.ts";
import { evaluate } from "../../ir/evaluate.ts";
import type { Bits, Block, Instr, Operand } from "../../ir/ir.ts";
import { kindOf } from "../../ir/ops.ts";
import { append, at, sum } from "../../ir/support.ts";
import { flag, integer } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { repairSsa } from "../ssa/repair.ts";
import { decidedTarget, duplicateFor, jumpTo } from "./edges.ts";

export const thread = definePass({
  name: "thread",
  description: "Sends a path past a test whose outcome is known on it.",
  knobs: {
    enabled: flag(true, "Thread jumps."),
    maxOps: integer(8, 1, 1000, "Limit on the size of a block that is copied."),
  },
  counters: { threaded: "Edges sent past a test." },
  run(fn, { knobs, analyses, count }) {
    const candidates = fn.blocks.filter(
      (block) =>
        terminator(block).targets.length > 1 &&
        (analyses.predecessors()[block.id]?.length ?? 0) > 1 &&
        block.instrs.length - phis(block).length <= knobs.maxOps &&
        !analyses.loops().isHeader(block),
    );
    if (candidates.length === 0) return;
    const defs = analyses.definitions();
    const facts = new BranchFacts(defs, analyses);
    // Everything is decided first, because copying breaks SSA until it is repaired.
    const plans = candidates.flatMap((block) => {
      const routes = routesThrough(block, at(analyses.predecessors(), block.id), defs, facts);
      const { targets } = terminator(block);
      return [...routes].map(([to, sources]) => ({ block, way: targets.indexOf(to), sources }));
    });
    for (const { block, way, sources } of plans) {
      // An earlier plan may have sent this way out to a copy of its target.
      const { targets, weights } = terminator(block);
      const target = at(targets, way);
      const copy = duplicateFor(fn, sources, block);
      jumpTo(copy, target);
      divertWeight(block, weights, target, copy.weight);
      count("threaded", sources.length);
    }
    if (plans.length > 0) repairSsa(fn, analyses);
  },
});

/** The predecessors that settle the block's exit, by the target that they settle on. */
function routesThrough(
  block: Block,
  predecessors: readonly Block[],
  defs: Definitions,
  facts: BranchFacts,
): Map<Block, Block[]> {
  const routes = new Map<Block, Block[]>();
  for (const from of predecessors) {
    const test = testedValue(block, from, defs, facts);
    if (test !== undefined) append(routes, decidedTarget(terminator(block), test), from);
  }
  return routes;
}

/** Works out the block's test from what is known when it is entered from `from`. */
function testedValue(
  block: Block,
  from: Block,
  defs: Definitions,
  facts: BranchFacts,
): Bits | undefined {
  const values = new Map<Instr, Operand>();
  const value = (operand: Operand): Operand => {
    const instr = defs.blockOf(operand) === block ? defs.of(operand) : undefined;
    if (!instr) return operand;
    if (instr.op === "phi") return phiInput(instr, from);
    if (kindOf(instr.op) !== "pure" || instr.op === "frame") return operand;
    const result = values.get(instr) ?? compute(instr) ?? operand;
    values.set(instr, result);
    return result;
  };
  const compute = (instr: Instr): Operand | undefined => {
    const args = instr.args.map(value);
    if (args.every((arg) => typeof arg === "bigint")) return evaluate(instr, args);
    const comparison = comparisonOf(instr, args);
    return toBits(comparison && facts.decide(comparison, from, block));
  };
  const exit = terminator(block);
  const test = value(at(exit.args, 0));
  if (typeof test === "bigint") return test;
  return exit.op === "branch" ? toBits(facts.truthOf(test, from, block)) : undefined;
}

function toBits(truth: boolean | undefined): Bits | undefined {
  return truth === undefined ? undefined : BigInt(truth);
}

/** All of the flow that the copy took had gone to `target`. `before` are the exit's old weights. */
function divertWeight(block: Block, before: readonly number[], target: Block, taken: number): void {
  const exit = terminator(block);
  const toTarget = sum(before.filter((_, i) => exit.targets[i] === target));
  if (toTarget === 0 || taken > toTarget) return;
  exit.weights = before.map((weight, i) =>
    exit.targets[i] === target ? weight * (1 - taken / toTarget) : weight,
  );
}

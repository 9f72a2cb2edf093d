/**
 * Uses what the dominating branches have established: decides the tests that follow from them, and
 * divides by a power of two with a shift where they show that the dividend is not negative.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { BranchFacts } from "../../analysis/conditions.ts";
import type { Definitions } from "../../analysis/definitions.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Instr, Operand } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { log2 } from "../scalar/rules/arithmetic.ts";

export const correlate = definePass({
  name: "correlate",
  description: "Decides tests that earlier branches have already settled.",
  knobs: { enabled: flag(true, "Eliminate correlated tests.") },
  counters: {
    decided: "Branches and selects decided.",
    divisions: "Signed divisions by a power of two made unsigned.",
  },
  keeps: CONTROL_FLOW,
  run(fn, { analyses, count }) {
    const defs = analyses.definitions();
    const facts = new BranchFacts(defs, analyses);
    for (const block of fn.blocks) {
      for (const instr of block.instrs) {
        const { op, args } = instr;
        if ((op === "branch" || op === "select") && isReg(args[0])) {
          const truth = facts.truthOf(args[0], block);
          if (truth === undefined) continue;
          args[0] = BigInt(truth);
          count("decided");
        } else if (dividesByPowerOfTwo(instr) && hasNaturalDividend(instr, block, defs, facts)) {
          instr.op = op === "div" ? "divu" : "remu";
          count("divisions");
        }
      }
    }
  },
});

function dividesByPowerOfTwo({ op, type, args }: Instr): boolean {
  if ((op !== "div" && op !== "rem") || isFloat(type)) return false;
  return typeof args[1] === "bigint" && log2(args[1]) !== undefined;
}

function hasNaturalDividend(
  { type, args }: Instr,
  block: Block,
  defs: Definitions,
  facts: BranchFacts,
): boolean {
  const atLeast = (least: bigint, left: Operand, where: Block, next?: Block): boolean =>
    facts.decide({ condition: "ge", type, left, right: least }, where, next) === true;
  let value = at(args, 0);
  let least = 0n;
  const sum = defs.of(value);
  if (sum?.op === "add" && sum.noOverflow && typeof sum.args[1] === "bigint") {
    if (atLeast(least, value, block)) return true;
    value = at(sum.args, 0);
    least = -sum.args[1];
  }
  if (atLeast(least, value, block)) return true;
  const phi = defs.of(value);
  const countsUp = (input: Operand): boolean => {
    const { op, noOverflow, args: [old, step] = [] } = defs.of(input) ?? {};
    return op === "add" && !!noOverflow && old === value && typeof step === "bigint" && step > 0n;
  };
  return (
    phi?.incoming?.every((from, i) => {
      const input = at(phi.args, i);
      return countsUp(input) || atLeast(least, input, from, defs.blockOf(value));
    }) ?? false
  );
}

/**
 * Turns `do ... while (++i < n)` into a loop that tests `i < m` at its top, where m is n unless the
 * first test would then fail. Such a loop can be counted like any other.
 */
import type { Analyses } from "../../analysis/analyses.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { Inductions } from "../../analysis/induction.ts";
import { isInvariant, type LoopScope, loopScopes } from "../../analysis/invariance.ts";
import { Builder } from "../../ir/builder.ts";
import { makeJump, phiInput, phis, renamePhiInputs, successors } from "../../ir/cfg.ts";
import { newBlock, newReg } from "../../ir/function.ts";
import { makeInstr } from "../../ir/instr.ts";
import type { Fn, Operand } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { inPreheader } from "../loops/expand.ts";
import { loopPosition } from "../loops/preheader.ts";
import { repairSsa } from "../ssa/repair.ts";

/** Every loop must have a preheader. Inner loops go first, since an outer header may be one. */
export function moveTestsToTop(fn: Fn, analyses: Analyses): void {
  const tests = loopScopes(analyses, new Definitions(fn)).flatMap((s) => bottomTest(s) ?? []);
  for (const test of tests) moveToTop(fn, test);
  if (tests.length > 0) repairSsa(fn, analyses);
}

type BottomTest = NonNullable<ReturnType<typeof bottomTest>>;

function bottomTest(scope: LoopScope) {
  const { loop, loops } = scope;
  const [[latch, otherLatch], [way, otherWay]] = [loop.latches, loops.exits(loop)];
  if (!latch || otherLatch || way?.from !== latch || otherWay) return undefined;
  const { continuesIf: test, counters } = new Inductions(scope, latch);
  const counter = counters.find(({ increment }) => increment.dests[0] === test?.left);
  if (!test || !counter?.step.isConstant || !isInvariant(scope, test.right)) return undefined;
  const step = counter.step.constant;
  const approaches = test.condition === "ne" || test.condition.startsWith(step > 0n ? "l" : "g");
  const neverWraps = test.type === "ptr" || (counter.exactSigned && !test.condition.endsWith("u"));
  if (step === 0n || !approaches || !neverWraps) return undefined;
  return { scope, latch, exit: way.to, test, phi: counter.phi, step };
}

function moveToTop(fn: Fn, { scope, latch, exit, test, phi, step }: BottomTest): void {
  const { loop, preheader } = scope;
  const { condition, type, right } = test;
  const bound = inPreheader(fn, scope, (builder): Operand => {
    if (condition === "ne") return right;
    const first = phiInput(phi, preheader);
    const once = condition[1] === "t" ? builder.value("add", type, [first, step]) : first;
    return builder.value("select", type, [
      builder.compare(condition, type, first, right),
      right,
      once,
    ]);
  });
  const { header } = loop;
  const top = new Builder(fn, phis(header));
  top.position = loopPosition(loop);
  latch.instrs.splice(-1, 1, makeJump(header, latch.weight));
  const body = newBlock(fn, header.weight);
  // What follows the loop must see the last iteration's values, not those of the test that failed.
  const handovers = top.instrs.map((each) => {
    const tested = newReg(fn, each.type);
    return makeInstr("mov", each.type, each.dests.splice(0, 1, tested), [tested]);
  });
  body.instrs = [...handovers, ...header.instrs.slice(top.instrs.length)];
  renamePhiInputs(exit, latch, header);
  for (const next of successors(body)) renamePhiInputs(next, header, body);
  const continues = top.compare(condition, type, at(phi.dests, 0), bound);
  top.branch(continues, body, exit, [body.weight, preheader.weight]);
  header.instrs = top.instrs;
  header.weight += preheader.weight;
  fn.blocks.splice(fn.blocks.indexOf(header) + 1, 0, body);
}
